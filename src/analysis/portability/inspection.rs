//! Hands each question to the rules that care about it, and what they report to whoever judges it.

use super::rule::{Interest, Rule, Stance};
use crate::analysis::position::{Finder, Occurrence, PlaceId};
use crate::engine::{About, Location, Outcome, Question, Site, Subject, Topic, View};
use crate::languages::translit::Translator;
use crate::profile::{Policies, Policy, PortabilityWarnings, Profile};

type Differ<'d> = &'d dyn Fn(&Policies, &Policies) -> bool;
type Judge<'j> = &'j mut dyn FnMut(&Hazard, &mut Finder) -> Outcome;

pub struct Inspector {
    own: Policies,
    /// Those that a judge may ask about.
    others: Vec<Policies>,
    /// Whether a warning that one dialect gives and another does not is a difference.
    warnings_matter: bool,
    /// The rules for each builtin and each policy, once they have been looked up.
    by_builtin: Vec<Option<Vec<&'static Rule>>>,
    by_policy: Vec<Option<Vec<&'static Rule>>>,
    memory: Memory,
}

/// What outlasts one question.
#[derive(Default)]
struct Memory {
    finder: Finder,
    translator: Translator,
    /// An occurrence that a rule will blame if it turns out to matter.
    suspects: Vec<(&'static str, Occurrence)>,
}

/// One question, before one rule.
pub struct Inspection<'i, 'a> {
    pub view: &'i View<'i, 'a>,
    pub question: &'i Question<'i>,
    /// The policies of the run.
    pub own: &'i Policies,
    pub warnings_matter: bool,
    /// The rule may change these before it reports.
    pub site: Site<'i>,
    pub stance: Stance,
    pub policy: Policy,
    rule: &'static Rule,
    memory: &'i mut Memory,
    judge: Judge<'i>,
}

/// What a rule has seen.
pub struct Hazard<'h> {
    pub rule: &'static Rule,
    pub stance: Stance,
    pub policy: Policy,
    /// What a dialect does that it does not bear on, and one that it does, if the policy does not say.
    effects: Option<[&'static str; 2]>,
    pub about: About<'h>,
    pub describe: &'h dyn Fn() -> String,
    pub at: Where<'h>,
    differ: Differ<'h>,
}

#[derive(Clone, Copy)]
pub enum Where<'h> {
    Now(Site<'h>),
    Earlier(&'h Occurrence),
}

/// How a hazard bears on another profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Same,
    /// The result is the same, but one of the two profiles warns.
    Warned,
    Differs,
}

impl Inspector {
    pub fn new(own: Profile, targets: &[Profile], warnings_matter: bool) -> Inspector {
        let is_any_strict = targets.iter().chain([&own]).any(|profile| is_strict(&profile.policies));
        let real =
            Profile::LINEAGES.iter().filter(|real| is_any_strict && !targets.contains(real) && **real != own);
        Inspector {
            own: own.policies,
            others: targets.iter().chain(real).map(|profile| profile.policies).collect(),
            warnings_matter,
            by_builtin: Vec::new(),
            by_policy: Vec::new(),
            memory: Memory::default(),
        }
    }

    pub fn inspect(&mut self, view: &View, question: &Question, judge: Judge) -> Outcome {
        let Inspector { own, warnings_matter, memory, .. } = self;
        let other_rules;
        let rules = match question.topic {
            Topic::Language(policies) => return self.share_blame(view, question, policies, judge),
            Topic::Policy(policy) => {
                cached(&mut self.by_policy, policy as usize, |it| it == Interest::Policy(policy))
            }
            Topic::Builtin(id) => cached(
                &mut self.by_builtin,
                id.0 as usize,
                |interest| matches!(interest, Interest::Builtin(name) if view.builtins.find(name.as_bytes()) == Some(id)),
            ),
            Topic::Name => {
                cached(&mut self.by_policy, Policy::ALL.len(), |it| it == Interest::Topic(Topic::Name))
            }
            topic => {
                other_rules = interested(|interest| interest == Interest::Topic(topic));
                &other_rules
            }
        };
        for &rule in rules {
            let (site, stance, warnings_matter) = (question.about.site, rule.stance, *warnings_matter);
            (rule.inspect)(&mut Inspection {
                view,
                question,
                own,
                warnings_matter,
                site,
                stance,
                policy: if let Topic::Policy(policy) = question.topic { policy } else { rule.policy },
                rule,
                memory,
                judge,
            })?;
        }
        Ok(())
    }

    /// Where a language gives another result, asks about each policy that has a part in that.
    fn share_blame(
        &mut self,
        view: &View,
        question: &Question,
        policies: &[Policy],
        judge: Judge,
    ) -> Outcome {
        let may_differ =
            |other: &&Policies| policies.iter().any(|&policy| !self.own.agrees_with(other, policy));
        if !self.others.iter().filter(may_differ).any(|other| (question.differ)(&self.own, other)) {
            return Ok(());
        }
        for &policy in policies {
            let differ = &|one: &Policies, other: &Policies| {
                !one.agrees_with(other, policy) && has_part(policy, policies, question.differ, [one, other])
            };
            self.inspect(
                view,
                &Question { topic: Topic::Policy(policy), about: question.about, differ },
                judge,
            )?;
        }
        Ok(())
    }
}

/// Whether `policy`, of all `policies`, is to blame for a difference between two dialects.
fn has_part(policy: Policy, policies: &[Policy], differ: Differ, [one, other]: [&Policies; 2]) -> bool {
    let is_enough = |policy: Policy| differ(one, &one.taking(policy, other));
    if !differ(one, other) || policies.iter().copied().any(is_enough) {
        return differ(one, other) && is_enough(policy);
    }
    // It takes several together, so blame the last of them.
    let mut between = *one;
    let last = policies.iter().find(|&&next| {
        between = between.taking(next, other);
        differ(one, &between)
    });
    last == Some(&policy)
}

fn interested(is_wanted: impl Fn(Interest) -> bool) -> Vec<&'static Rule> {
    Rule::all().iter().filter(|rule| rule.interests.iter().copied().any(&is_wanted)).collect()
}

fn cached<'c>(
    cache: &'c mut Vec<Option<Vec<&'static Rule>>>,
    index: usize,
    is_wanted: impl Fn(Interest) -> bool,
) -> &'c [&'static Rule] {
    if cache.len() <= index {
        cache.resize(index + 1, None);
    }
    cache[index].get_or_insert_with(|| interested(is_wanted))
}

impl<'i> Inspection<'i, '_> {
    pub fn subject(&self) -> Subject<'i> {
        self.question.about.subject
    }

    /// The text that the question is about, or else nothing.
    pub fn text(&self) -> &'i [u8] {
        if let Subject::Text(text) = self.subject() { text } else { b"" }
    }

    /// An argument of the call that asks. Argument 0 is its name.
    pub fn argument(&self, index: usize) -> &'i [u8] {
        self.question.about.args.map_or(b"", |args| args.get(index))
    }

    pub fn argument_count(&self) -> usize {
        self.question.about.args.map_or(0, |args| args.count)
    }

    /// One that keeps its tables from one question to the next.
    pub fn translator(&mut self) -> &mut Translator {
        &mut self.memory.translator
    }

    /// Reports a hazard, at which dialects differ as the question says.
    pub fn report(&mut self, describe: impl Fn() -> String) -> Outcome {
        self.hand_over(Where::Now(self.site), self.question.differ, None, &describe)
    }

    /// Reports a hazard, where `outcome` tells what a dialect makes of it.
    pub fn report_outcome<T: PartialEq>(
        &mut self,
        outcome: impl Fn(&Policies) -> T,
        describe: impl Fn() -> String,
    ) -> Outcome {
        self.hand_over(Where::Now(self.site), &|one, other| outcome(one) != outcome(other), None, &describe)
    }

    /// Reports a hazard that no policy tells of. `effects` are what a dialect does that it does not
    /// `strike`, and what one does that it does.
    pub fn report_for(
        &mut self,
        strikes: impl Fn(&Policies) -> bool,
        effects: [&'static str; 2],
        describe: impl Fn() -> String,
    ) -> Outcome {
        self.hand_over(Where::Now(self.site), &|_, target| strikes(target), Some(effects), &describe)
    }

    /// Whether the name that was just read, if it stays text, goes into a diversion that discards it.
    pub fn is_word_discarded(&self) -> bool {
        self.question.about.args.is_none()
            && self.view.output.is_discarding()
            && self.view.history.open_calls() == 0
    }

    /// Keeps this site, for [`report_suspect`](Self::report_suspect).
    pub fn suspect(&mut self) {
        let occurrence = self.memory.finder.occurrence(self.view, self.site);
        self.memory.suspects.retain(|(rule, _)| *rule != self.rule.name);
        self.memory.suspects.push((self.rule.name, occurrence));
    }

    /// Reports a hazard at the site that this rule last kept.
    pub fn report_suspect(&mut self, describe: impl Fn() -> String) -> Outcome {
        let Some(index) = self.memory.suspects.iter().position(|(rule, _)| *rule == self.rule.name) else {
            return self.report(describe);
        };
        let occurrence = self.memory.suspects[index].1.clone();
        self.hand_over(Where::Earlier(&occurrence), self.question.differ, None, &describe)
    }

    fn hand_over(
        &mut self,
        at: Where,
        differ: Differ,
        effects: Option<[&'static str; 2]>,
        describe: &dyn Fn() -> String,
    ) -> Outcome {
        let Inspection { rule, stance, policy, question: &Question { about, .. }, .. } = *self;
        (self.judge)(
            &Hazard { rule, stance, policy, effects, about, describe, at, differ },
            &mut self.memory.finder,
        )
    }
}

impl Hazard<'_> {
    /// The location that m4's own messages give.
    pub fn location(&self) -> Location {
        match self.at {
            Where::Now(site) => site.location,
            Where::Earlier(occurrence) => occurrence.location,
        }
    }

    pub fn place(&self, view: &View, finder: &mut Finder) -> PlaceId {
        match self.at {
            Where::Now(site) => finder.identify(view, site),
            Where::Earlier(occurrence) => occurrence.place,
        }
    }

    pub fn occurrence(&self, view: &View, finder: &mut Finder) -> Occurrence {
        match self.at {
            Where::Now(site) => finder.occurrence(view, site),
            Where::Earlier(occurrence) => occurrence.clone(),
        }
    }

    /// Whether the real program of a dialect crashes here, or runs out of room.
    pub fn breaks(&self, policies: &Policies) -> bool {
        self.stance == Stance::Breaks && (self.differ)(policies, policies)
    }

    pub fn comes_of_policy(&self) -> bool {
        self.effects.is_none() || self.policy != Policy::PortabilityWarnings
    }

    /// What a dialect does here, given whether it is the one that the hazard bears on.
    pub fn effect(&self, policies: &Policies, is_target: bool) -> &'static str {
        match self.effects {
            Some(effects) => effects[usize::from(is_target || (self.differ)(policies, policies))],
            None => policies.value(self.policy).effect,
        }
    }

    /// Whether a run under these policies warns of it.
    pub fn draws_warning(&self, policies: &Policies) -> bool {
        is_strict(policies)
            && match self.stance {
                Stance::Open => true,
                Stance::Disputed => {
                    Profile::LINEAGES.iter().any(|real| (self.differ)(policies, &real.policies))
                }
                Stance::Settled | Stance::Note | Stance::Breaks => false,
            }
    }

    pub fn verdict(&self, own: &Policies, target: &Policies, warnings_matter: bool) -> Verdict {
        if (self.differ)(own, target) {
            Verdict::Differs
        } else if self.stance == Stance::Open && is_strict(target)
            || warnings_matter && (self.draws_warning(target) || self.draws_warning(own))
        {
            Verdict::Warned
        } else {
            Verdict::Same
        }
    }
}

pub fn is_strict(policies: &Policies) -> bool {
    policies.portability_warnings == PortabilityWarnings::On
}
