//! `--check`: collects what would go differently under other profiles.

use foldhash::HashMap;

use super::inspection::{Inspector, Verdict, is_strict};
use super::rule::{Rule, Stance};
use crate::analysis::finding::{Finding, Shown};
use crate::analysis::position::{Occurrence, PlaceId};
use crate::engine::{Charge, Needs, Outcome, Question, View, Warning, Watcher};
use crate::profile::{Policy, Profile};

pub struct Check<'c> {
    own: Profile,
    targets: &'c [Profile],
    allowed: &'c [String],
    warnings_matter: bool,
    inspector: Inspector,
    entries: Vec<Entry>,
    numbers: HashMap<(&'static str, PlaceId), usize>,
    charge: Option<Charge>,
    findings: Vec<Finding>,
}

/// One rule at one place.
struct Entry {
    rule: &'static Rule,
    /// What happened, the first time.
    message: String,
    occurrence: Occurrence,
    /// One for each target, the gravest seen.
    verdicts: Vec<Verdict>,
    count: u64,
}

impl<'c> Check<'c> {
    /// `warnings_matter` if a warning makes the run fail.
    pub fn new(own: Profile, targets: &'c [Profile], allowed: &'c [String], warnings_matter: bool) -> Self {
        Check {
            own,
            targets,
            allowed,
            warnings_matter,
            inspector: Inspector::new(own, targets, warnings_matter),
            entries: Vec::new(),
            numbers: HashMap::default(),
            charge: None,
            findings: Vec::new(),
        }
    }

    /// In the order of their files and lines, once the run has ended.
    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }

    fn finding(&self, view: &View, Entry { rule, message, occurrence, verdicts, count }: Entry) -> Finding {
        let effect = |profile: &Profile, verdict| {
            let only_warns = verdict == Verdict::Warned && is_strict(&profile.policies) && !rule.is_note();
            (
                profile.name,
                profile
                    .policies
                    .value(if only_warns { Policy::PortabilityWarnings } else { rule.policy })
                    .effect,
            )
        };
        let affected = self.targets.iter().zip(verdicts).filter(|(_, verdict)| *verdict != Verdict::Same);
        let others = affected.map(|(target, verdict)| effect(target, verdict));
        Finding {
            rule: rule.name,
            is_note: rule.is_note(),
            policy: rule.policy,
            message,
            help: rule.remedy,
            count,
            effects: [effect(&self.own, Verdict::Differs)].into_iter().chain(others).collect(),
            shown: Shown::new(view, occurrence),
        }
    }
}

impl Watcher for Check<'_> {
    fn needs(&self) -> Needs {
        Needs { questions: true, source_text: true, ..Needs::default() }
    }

    fn asked(&mut self, view: &View, question: &Question, _: &mut Vec<Warning>) -> Outcome {
        self.inspector.inspect(view, question, &mut |hazard, finder| {
            let rule = hazard.rule;
            if self.allowed.iter().any(|name| name == rule.name) {
                return Ok(());
            }
            let least =
                if hazard.stance == Stance::DebugOutputOnly { Verdict::Warned } else { Verdict::Same };
            let judge = |target: &Profile| {
                hazard.verdict(&self.own.policies, &target.policies, self.warnings_matter).max(least)
            };
            if self.targets.iter().all(|target| judge(target) == Verdict::Same) {
                return Ok(());
            }
            let number =
                *self.numbers.entry((rule.name, hazard.place(view, finder))).or_insert(self.entries.len());
            if number == self.entries.len() {
                let (message, occurrence) = ((hazard.describe)(), hazard.occurrence(view, finder));
                let callers =
                    occurrence.callers.iter().map(|caller| 96 + caller.name.len() + caller.file.len());
                let size =
                    512 + callers.sum::<usize>() + view.sources.line(occurrence.position.location).len();
                let verdicts = vec![Verdict::Same; self.targets.len()];
                self.entries.push(Entry { rule, message, occurrence, verdicts, count: 0 });
                self.charge.get_or_insert_with(|| view.budget.account()).add(size)?;
            }
            let entry = &mut self.entries[number];
            entry.count += 1;
            entry
                .verdicts
                .iter_mut()
                .zip(self.targets)
                .for_each(|(gravest, target)| *gravest = judge(target).max(*gravest));
            Ok(())
        })
    }

    fn run_ended(&mut self, view: &View) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.sort_by_key(|Entry { occurrence: Occurrence { position, .. }, .. }| {
            (position.location.file, position.location.line, position.column)
        });
        self.findings = entries.into_iter().map(|entry| self.finding(view, entry)).collect();
    }
}
