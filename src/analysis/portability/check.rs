//! `--check`: collects the places where the input would behave differently under other profiles.

use super::guards::{Guards, MAX_TARGETS};
use super::hazard::{Hazard, Stance, Verdict};
use super::inspector::Inspector;
use crate::analysis::allowances::{Allowances, macro_names};
use crate::analysis::finding::{Finding, Shown};
use crate::analysis::position::{Finder, Occurrence, PlaceId};
use crate::analysis::rule_text::RuleText;
use crate::engine::{Charge, Location, Needs, Outcome, Question, Subject, View, Warning, Watcher};
use crate::hash::HashMap;
use crate::profile::{Policy, Profile};

/// The watcher that turns hazards into findings.
pub struct Check<'c> {
    inspector: Inspector,
    collector: Collector<'c>,
    findings: Vec<Finding>,
}

/// Collects the hazards that affect some target, with one entry for each rule and place.
struct Collector<'c> {
    /// The running profile.
    own: Profile,
    targets: &'c [Profile],
    allowances: Allowances<'c>,
    /// Whether it counts as a difference that one dialect warns and another does not.
    warnings_matter: bool,
    guards: Guards,
    entries: Vec<Entry>,
    /// The index in `entries` for each rule name and place.
    indexes: HashMap<(&'static str, PlaceId), usize>,
    /// The verdict for each target on the hazard that is being recorded. It is a field so that its
    /// allocation is reused.
    verdicts: Vec<Verdict>,
    charge: Option<Charge>,
}

/// All that one rule has reported at one place. It becomes a finding when the run ends.
struct Entry {
    rule: &'static RuleText,
    stance: Stance,
    policy: Policy,
    /// The message of the first hazard at this place.
    message: String,
    occurrence: Occurrence,
    /// The macro names with which `RULE:NAME` can allow the finding.
    names: Vec<Vec<u8>>,
    /// A phrase that says what the running profile does here, or `None` until some target is known to
    /// differ.
    own_effect: Option<&'static str>,
    /// For each target, the most severe verdict so far, and what the target does if it differs.
    verdicts: Vec<(Verdict, Option<&'static str>)>,
    /// How many times the run has met the hazard.
    count: u64,
}

impl<'c> Check<'c> {
    /// Makes a check of a run under `own` against `targets`. `allowed` holds the values of `--allow`.
    /// `warnings_matter` is true if a warning makes the run fail.
    pub fn new(own: Profile, targets: &'c [Profile], allowed: &'c [String], warnings_matter: bool) -> Self {
        let collector = Collector {
            own,
            targets,
            allowances: Allowances::new(allowed),
            warnings_matter,
            guards: Guards::default(),
            entries: Vec::new(),
            indexes: HashMap::default(),
            verdicts: Vec::new(),
            charge: None,
        };
        Check { inspector: Inspector::new(own, targets, warnings_matter), collector, findings: Vec::new() }
    }

    /// Returns the findings, sorted by file, line and column. There are none until the run has ended.
    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }
}

impl Collector<'_> {
    /// Adds a hazard to the entry for its rule and place, unless `--allow` covers it or it affects no
    /// target.
    fn record(&mut self, view: &View, hazard: &Hazard, finder: &mut Finder) -> Outcome {
        if self.allowances.is_allowed_by_option(hazard.rule.name, &|| macro_names(view, &hazard.about))
            || !self.compute_verdicts(view, hazard)
        {
            return Ok(());
        }
        // An option has no place in a file, so each gets an entry of its own.
        let place = match hazard.location() {
            Location::NOWHERE => PlaceId::Option(self.entries.len()),
            _ => hazard.place(view, finder),
        };
        let index = *self.indexes.entry((hazard.rule.name, place)).or_insert(self.entries.len());
        if index == self.entries.len() {
            self.add_entry(view, hazard, finder)?;
        }
        let entry = &mut self.entries[index];
        // One event may raise a question for each of several policies, and must be counted only once.
        entry.count += u64::from(entry.policy == hazard.policy);
        for (((worst, effect), &verdict), target) in
            entry.verdicts.iter_mut().zip(&self.verdicts).zip(self.targets)
        {
            if verdict > *worst {
                *worst = verdict;
                if verdict == Verdict::Differs {
                    *effect = Some(hazard.effect(&target.policies, true));
                    entry.own_effect.get_or_insert_with(|| hazard.effect(&self.own.policies, false));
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

    /// Adds an entry with a count of 0, and charges an estimate of its size to the budget.
    fn add_entry(&mut self, view: &View, hazard: &Hazard, finder: &mut Finder) -> Outcome {
        let (occurrence, names) = (hazard.occurrence(view, finder), macro_names(view, &hazard.about));
        let callers = occurrence.callers.iter().map(|caller| 96 + caller.name.len() + caller.file.len());
        let texts = names.iter().map(Vec::len).chain([view.sources.line(occurrence.position.location).len()]);
        self.charge
            .get_or_insert_with(|| view.budget.account())
            .add(768 + callers.chain(texts).sum::<usize>())?;
        self.entries.push(Entry {
            rule: hazard.rule,
            stance: hazard.stance,
            policy: hazard.policy,
            message: (hazard.describe)(),
            occurrence,
            names,
            own_effect: None,
            verdicts: vec![(Verdict::Same, None); self.targets.len()],
            count: 0,
        });
        Ok(())
    }

    /// Turns an entry into a finding.
    fn finding(&self, view: &View, entry: Entry) -> Finding {
        let effect = |profile: &Profile, effect: Option<_>| {
            (profile.name, effect.unwrap_or(profile.policies.value(Policy::PortabilityWarnings).effect))
        };
        let affected =
            self.targets.iter().zip(entry.verdicts).filter(|(_, (verdict, _))| *verdict != Verdict::Same);
        let others = affected.map(|(target, (_, known))| effect(target, known));
        let is_only_open = entry.own_effect.is_none() && entry.stance == Stance::Open;
        Finding {
            rule: entry.rule.name,
            is_note: entry.stance.is_note(),
            policy: Some(entry.policy),
            message: entry.message + if is_only_open { ", and POSIX leaves that open" } else { "" },
            help: entry.rule.remedy,
            count: entry.count,
            effects: [effect(&self.own, entry.own_effect)].into_iter().chain(others).collect(),
            shown: Shown::new(view, entry.occurrence),
        }
    }
}

impl Watcher for Check<'_> {
    fn needs(&self) -> Needs {
        Needs { questions: true, source_text: true, ..Needs::default() }
    }

    fn asked(&mut self, view: &View, question: &Question, _: &mut Vec<Warning>) -> Outcome {
        let collector = &mut self.collector;
        self.inspector
            .inspect(view, question, &mut |hazard, finder| collector.record(view, hazard, finder))?;
        collector.guards.observe(view, question, &collector.own, collector.targets);
        Ok(())
    }

    fn run_ended(&mut self, view: &View) {
        let collector = &mut self.collector;
        let mut entries = std::mem::take(&mut collector.entries);
        entries.retain(|Entry { occurrence, rule, names, .. }| {
            !collector.allowances.is_allowed_by_comment(
                view.sources,
                occurrence.position.location,
                rule.name,
                names,
            )
        });
        entries.sort_by_key(|Entry { occurrence: Occurrence { position, .. }, .. }| {
            (position.location.file, position.location.line, position.column)
        });
        self.findings = entries.into_iter().map(|entry| collector.finding(view, entry)).collect();
    }
}
