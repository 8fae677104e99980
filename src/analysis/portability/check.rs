//! `--check`: collects the places where the input would behave differently under other profiles.

use super::g_forms::GForms;
use super::guards::{Guards, MAX_TARGETS};
use super::hazard::{Hazard, Stance, Verdict};
use super::inspector::Inspector;
use crate::analysis::findings::{Collector, Description, Finding, PlaceId, Settings, macro_names};
use crate::engine::{Charge, Needs, Outcome, Question, Subject, View, Warning, Watcher};
use crate::profile::{Policy, Profile};

/// The watcher that turns hazards into findings.
pub struct Check<'c> {
    inspector: Inspector,
    judge: Judge<'c>,
    findings: Vec<Finding>,
}

/// Works out which targets each hazard affects, and hands the collector the hazards that affect any.
struct Judge<'c> {
    /// The running profile.
    own: Profile,
    targets: &'c [Profile],
    /// Whether it counts as a difference that one dialect warns and another does not.
    warnings_matter: bool,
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
    /// A phrase that says what the running profile does here, or `None` until some target is known to
    /// differ.
    own_effect: Option<&'static str>,
    /// For each target, the most severe verdict so far, and what the target does if it differs.
    verdicts: Vec<(Verdict, Option<&'static str>)>,
}

impl<'c> Check<'c> {
    /// Makes a check of a run under `own` against `targets`. `warnings_matter` is true if a warning makes the run
    /// fail.
    pub fn new(own: Profile, targets: &'c [Profile], settings: Settings<'c>, warnings_matter: bool) -> Self {
        let judge = Judge {
            own,
            targets,
            warnings_matter,
            guards: Guards::default(),
            g_forms: GForms::new(targets),
            collector: Collector::new(settings),
            judgements: Vec::new(),
            verdicts: Vec::new(),
            charge: None,
        };
        let others: Vec<_> = targets.iter().copied().chain(judge.g_forms.profiles()).collect();
        Check { inspector: Inspector::new(own, &others, warnings_matter), judge, findings: Vec::new() }
    }

    /// Returns the findings, sorted by file, line and column. There are none until the run has ended.
    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }
}

impl Judge<'_> {
    /// Adds a hazard to the entry for its rule and place, unless it is allowed or affects no target.
    fn record(&mut self, view: &View, hazard: &Hazard) -> Outcome {
        self.g_forms.record(view, hazard, &self.own, self.warnings_matter)?;
        let names = &|| macro_names(view, &hazard.about);
        if self.collector.is_allowed_by_option(hazard.rule, names) || !self.compute_verdicts(view, hazard) {
            return Ok(());
        }
        let Some(entry) = self.collector.entry(view, (hazard.rule, hazard.at), names, || describe(hazard))?
        else {
            return Ok(());
        };
        if entry == self.judgements.len() {
            let (charge, mut verdicts) =
                (self.charge.get_or_insert_with(|| view.budget.account()), Vec::new());
            charge.reserve(&mut verdicts, self.targets.len())?;
            verdicts.resize(self.targets.len(), (Verdict::Same, None));
            let judgement = Judgement {
                place: hazard.at.id(view),
                stance: hazard.stance,
                policy: hazard.policy,
                own_effect: None,
                verdicts,
            };
            charge.push(&mut self.judgements, judgement)?;
        }
        let judgement = &mut self.judgements[entry];
        // One event may raise a question for each of several policies, and must be counted only once.
        self.collector.count(entry, u64::from(judgement.policy == hazard.policy));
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

    /// Fills `self.verdicts` for a hazard. Returns whether the hazard affects any target.
    fn compute_verdicts(&mut self, view: &View, hazard: &Hazard) -> bool {
        let verdict_for =
            |target: &Profile| hazard.verdict(&self.own.policies, &target.policies, self.warnings_matter);
        self.verdicts.clear();
        self.verdicts.extend(self.targets.iter().map(verdict_for));
        let affects_any = |verdicts: &[Verdict]| verdicts.iter().any(|&verdict| verdict != Verdict::Same);
        // Guarded code is not reported for a target that skips it. The note about the `ifdef` itself is.
        if affects_any(&self.verdicts) && hazard.stance != Stance::Note {
            let name = if let Subject::Name(name, ..) = hazard.about.subject { Some(name) } else { None };
            let excluded = self.guards.excluded_targets(view, name);
            for (index, verdict) in self.verdicts.iter_mut().take(MAX_TARGETS).enumerate() {
                if excluded & (1 << index) != 0 {
                    *verdict = Verdict::Same;
                }
            }
        }
        affects_any(&self.verdicts)
    }

    /// Adds to a finding what the profiles do at its place.
    fn add_judgement(&self, mut finding: Finding, judgement: &Judgement) -> Finding {
        let effect = |profile: &Profile, effect: Option<_>| {
            (profile.name, effect.unwrap_or(profile.policies.value(Policy::PortabilityWarnings).effect))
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
            is_note: judgement.stance.is_note(),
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

impl Watcher for Check<'_> {
    fn needs(&self) -> Needs {
        Needs { questions: true, origins: true, ..Needs::default() }
    }

    fn asked(&mut self, view: &View, question: &Question, _: &mut Vec<Warning>) -> Outcome {
        let judge = &mut self.judge;
        self.inspector.inspect(view, question, &mut |hazard| judge.record(view, hazard))?;
        judge.guards.observe(view, question, &judge.own, judge.targets);
        Ok(())
    }

    fn run_ended(&mut self, view: &View) {
        let judge = &mut self.judge;
        // The last entry has no judgement if the run met the memory limit in between.
        let findings = judge.collector.finish(view).into_iter();
        self.findings = findings
            .filter_map(|(entry, finding)| Some(judge.add_judgement(finding, judge.judgements.get(entry)?)))
            .collect();
    }
}
