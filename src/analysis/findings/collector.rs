//! Collects what rules report during a run, and turns it into findings when the run ends.

use super::allowances::{Allowances, MacroNames};
use super::finding::{Edit, Finding, Label};
use super::occurrence::{At, Occurrence, PlaceId};
use super::rule::Rule;
use crate::analysis::chain::{Chains, Detail};
use crate::analysis::place::{Place, Predefined, SourceLine};
use crate::engine::{Charge, Location, Origin, Outcome, Site, Span, View, size_in_table};
use crate::hash::HashMap;

/// The options that apply to every finding of a run.
#[derive(Clone, Copy)]
pub struct Settings<'s> {
    /// The values of `--allow`.
    pub allowed: &'s [String],
    pub detail: Detail,
}

/// What a rule says about one place.
#[derive(Default)]
pub struct Description {
    pub message: String,
    /// Whether the finding is only for information, or is likely but not sure.
    pub is_note: bool,
    /// Advice for the case at hand, in place of the rule's remedy.
    pub help: Option<&'static str>,
    /// Other text that matters, each with the words for its label.
    pub labels: Vec<(Span, &'static str)>,
    /// The changes that mend the input: each is some text, and what replaces that text.
    pub edits: Vec<(Span, Vec<u8>)>,
}

impl From<String> for Description {
    fn from(message: String) -> Description {
        Description { message, ..Description::default() }
    }
}

/// All that one rule has reported at one place.
struct Entry {
    rule: &'static Rule,
    /// What the rule said the first time.
    description: Description,
    occurrence: Occurrence,
    /// The macro names with which `RULE:NAME` can allow the finding.
    names: Vec<Vec<u8>>,
    count: u64,
    _charge: Charge,
}

/// The findings so far: one entry for each rule and place.
pub struct Collector<'c> {
    allowances: Allowances<'c>,
    detail: Detail,
    chains: Chains,
    entries: Vec<Entry>,
    /// The index in `entries` for each rule name and place.
    indexes: HashMap<(&'static str, PlaceId), usize>,
}

impl<'c> Collector<'c> {
    pub fn new(Settings { allowed, detail }: Settings<'c>) -> Self {
        let (chains, entries, indexes) = Default::default();
        Collector { allowances: Allowances::new(allowed), detail, chains, entries, indexes }
    }

    /// Returns the current occurrence of `site`, for a rule that learns only later whether to report it.
    pub fn occurrence(&mut self, view: &View, site: Site) -> Outcome<Occurrence> {
        Occurrence::new(view, site, &mut self.chains)
    }

    /// Whether `--allow` turns off a finding of `rule` that has these macro `names`.
    pub fn is_allowed_by_option(&self, rule: &Rule, names: MacroNames) -> bool {
        self.allowances.is_allowed_by_option(rule.name, names)
    }

    /// Returns the index of the entry for a rule and a place, or `None` if the finding is allowed. A new entry has
    /// the next index, a count of 0, and the result of `describe`.
    pub fn entry(
        &mut self,
        view: &View,
        (rule, at): (&'static Rule, At),
        names: MacroNames,
        describe: impl FnOnce() -> Description,
    ) -> Outcome<Option<usize>> {
        let id = at.id(view);
        // Options have no place, so each has an entry of its own.
        let known = self.indexes.get(&(rule.name, id)).filter(|_| id != PlaceId::Line(Location::NOWHERE));
        // The calls of a predefined macro share their entries, though each call may have its own comment. So those
        // comments are read now, and not at the end. Finding the call takes time, which is wasted without comments.
        let is_allowed = self.is_allowed_by_option(rule, names)
            || matches!(id, PlaceId::Predefined(_))
                && (known.is_none() || self.allowances.has_found_comments())
                && self.allowances.is_allowed_by_comment(view, &at.visit(view), rule.name, names);
        if is_allowed || known.is_some() {
            return Ok(known.copied().filter(|_| !is_allowed));
        }
        let occurrence = match at {
            At::Now(site) => Occurrence::new(view, site, &mut self.chains)?,
            At::Earlier(occurrence) => occurrence.clone(),
        };
        let (description, names) = (describe(), names());
        let texts = description.message.len() + names.iter().map(|name| name.len() + 48).sum::<usize>();
        let _charge = view.budget.charge(size_in_table::<(Entry, (&str, PlaceId), usize)>() + texts)?;
        self.indexes.insert((rule.name, id), self.entries.len());
        self.entries.push(Entry { rule, description, occurrence, names, count: 0, _charge });
        Ok(Some(self.entries.len() - 1))
    }

    /// Returns how many entries there are.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Records that the run has met the cause of an entry `times` more times.
    pub fn count(&mut self, entry: usize, times: u64) {
        self.entries[entry].count += times;
    }

    /// Drops the entries so far whose cause starts at an origin for which `is_effect` is true. This changes the indexes.
    pub fn withdraw(&mut self, is_effect: impl Fn(Origin) -> bool) {
        let count = self.entries.len();
        self.entries.retain(|entry| !is_effect(entry.occurrence.visit.written.start));
        if self.entries.len() < count {
            let key = |entry: &Entry| (entry.rule.name, entry.occurrence.visit.id);
            self.indexes = self.entries.iter().map(key).zip(0..).collect();
        }
    }

    /// Returns the findings that no comment allows, in the order of their files and lines. Each comes with the
    /// index of its entry.
    pub fn finish(&mut self, view: &View) -> Vec<(usize, Finding)> {
        let (mut findings, charge) = (Vec::new(), view.budget.account());
        for (index, entry) in std::mem::take(&mut self.entries).into_iter().enumerate() {
            let (visit, names) = (&entry.occurrence.visit, &|| entry.names.clone());
            if !self.allowances.is_allowed_by_comment(view, visit, entry.rule.name, names) {
                let mut finding = entry.into_finding(view, self.detail);
                // A finding that does not fit the memory limit goes without its lines of source.
                if charge.add(finding.places_mut().map(|place| place.size()).sum()).is_err() {
                    finding.places_mut().for_each(|place| place.line = SourceLine::default());
                }
                findings.push((index, finding));
            }
        }
        findings.sort_by_cached_key(|(_, finding)| finding.order());
        findings
    }
}

impl Entry {
    fn into_finding(self, view: &View, detail: Detail) -> Finding {
        let Entry {
            rule,
            description: Description { message, is_note, help, labels, edits },
            occurrence,
            count,
            ..
        } = self;
        let label = |(span, text)| Some(Label { place: Place::of(view.sources, span)?, text });
        let edit = |(span, replacement)| Some(Edit { place: Place::of(view.sources, span)?, replacement });
        Finding {
            rule: rule.name,
            is_note,
            has_run: None,
            doubt: None,
            mends: Vec::new(),
            do_mends_escalate: false,
            policy: None,
            message,
            help: help.unwrap_or(rule.remedy),
            count,
            effects: Vec::new(),
            passing_with_g: Vec::new(),
            place: occurrence.visit.place(view),
            written_in: Predefined::of(view.sources, occurrence.visit.written),
            labels: labels.into_iter().filter_map(label).collect(),
            // The edits belong together, so there are none unless all are in files.
            edits: edits.into_iter().map(edit).collect::<Option<_>>().unwrap_or_default(),
            callers: occurrence.chain.callers(view.sources, detail),
        }
    }
}
