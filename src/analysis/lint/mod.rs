//! `--lint`: finds input that m4 accepts without a message, but that the user is unlikely to have meant.
//!
//! A rule looks both at what the run does and at how the input was written. It reports a mistake only in a
//! file that the user can edit.

// The rules. They import only the modules that are listed after them.
mod bad_name;
mod expanded_name;
mod space_before_arguments;
mod unknown_word;
mod unquoted_comma;

// What the rules share.
mod misspellings;
mod mistakes;
mod written;

use std::rc::Rc;

use super::findings::{Collector, Finding, Rule, Settings};
use crate::engine::{Args, Body, Definition, Location, Needs, Outcome, Passage, View, Watcher};

/// The rules of the lint, sorted by name.
pub const RULES: [&Rule; 7] = [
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
    collector: Collector<'l>,
    words: unknown_word::Words,
    findings: Vec<Finding>,
}

impl<'l> Lint<'l> {
    pub fn new(settings: Settings<'l>) -> Self {
        Lint {
            collector: Collector::new(settings),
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
        Needs { expansions: true, words: true, origins: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        let Some(link) = view.history.links().last() else { return Ok(()) };
        match (body, view.macros[link.symbol].definition()) {
            (Some(body), _) if args.count == 0 => {
                space_before_arguments::inspect(&mut self.collector, view, body, link)?
            }
            (Some(body), _) if args.count > 1 => {
                unquoted_comma::inspect(&mut self.collector, view, body, args, link)?
            }
            (None, &Definition::Builtin { id, .. }) if args.count > 0 => {
                let builtin = &*view.builtins[id].name;
                if matches!(builtin, "define" | "pushdef" | "ifdef" | "undefine" | "popdef" | "defn") {
                    let name = args.argument(1).passage;
                    expanded_name::inspect(&mut self.collector, view, builtin, &name, link)?;
                    bad_name::inspect(&mut self.collector, view, &name, link)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn passed_word(&mut self, view: &View, word: &Passage, next: Option<u8>, location: Location) -> Outcome {
        if view.writer.is_discarding() {
            return Ok(());
        }
        self.words.record(&mut self.collector, view, (word, next), location)
    }

    fn run_ended(&mut self, view: &View) {
        // At the memory limit, the findings so far are still worth having.
        let _ = self.words.report_mistakes(&mut self.collector, view);
        self.findings = self.collector.finish(view).into_iter().map(|(_, finding)| finding).collect();
    }
}
