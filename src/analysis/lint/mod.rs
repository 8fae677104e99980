//! `--lint`: finds what m4 accepts in silence, and the user is unlikely to have meant.
//!
//! Each kind is one file, with its text and its code. A kind looks at what the run does and at how it
//! was written, and reports only at a place that is certain and in a file that the user can edit.

mod bad_name;
mod expanded_name;
mod space_before_arguments;
mod unknown_word;
mod unquoted_comma;
mod written;

use std::rc::Rc;

use crate::hash::HashMap;

use super::allowances::Allowances;
use super::callers::callers;
use super::finding::{Finding, Shown};
use super::position::{Occurrence, PlaceId};
use super::trail::{Spot, Trail};
use crate::engine::{Args, Body, Charge, Definition, Location, Needs, Outcome, View, Watcher};
use crate::text::contains;

/// What is said of a kind of mistake.
#[derive(Clone, Copy)]
pub struct Kind {
    /// It is public: never change or drop one.
    pub name: &'static str,
    pub title: &'static str,
    pub reason: &'static str,
    pub remedy: &'static str,
    /// An input that draws it, and one that does not. A test runs both.
    pub bad: &'static str,
    pub good: &'static str,
}

/// In the order of their names.
pub const KINDS: [&Kind; 7] = [
    &bad_name::KIND,
    &unknown_word::BEFORE_DEFINITION,
    &expanded_name::KIND,
    &unknown_word::GLUED_DNL,
    &unknown_word::MISSPELT,
    &space_before_arguments::KIND,
    &unquoted_comma::KIND,
];

pub struct Lint<'l> {
    trail: Trail,
    allowances: Allowances<'l>,
    words: unknown_word::Words,
    entries: Vec<Entry>,
    numbers: HashMap<(&'static str, Spot), usize>,
    charge: Option<Charge>,
    findings: Vec<Finding>,
}

struct Entry {
    kind: &'static Kind,
    message: String,
    /// The macro that it is about.
    name: Vec<u8>,
    occurrence: Occurrence,
    count: u64,
}

impl<'l> Lint<'l> {
    pub fn new(allowed: &'l [String]) -> Self {
        Lint {
            trail: Trail::default(),
            allowances: Allowances::new(allowed),
            words: unknown_word::Words::default(),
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

    /// Where the innermost call was written, if the user can edit that.
    fn spot_of_call(&mut self, view: &View) -> Option<Spot> {
        let spot = self.trail.spot_of_call(view, view.history.links().len().checked_sub(1)?);
        spot.filter(|spot| is_users(view, spot.file))
    }

    /// Reports a mistake in the innermost call, which is about `name` and `length` bytes at `spot`.
    fn report(
        &mut self,
        view: &View,
        kind: &'static Kind,
        (spot, length): (Spot, usize),
        name: &[u8],
        describe: impl FnOnce() -> String,
    ) -> Outcome {
        let number = *self.numbers.entry((kind.name, spot)).or_insert(self.entries.len());
        if number == self.entries.len() {
            let occurrence = self.occurrence(view, spot, length, 1)?;
            self.entries.push(Entry { kind, message: describe(), name: name.to_vec(), occurrence, count: 0 });
        }
        self.entries[number].count += 1;
        Ok(())
    }

    /// With the calls in the history, but for the `skip` innermost.
    fn occurrence(&mut self, view: &View, spot: Spot, length: usize, skip: usize) -> Outcome<Occurrence> {
        let (position, callers) = (spot.position(view, length), callers(view, skip));
        let size = callers.iter().map(|caller| 128 + caller.name.len() + caller.file.len()).sum::<usize>();
        self.charge.get_or_insert_with(|| view.budget.account()).add(512 + length + size)?;
        let place = PlaceId::Written { file: spot.file, offset: spot.offset };
        Ok(Occurrence { location: position.location, place, position, callers })
    }
}

/// A library that is installed on the system is not the user's to mend.
fn is_users(view: &View, file: u32) -> bool {
    let name = view.sources.name(file);
    !(name.starts_with(b"/")
        && ["/usr/share/", "/local/share/", "/homebrew/"].iter().any(|part| contains(name, part.as_bytes())))
}

impl Watcher for Lint<'_> {
    fn needs(&self) -> Needs {
        Needs { expansions: true, words: true, source_text: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        let Some(link) = view.history.links().last() else { return Ok(()) };
        match (body, &view.symbols[link.symbol].definition) {
            (Some(body), _) if args.count == 0 => space_before_arguments::inspect(self, view, body, link)?,
            (Some(body), _) if args.count > 1 => unquoted_comma::inspect(self, view, body, args)?,
            (None, &Definition::Builtin { id, .. }) if args.count > 0 => {
                let builtin = &*view.builtins[id].name;
                if matches!(builtin, "define" | "pushdef" | "ifdef" | "undefine" | "popdef" | "defn") {
                    let name = args.item(1);
                    let name = &name.source[name.range];
                    expanded_name::inspect(self, view, builtin, name, link)?;
                    bad_name::inspect(self, view, name)?;
                }
            }
            _ => {}
        }
        self.trail.note(view, body, args);
        Ok(())
    }

    fn passed_word(&mut self, view: &View, word: &[u8], location: Location) -> Outcome {
        unknown_word::note(self, view, word, location)
    }

    fn run_ended(&mut self, view: &View) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.extend(self.words.judge(view));
        entries.retain(|Entry { kind, name, occurrence, .. }| {
            let names = std::slice::from_ref(name);
            !self.allowances.by_option(kind.name, &|| names.to_vec())
                && !self.allowances.by_comment(view.sources, occurrence.position.location, kind.name, names)
        });
        entries.sort_by_key(|Entry { occurrence: Occurrence { position, .. }, .. }| {
            (position.location.file, position.location.line, position.column)
        });
        let finding = |Entry { kind, message, occurrence, count, .. }: Entry| Finding {
            rule: kind.name,
            is_note: false,
            policy: None,
            message,
            help: kind.remedy,
            count,
            effects: Vec::new(),
            shown: Shown::new(view, occurrence),
        };
        self.findings = entries.into_iter().map(finding).collect();
    }
}
