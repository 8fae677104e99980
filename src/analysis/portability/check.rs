//! `--check`: collects what would go differently under other profiles.

use crate::hash::HashMap;

use super::guards::Guards;
use super::inspection::{Hazard, Inspector, Verdict};
use super::rule::{Rule, Stance};
use crate::analysis::allowances::{Allowances, macro_names};
use crate::analysis::finding::{Finding, Shown};
use crate::analysis::position::{Finder, Occurrence, PlaceId};
use crate::engine::{Charge, Location, Needs, Outcome, Question, Subject, View, Warning, Watcher};
use crate::profile::{Policy, Profile};

pub struct Check<'c> {
    inspector: Inspector,
    collector: Collector<'c>,
    findings: Vec<Finding>,
}

struct Collector<'c> {
    own: Profile,
    targets: &'c [Profile],
    allowances: Allowances<'c>,
    warnings_matter: bool,
    guards: Guards,
    entries: Vec<Entry>,
    numbers: HashMap<(&'static str, PlaceId), usize>,
    /// Those of the hazard at hand, one for each target.
    verdicts: Vec<Verdict>,
    charge: Option<Charge>,
}

/// One rule at one place.
struct Entry {
    rule: &'static Rule,
    stance: Stance,
    policy: Policy,
    /// What happened, the first time.
    message: String,
    occurrence: Occurrence,
    names: Vec<Vec<u8>>,
    /// What the profile that runs does, once some target is known to differ.
    own_effect: Option<&'static str>,
    /// For each target: the gravest verdict so far, and what it does if it differs.
    verdicts: Vec<(Verdict, Option<&'static str>)>,
    count: u64,
}

impl<'c> Check<'c> {
    /// `warnings_matter` if a warning makes the run fail.
    pub fn new(own: Profile, targets: &'c [Profile], allowed: &'c [String], warnings_matter: bool) -> Self {
        let collector = Collector {
            own,
            targets,
            allowances: Allowances::new(allowed),
            warnings_matter,
            guards: Guards::default(),
            entries: Vec::new(),
            numbers: HashMap::default(),
            verdicts: Vec::new(),
            charge: None,
        };
        Check { inspector: Inspector::new(own, targets, warnings_matter), collector, findings: Vec::new() }
    }

    /// In the order of their files and lines, once the run has ended.
    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }
}

impl Collector<'_> {
    fn judge(&mut self, view: &View, hazard: &Hazard, finder: &mut Finder) -> Outcome {
        if self.allowances.by_option(hazard.rule.name, &|| macro_names(view, &hazard.about))
            || !self.weigh(view, hazard)
        {
            return Ok(());
        }
        // Options have no place, so each gets an entry of its own.
        let place = match hazard.location() {
            Location::NOWHERE => PlaceId::Option(self.entries.len()),
            _ => hazard.place(view, finder),
        };
        let number = *self.numbers.entry((hazard.rule.name, place)).or_insert(self.entries.len());
        if number == self.entries.len() {
            self.add_entry(view, hazard, finder)?;
        }
        let entry = &mut self.entries[number];
        // One event may be asked about under several policies.
        entry.count += u64::from(entry.policy == hazard.policy);
        for ((gravest, &verdict), target) in entry.verdicts.iter_mut().zip(&self.verdicts).zip(self.targets) {
            if verdict > gravest.0 {
                *gravest =
                    (verdict, (verdict == Verdict::Differs).then(|| hazard.effect(&target.policies, true)));
                entry.own_effect =
                    entry.own_effect.or(gravest.1.map(|_| hazard.effect(&self.own.policies, false)));
            }
        }
        Ok(())
    }

    /// Works out the verdicts, and tells whether the hazard bears on any target.
    fn weigh(&mut self, view: &View, hazard: &Hazard) -> bool {
        let judge =
            |target: &Profile| hazard.verdict(&self.own.policies, &target.policies, self.warnings_matter);
        self.verdicts.clear();
        self.verdicts.extend(self.targets.iter().map(judge));
        let bears = |verdicts: &[Verdict]| verdicts.iter().any(|&verdict| verdict != Verdict::Same);
        // The note about a test stands for all that the test guards.
        if bears(&self.verdicts) && hazard.stance != Stance::Note {
            let name = if let Subject::Name(name, ..) = hazard.about.subject { Some(name) } else { None };
            let elsewhere = self.guards.elsewhere(view, name);
            let verdicts = self.verdicts.iter_mut().take(64).enumerate();
            verdicts
                .filter(|(index, _)| elsewhere >> index & 1 == 1)
                .for_each(|(_, verdict)| *verdict = Verdict::Same);
        }
        bears(&self.verdicts)
    }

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
            is_note: entry.rule.is_note(),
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
            .inspect(view, question, &mut |hazard, finder| collector.judge(view, hazard, finder))?;
        collector.guards.observe(view, question, &collector.own, collector.targets);
        Ok(())
    }

    fn run_ended(&mut self, view: &View) {
        let collector = &mut self.collector;
        let mut entries = std::mem::take(&mut collector.entries);
        entries.retain(|Entry { occurrence, rule, names, .. }| {
            !collector.allowances.by_comment(view.sources, occurrence.position.location, rule.name, names)
        });
        entries.sort_by_key(|Entry { occurrence: Occurrence { position, .. }, .. }| {
            (position.location.file, position.location.line, position.column)
        });
        self.findings = entries.into_iter().map(|entry| collector.finding(view, entry)).collect();
    }
}
