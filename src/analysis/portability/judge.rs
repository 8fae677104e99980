//! Works out which targets each hazard affects, and makes findings of the hazards that affect any.

use super::execution::Execution;
use super::g_forms::GForms;
use super::guards::{Guards, MAX_TARGETS, Targets};
use super::hazard::{Hazard, Stance, Verdict, warns_of_hazards};
use super::mends::{self, Circumstances, Workshop};
use crate::analysis::chain::Detail;
use crate::analysis::findings::{
    At, Collector, Description, Doubt, Finding, Occurrence, PlaceId, Settings, macro_names,
};
use crate::analysis::source::{SavedDelimiters, delimiters_of};
use crate::engine::{Charge, NameUse, Outcome, Question, Subject, View};
use crate::profile::{Policy, Profile};
use crate::written::Delimiters;

pub struct Judge<'c> {
    /// The running profile.
    own: Profile,
    targets: &'c [Profile],
    /// Whether it counts as a difference that one dialect warns and another does not.
    warnings_matter: bool,
    detail: Detail,
    guards: Guards,
    g_forms: GForms,
    collector: Collector<'c>,
    /// The judgement on each entry of the collector.
    judgements: Vec<Judgement>,
    /// The verdict for each target on the hazard that is being recorded. It is a field so that its
    /// allocation is reused.
    verdicts: Vec<Verdict>,
    charge: Option<Charge>,
}

/// How the hazards of one rule at one place affect the profiles.
struct Judgement {
    place: PlaceId,
    stance: Stance,
    policy: Policy,
    has_run: bool,
    doubt: Option<Doubt>,
    /// A phrase that says what the running profile does here, or `None` until some target is known to
    /// differ.
    own_effect: Option<&'static str>,
    /// For each target, the most severe verdict so far, and what the target does if it differs.
    verdicts: Vec<(Verdict, Option<&'static str>)>,
    /// How the place was first read, if the rule can mend it.
    circumstances: Option<Circumstances>,
}

/// The guards, the macro and the delimiters around a hazard in code that did not run.
pub struct Idle<'i> {
    /// The targets that an `ifdef` keeps away from the hazard.
    pub excluded: Targets,
    /// The name of the innermost macro in whose body the hazard is.
    pub macro_name: Option<&'i [u8]>,
    pub delimiters: Delimiters<'i>,
}

impl<'c> Judge<'c> {
    pub fn new(own: Profile, targets: &'c [Profile], settings: Settings<'c>, warnings_matter: bool) -> Self {
        Judge {
            own,
            targets,
            warnings_matter,
            detail: settings.detail,
            guards: Guards::default(),
            g_forms: GForms::new(targets),
            collector: Collector::new(settings),
            judgements: Vec::new(),
            verdicts: Vec::new(),
            charge: None,
        }
    }

    pub fn own(&self) -> &Profile {
        &self.own
    }

    /// Whether the report leaves nothing out to be shorter.
    pub fn shows_all(&self) -> bool {
        self.detail == Detail::All
    }

    pub fn g_forms(&self) -> &GForms {
        &self.g_forms
    }

    /// Updates the guards, after the rules have seen `question`.
    pub fn observe(&mut self, view: &View, question: &Question) {
        self.guards.observe(view, question, &self.own, self.targets);
    }

    /// Returns the targets that do not take the branch of an `ifdef` in which `name` `is_defined`, or is not.
    pub fn targets_not_taking(&self, view: &View, name: &[u8], is_defined: bool) -> Targets {
        self.guards.targets_not_taking(view, (name, is_defined), self.targets)
    }

    /// Adds a hazard of the run to the entry for its rule and place, unless it is allowed or affects no target.
    pub fn record(&mut self, view: &View, hazard: &Hazard) -> Outcome {
        self.g_forms.record(view, hazard, &self.own, self.warnings_matter)?;
        let names = &|| macro_names(view, &hazard.about);
        if self.collector.is_allowed_by_option(hazard.rule, names) || !self.compute_verdicts(hazard) {
            return Ok(());
        }
        // Guarded code is not reported for a target that skips it. The note about the `ifdef` itself is.
        let excluded = match hazard.about.subject {
            Subject::Name(_, _, NameUse::Tested) => 0,
            Subject::Name(name, ..) => self.guards.excluded_targets(view, Some(name)),
            _ => self.guards.excluded_targets(view, None),
        };
        if self.exclude(excluded)
            && let Some(entry) =
                self.collector.entry(view, (hazard.rule, hazard.at), names, || describe(hazard))?
        {
            self.add_judgement(view, hazard, entry, None)?;
            // One event may raise a question for each of several policies, and must be counted only once.
            self.collector.count(entry, u64::from(self.judgements[entry].policy == hazard.policy));
        }
        Ok(())
    }

    /// Like [`Self::record`], for a hazard in code that did not run.
    pub fn record_idle(&mut self, view: &View, hazard: &Hazard, idle: &Idle) -> Outcome {
        self.g_forms.record_idle(view, hazard, &self.own, self.warnings_matter)?;
        let called = hazard.about.args.map(|args| args.get(0));
        let names = || [called, idle.macro_name].into_iter().flatten();
        let excluded = idle.excluded | self.guards.targets_without(called.unwrap_or_default());
        if !self.compute_verdicts(hazard) || !self.exclude(excluded) {
            return Ok(());
        }
        let occurrence = Occurrence::in_source(hazard.at.visit(view).written, None);
        let (place, names) =
            ((hazard.rule, At::Earlier(&occurrence)), &|| names().map(<[u8]>::to_vec).collect());
        match self.collector.entry(view, place, names, || describe(hazard))? {
            Some(entry) if self.judgements.get(entry).is_none_or(|known| !known.has_run) => {
                self.add_judgement(view, hazard, entry, Some(idle))
            }
            _ => Ok(()),
        }
    }

    /// Fills `self.verdicts` for a hazard. Returns whether the hazard affects any target.
    fn compute_verdicts(&mut self, hazard: &Hazard) -> bool {
        let verdict_for =
            |target: &Profile| hazard.verdict(&self.own.policies, &target.policies, self.warnings_matter);
        self.verdicts.clear();
        self.verdicts.extend(self.targets.iter().map(verdict_for));
        self.affects_any()
    }

    fn affects_any(&self) -> bool {
        self.verdicts.iter().any(|&verdict| verdict != Verdict::Same)
    }

    /// Clears the verdicts for the `excluded` targets. Returns whether the hazard still affects any target.
    fn exclude(&mut self, excluded: Targets) -> bool {
        for (index, verdict) in self.verdicts.iter_mut().take(MAX_TARGETS).enumerate() {
            if excluded & (1 << index) != 0 {
                *verdict = Verdict::Same;
            }
        }
        self.affects_any()
    }

    /// Merges `self.verdicts` into the judgement on an entry, which may be new. `idle` is `None` for code that ran.
    fn add_judgement(&mut self, view: &View, hazard: &Hazard, entry: usize, idle: Option<&Idle>) -> Outcome {
        if entry == self.judgements.len() {
            let (has_run, delimiters) = (idle.is_none(), delimiters_of(view.syntax));
            // If the delimiters have changed since idle code was read, it is not known which it would run with.
            let can_mend =
                mends::has_mender(hazard.rule) && idle.is_none_or(|idle| idle.delimiters == delimiters);
            let (charge, mut verdicts) =
                (self.charge.get_or_insert_with(|| view.budget.account()), Vec::new());
            charge.reserve(&mut verdicts, self.targets.len())?;
            verdicts.resize(self.targets.len(), (Verdict::Same, None));
            let circumstances = can_mend.then(|| Circumstances {
                written: hazard.at.visit(view).written,
                delimiters: SavedDelimiters::new(delimiters),
                open_calls: if has_run { view.history.open_calls() } else { 0 },
            });
            charge.add(circumstances.as_ref().map_or(0, |known| known.delimiters.size()))?;
            let Hazard { stance, policy, doubt, .. } = *hazard;
            let place = hazard.at.id(view);
            let judgement = Judgement {
                place,
                stance,
                policy,
                has_run,
                doubt,
                own_effect: None,
                verdicts,
                circumstances,
            };
            charge.push(&mut self.judgements, judgement)?;
        }
        let judgement = &mut self.judgements[entry];
        if judgement.stance.is_note() {
            judgement.stance = hazard.stance;
        }
        for (((worst, effect), &verdict), target) in
            judgement.verdicts.iter_mut().zip(&self.verdicts).zip(self.targets)
        {
            if verdict > *worst {
                *worst = verdict;
                if verdict == Verdict::Differs {
                    *effect = Some(hazard.effect(&target.policies, true));
                    judgement.own_effect.get_or_insert_with(|| hazard.effect(&self.own.policies, false));
                }
            }
        }
        Ok(())
    }

    /// Whether the run met the memory limit between an entry and its judgement. No hazard can be added after that.
    pub fn is_out_of_step(&self) -> bool {
        self.collector.len() != self.judgements.len()
    }

    /// Returns the findings, sorted by file, line and column.
    pub fn finish(&mut self, view: &View, execution: &Execution) -> Vec<Finding> {
        let (mut findings, workshop) = (Vec::new(), Workshop::new(view, execution, &self.own.policies));
        for (entry, finding) in self.collector.finish(view) {
            let Some(judgement) = self.judgements.get(entry) else { continue };
            let mut finding = self.with_judgement(finding, judgement);
            if let Some(circumstances) = &judgement.circumstances {
                mends::add_to(&mut finding, &workshop, circumstances);
            }
            findings.push(finding);
        }
        findings
    }

    /// Adds to a finding what the profiles do at its place.
    fn with_judgement(&self, mut finding: Finding, judgement: &Judgement) -> Finding {
        let effect = |profile: &Profile, effect: Option<_>| {
            let warning = if judgement.stance == Stance::Defined && warns_of_hazards(&profile.policies) {
                "follows POSIX, and warns that real programs differ"
            } else {
                profile.policies.value(Policy::PortabilityWarnings).effect
            };
            (profile.name, effect.unwrap_or(warning))
        };
        let affected = self
            .targets
            .iter()
            .zip(&judgement.verdicts)
            .filter(|(_, (verdict, _))| *verdict != Verdict::Same);
        let passes =
            |name: &&'static str| !judgement.stance.is_note() && self.g_forms.passes(name, judgement.place);
        finding.passing_with_g = affected.clone().map(|(target, _)| target.name).filter(passes).collect();
        let others = affected.map(|(target, &(_, known))| effect(target, known));
        if judgement.own_effect.is_none() && judgement.stance == Stance::Open {
            finding.message += ", and POSIX leaves that open";
        }
        // An argument on the line of its call needs no label.
        finding.labels.retain(|label| !label.place.is_on_same_line_as(&finding.place));
        Finding {
            is_note: judgement.stance.is_note() || !judgement.has_run,
            has_run: Some(judgement.has_run),
            doubt: judgement.doubt.filter(|_| judgement.has_run),
            policy: Some(judgement.policy),
            effects: [effect(&self.own, judgement.own_effect)].into_iter().chain(others).collect(),
            ..finding
        }
    }
}

/// Returns a hazard's message, with a label for the argument that it cites if that was written in one place.
fn describe(hazard: &Hazard) -> Description {
    let cited = hazard.about.args.zip(hazard.cited_argument).map(|(args, index)| args.passage(index));
    let span = cited.filter(|argument| argument.spans().count() == 1).map(|argument| argument.first_span());
    let labels = span.map(|span| (span, "the argument comes from here")).into_iter().collect();
    Description { labels, help: Some(hazard.help), ..(hazard.describe)().into() }
}
