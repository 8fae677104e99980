//! `--lint`: finds input that m4 accepts without a message, but that the user is unlikely to have meant.
//!
//! A rule looks both at what the run does and at how the input was written. It reports a mistake only if
//! the place is certain, and is in a file that the user can edit.

// The rules. They import only the two modules that are listed after them.
mod bad_name;
mod expanded_name;
mod space_before_arguments;
mod unknown_word;
mod unquoted_comma;

// The state and the parser that the rules share.
mod collector;
mod written;

use std::rc::Rc;

use collector::{Collector, Entry};

use super::allowances::Allowances;
use super::finding::{Finding, Shown};
use super::position::Occurrence;
use super::rule_text::RuleText;
use crate::engine::{Args, Body, Definition, Location, Needs, Outcome, View, Watcher};

/// The rules of the lint, sorted by name.
pub const RULES: [&RuleText; 7] = [
    &bad_name::RULE,
    &unknown_word::BEFORE_DEFINITION,
    &expanded_name::RULE,
    &unknown_word::GLUED_DNL,
    &unknown_word::MISSPELT,
    &space_before_arguments::RULE,
    &unquoted_comma::RULE,
];

/// The watcher behind `--lint`.
pub struct Lint<'l> {
    collector: Collector,
    allowances: Allowances<'l>,
    words: unknown_word::Words,
    findings: Vec<Finding>,
}

impl<'l> Lint<'l> {
    /// Makes a lint. `allowed` holds the values of `--allow`.
    pub fn new(allowed: &'l [String]) -> Self {
        Lint {
            collector: Collector::default(),
            allowances: Allowances::new(allowed),
            words: unknown_word::Words::default(),
            findings: Vec::new(),
        }
    }

    /// Returns the findings, sorted by file, line and column. There are none until the run has ended.
    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }
}

impl Watcher for Lint<'_> {
    fn needs(&self) -> Needs {
        Needs { expansions: true, words: true, source_text: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        let Some(link) = view.history.links().last() else { return Ok(()) };
        match (body, view.macros[link.symbol].definition()) {
            (Some(body), _) if args.count == 0 => {
                space_before_arguments::inspect(&mut self.collector, view, body, link)?
            }
            (Some(body), _) if args.count > 1 => {
                unquoted_comma::inspect(&mut self.collector, view, body, args)?
            }
            (None, &Definition::Builtin { id, .. }) if args.count > 0 => {
                let builtin = &*view.builtins[id].name;
                if matches!(builtin, "define" | "pushdef" | "ifdef" | "undefine" | "popdef" | "defn") {
                    let name = args.argument(1);
                    let name = &name.source[name.range];
                    expanded_name::inspect(&mut self.collector, view, builtin, name, link)?;
                    bad_name::inspect(&mut self.collector, view, name)?;
                }
            }
            _ => {}
        }
        self.collector.trail.record_call(view, body, args);
        Ok(())
    }

    fn passed_word(&mut self, view: &View, word: &[u8], location: Location) -> Outcome {
        self.words.record(&mut self.collector, view, word, location)
    }

    fn run_ended(&mut self, view: &View) {
        let mut entries = self.collector.take_entries();
        entries.extend(self.words.take_mistakes(view));
        entries.retain(|Entry { rule, name, occurrence, .. }| {
            let names = std::slice::from_ref(name);
            !self.allowances.is_allowed_by_option(rule.name, &|| names.to_vec())
                && !self.allowances.is_allowed_by_comment(
                    view.sources,
                    occurrence.position.location,
                    rule.name,
                    names,
                )
        });
        entries.sort_by_key(|Entry { occurrence: Occurrence { position, .. }, .. }| {
            (position.location.file, position.location.line, position.column)
        });
        let finding = |Entry { rule, message, occurrence, count, .. }: Entry| Finding {
            rule: rule.name,
            is_note: false,
            policy: None,
            message,
            help: rule.remedy,
            count,
            effects: Vec::new(),
            shown: Shown::new(view, occurrence),
        };
        self.findings = entries.into_iter().map(finding).collect();
    }
}
