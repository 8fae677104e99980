//! The observer. Whoever asks a policy also says here what each value would have led to, and that
//! one mechanism serves the portability warnings, `--check` and the causes of `--compare`.

use std::hash::BuildHasher;

use foldhash::{HashMap, HashSet};

use super::calls::Embedded;
use super::chain::Caller;
use super::place::{Occurrences, Place, Spot};
use super::{
    Args, Body, BuiltinId, Definition, Engine, FatalWarnings, Location, Native, Outcome, Settings, SymbolId,
    Takes,
};
use crate::profile::{BareBuiltins, Builtins, Hazard, Policies, PortabilityWarnings, Profile, Stance};
use crate::text::{bytes, excerpt};

/// What tells one occurrence of a token in the source from another.
#[derive(Clone, Copy)]
pub(super) enum Context<'a> {
    /// Only the line is known.
    None,
    /// The token is the name of the innermost call.
    Call,
    /// The text after the token.
    Text(&'a [u8]),
}

/// Where something happened.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub location: Location,
    pub(super) token: &'a [u8],
    pub(super) context: Context<'a>,
}

impl<'a> Site<'a> {
    pub fn at(location: Location) -> Self {
        Site { location, token: b"", context: Context::None }
    }

    #[inline(always)]
    pub(super) fn call(location: Location, name: &'a [u8]) -> Self {
        Site { location, token: name, context: Context::Call }
    }

    /// The first `length` bytes of `text`, which is part of an argument or a definition.
    pub fn text(location: Location, text: &'a [u8], length: usize) -> Self {
        Site { location, token: &text[..length], context: Context::Text(&text[length..]) }
    }
}

/// How a hazard bears on another profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Same,
    /// The result is the same, but one of the two profiles warns.
    Warned,
    Differs,
}

/// A site, as it is reported.
#[derive(Clone, Debug)]
pub struct Witness {
    /// The location that m4's own messages give.
    pub location: Location,
    pub place: Place,
    pub callers: Vec<Caller>,
    spot: Spot,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub hazard: Hazard,
    /// What happened, the first time.
    pub subject: String,
    pub witness: Witness,
    /// One for each target, the gravest seen.
    pub verdicts: Vec<Verdict>,
    pub count: u64,
}

type Listener<'a> = Box<dyn FnMut(&Finding, &[u8]) + 'a>;

#[derive(Default)]
pub struct Observer<'a> {
    /// Whether to warn as the `portability-warnings` policy asks.
    warns: bool,
    warned: HashSet<(Hazard, Location, u64)>,
    targets: Vec<Profile>,
    /// Whether a warning under one profile is itself a difference.
    warnings_matter: bool,
    /// Gets each finding with the name of its file, instead of their being collected.
    listener: Option<Listener<'a>>,
    heard: [bool; 2],
    pub findings: Vec<Finding>,
    numbers: HashMap<(Hazard, Spot), usize>,
    occurrences: Occurrences,
}

impl<'a> Observer<'a> {
    pub(super) fn for_warnings(settings: &Settings) -> Option<Box<Self>> {
        warns(settings).then(|| Box::new(Observer { warns: true, ..Observer::default() }))
    }

    /// Collects what would go differently under `targets`.
    pub fn for_check(settings: &Settings, targets: Vec<Profile>) -> Box<Self> {
        let warnings_matter = settings.fatal_warnings != FatalWarnings::No;
        Box::new(Observer { targets, warnings_matter, ..Observer::default() })
    }

    /// Tells `listener` of the first difference from `other`, and of the first warning in either.
    pub fn for_comparison(settings: &Settings, other: Profile, listener: Listener<'a>) -> Box<Self> {
        let (warns, warnings_matter) = (warns(settings), true);
        Box::new(Observer {
            warns,
            warnings_matter,
            targets: vec![other],
            listener: Some(listener),
            ..Observer::default()
        })
    }

    pub(super) fn wants_places(&self) -> bool {
        !self.targets.is_empty() && self.listener.is_none()
    }
}

fn warns(settings: &Settings) -> bool {
    is_strict(&settings.profile.policies) && !settings.quiet
}

fn is_strict(policies: &Policies) -> bool {
    policies.portability_warnings == PortabilityWarnings::On
}

/// What one event means to the warnings and to each target.
struct Judgement {
    warn: bool,
    verdicts: [Verdict; Profile::ALL.len()],
}

impl Engine<'_> {
    #[inline(always)]
    pub fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    /// Whether a warning that one dialect gives and another does not is a difference to report.
    pub fn warnings_matter(&self) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.warnings_matter)
    }

    /// Reports that the input met `hazard`, where `outcome` tells what a dialect makes of it.
    #[inline(always)]
    pub fn observe<T: PartialEq>(
        &mut self,
        hazard: Hazard,
        site: Site,
        outcome: impl Fn(&Policies) -> T,
        describe: impl Fn() -> String,
    ) -> Outcome {
        if !self.is_observed() {
            return Ok(());
        }
        let judgement = self.judge(hazard, hazard.stance(), &|one, other| outcome(one) != outcome(other));
        self.record(hazard, &judgement, Ok(site), &describe)
    }

    /// Like [`observe`](Self::observe), for a site that the input has long left.
    pub(super) fn observe_later<T: PartialEq>(
        &mut self,
        hazard: Hazard,
        witness: Witness,
        outcome: impl Fn(&Policies) -> T,
        subject: String,
    ) -> Outcome {
        let judgement = self.judge(hazard, hazard.stance(), &|one, other| outcome(one) != outcome(other));
        self.record(hazard, &judgement, Err(witness), &|| subject.clone())
    }

    fn judge(
        &self,
        hazard: Hazard,
        stance: Stance,
        differ: &dyn Fn(&Policies, &Policies) -> bool,
    ) -> Judgement {
        let mut judgement = Judgement { warn: false, verdicts: [Verdict::Same; Profile::ALL.len()] };
        let Some(observer) = &self.observer else { return judgement };
        let is_allowed = self.settings.allowed.contains(&hazard);
        if is_allowed && observer.listener.is_none() {
            return judgement;
        }
        let draws_warning = |policies: &Policies| {
            is_strict(policies)
                && !is_allowed
                && (stance == Stance::Open
                    || stance == Stance::Disputed
                        && Profile::REAL.iter().any(|real| differ(policies, &real.policies)))
        };
        judgement.warn = observer.warns && draws_warning(&self.policies);
        for (verdict, Profile { policies, .. }) in judgement.verdicts.iter_mut().zip(&observer.targets) {
            if differ(&self.policies, policies) {
                *verdict = Verdict::Differs;
            } else if (stance == Stance::Open || observer.warnings_matter)
                && (draws_warning(policies) || draws_warning(&self.policies))
                || stance == Stance::Aside && observer.wants_places()
            {
                *verdict = Verdict::Warned;
            }
        }
        judgement
    }

    fn record(
        &mut self,
        hazard: Hazard,
        judgement: &Judgement,
        site: Result<Site, Witness>,
        describe: &dyn Fn() -> String,
    ) -> Outcome {
        let location = site.as_ref().map_or_else(|witness| witness.location, |site| site.location);
        let token = site.as_ref().map_or(&[][..], |site| site.token);
        if judgement.verdicts.iter().any(|&verdict| verdict != Verdict::Same)
            && let Some(mut observer) = self.observer.take()
        {
            let recorded = self.add_finding(&mut observer, hazard, judgement, site, describe);
            self.observer = Some(observer);
            recorded?;
        }
        // One call in the file may run a loop, which would otherwise warn in every round.
        if judgement.warn
            && let Some(Observer { warned, .. }) = self.observer.as_deref_mut()
            && warned.insert((hazard, location, warned.hasher().hash_one(token)))
        {
            self.warn(location, &bytes!("Warning: ", describe(), " [", hazard.name(), "]"))?;
        }
        Ok(())
    }

    fn add_finding(
        &mut self,
        observer: &mut Observer,
        hazard: Hazard,
        judgement: &Judgement,
        site: Result<Site, Witness>,
        describe: &dyn Fn() -> String,
    ) -> Outcome {
        let verdicts = &judgement.verdicts[..observer.targets.len()];
        if observer.listener.is_some()
            && std::mem::replace(&mut observer.heard[usize::from(verdicts[0] == Verdict::Differs)], true)
        {
            return Ok(());
        }
        let (spot, location) = match &site {
            Ok(site) => (self.find_spot(&mut observer.occurrences, *site), site.location),
            Err(witness) => (witness.spot, witness.location),
        };
        let key = (hazard, spot);
        if let Some(&number) = observer.numbers.get(&key) {
            let finding = &mut observer.findings[number];
            finding.count += 1;
            for (gravest, &verdict) in finding.verdicts.iter_mut().zip(verdicts) {
                if verdict as u8 > *gravest as u8 {
                    *gravest = verdict;
                }
            }
            return Ok(());
        }
        let witness = site.map_or_else(|witness| witness, |site| self.witness_at(spot, site));
        let finding = Finding { hazard, subject: describe(), witness, verdicts: verdicts.to_vec(), count: 1 };
        if let Some(listener) = &mut observer.listener {
            listener(&finding, self.sources.name(location.file));
            return Ok(());
        }
        self.input
            .charge
            .add(512 + finding.witness.callers.iter().map(|caller| 96 + caller.name.len()).sum::<usize>())?;
        observer.numbers.insert(key, observer.findings.len());
        observer.findings.push(finding);
        Ok(())
    }

    pub(super) fn witness(&mut self, site: Site) -> Witness {
        let spot = self.find_spot(&mut Occurrences::default(), site);
        self.witness_at(spot, site)
    }

    fn witness_at(&self, spot: Spot, site: Site) -> Witness {
        let callers = self.callers(usize::from(matches!(site.context, Context::Call)));
        Witness { location: site.location, place: self.place_of(spot, site), callers, spot }
    }

    /// Observes a name that was just read, and is defined as anything but text.
    pub(super) fn observe_name(&mut self, symbol: SymbolId, name: &[u8], has_arguments: bool) -> Outcome {
        let definition = &self.symbols[symbol].definition;
        let native = definition.native();
        let builtin = match (definition, native) {
            (&Definition::Builtin { id, .. }, _) | (_, Some(Native::Builtin(id))) => Some(self.builtin(id)),
            _ => None,
        };
        let is_bare = !has_arguments && builtin.is_some_and(|builtin| builtin.needs_arguments);
        let set =
            builtin.and_then(|builtin| builtin.set).filter(|_| native.is_some()).unwrap_or(Builtins::Sysv);
        if !is_bare && set == Builtins::Sysv && !matches!(native, Some(Native::Platform(_))) {
            return Ok(());
        }
        self.settle_chain(self.input.height());
        let context = *super::scan::block(&self.input.buffer, self.input.at);
        let site = Site { location: self.input.location(), token: name, context: Context::Text(&context) };
        if !is_bare {
            return native.map_or(Ok(()), |native| self.observe_native(native, site, name));
        }
        let is_called = |policies: &Policies| {
            policies.builtins.contains(set) && policies.bare_builtins == BareBuiltins::Call
        };
        // To POSIX, the name of a GNU extension is a word like any other.
        let stance = if set == Builtins::All { Stance::Settled } else { Stance::Open };
        let judgement =
            self.judge(Hazard::BareBuiltin, stance, &|one, other| is_called(one) != is_called(other));
        let describe = || format!("the builtin `{}` stands here without arguments", excerpt(name));
        self.record(Hazard::BareBuiltin, &judgement, Ok(site), &describe)
    }

    /// Observes the use of a definition that not every dialect starts with.
    pub fn observe_native(&mut self, native: Native, site: Site, name: &[u8]) -> Outcome {
        let (hazard, remark) = match native {
            Native::Platform(_) => {
                (Hazard::PlatformMacro, "is an empty macro on some systems, and a plain word on others")
            }
            Native::Builtin(id) => match self.builtin(id).set {
                Some(Builtins::All) => (Hazard::GnuBuiltin, "is a GNU extension"),
                Some(Builtins::Posix) => (Hazard::Mkstemp, "is missing from System V m4"),
                _ => return Ok(()),
            },
        };
        self.observe(hazard, site, self.presence(native), || format!("`{}` {remark}", excerpt(name)))
    }

    #[inline(always)]
    pub(super) fn observe_parameters(&mut self, body: &Body, location: Location) -> Outcome {
        // A generated macro may have thousands, and the first stands for them all.
        let Some((text, length)) = body.long_parameter(self.policies.parameters)? else { return Ok(()) };
        let describe = || format!("`{}` is a parameter of more than one digit", excerpt(&text[..length]));
        self.observe(
            Hazard::MultiDigitParameter,
            Site::text(location, text, length),
            |policies| policies.parameters,
            describe,
        )
    }

    /// Observes the builtin tokens in arguments that are not yet flattened.
    pub(super) fn observe_tokens(&mut self, definition: &Definition, args: &Args) -> Outcome {
        let defines = matches!(definition, Definition::Builtin { id, .. } if self.builtin(*id).takes == Takes::Definition);
        for embed in args.embeds {
            let slot = embed.slot - args.first_slot;
            if let Embedded::Token(builtin) = embed.what
                && !(defines && slot + embed.skipped == 2 && args.token(slot).is_some())
            {
                let describe = self.describe_stray_token(builtin);
                return self.observe(
                    Hazard::BuiltinToken,
                    args.site(),
                    |policies| policies.defn_builtins,
                    describe,
                );
            }
        }
        Ok(())
    }

    /// Observes a token outside any call, which every one of our dialects drops.
    pub(super) fn observe_stray_token(&mut self, builtin: BuiltinId, site: Site) -> Outcome {
        self.observe(Hazard::BuiltinToken, site, |_| (), self.describe_stray_token(builtin))
    }

    pub fn describe_stray_token(&self, builtin: BuiltinId) -> impl Fn() -> String + use<> {
        let name = self.builtin(builtin).name.clone();
        move || format!("the `defn` of the builtin `{name}` is not the whole text of a definition")
    }
}
