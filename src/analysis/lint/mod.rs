//! `--lint`: finds input that m4 accepts without a message, but that the user is unlikely to have meant.
//!
//! During the run, the lint gathers *evidence*: which bytes of the user's files were output, and which were called
//! with how many arguments. When the run has ended, it parses those files, and each rule looks at the source together
//! with that evidence. So a rule also sees the bodies and the branches that did not run. A few rules need the state
//! of the run at one moment, and look at a call as it is made.
//!
//! Each module below imports only from those that are listed after it.

mod review;

mod rules;

mod indentation;

mod scene;

mod survey;

mod walk;

mod evidence;
mod misspellings;
mod mistakes;

use std::rc::Rc;

use evidence::Evidence;
pub use rules::RULES;
use rules::{Discarding, Words};

use super::findings::{Collector, Finding, Settings};
use crate::engine::{Args, Body, Location, Needs, Origin, Outcome, Passage, View, Watcher};

/// The watcher behind `--lint`.
pub struct Lint<'l> {
    collector: Collector<'l>,
    evidence: Evidence,
    words: Words,
    /// `None` if the run is going to be frozen, so that it is meant to have no output.
    discarding: Option<Discarding>,
    findings: Vec<Finding>,
}

impl<'l> Lint<'l> {
    pub fn new(settings: Settings<'l>, is_freezing: bool) -> Self {
        let (evidence, words, findings) = (Evidence::new(), Words::default(), Vec::new());
        let discarding = (!is_freezing).then(Discarding::default);
        Lint { collector: Collector::new(settings), evidence, words, discarding, findings }
    }

    /// Returns the findings, sorted by file, line and column. There are none until the run has ended.
    pub fn into_findings(self) -> Vec<Finding> {
        self.findings
    }

    fn report_at_end(&mut self, view: &View) -> Outcome {
        // A file in which nothing was called or output has no evidence yet, as when one string takes all of it.
        self.evidence.add_new_files(view);
        self.words.report_mistakes(&mut self.collector, view)?;
        if let Some(discarding) = self.discarding.as_ref().filter(|_| !self.evidence.has_output) {
            discarding.report(&mut self.collector, view)?;
        }
        review::review(view, &self.evidence, &mut self.collector)
    }
}

impl Watcher for Lint<'_> {
    fn needs(&self) -> Needs {
        Needs {
            expansions: true,
            words: true,
            output: true,
            origins: true,
            definitions: true,
            ..Needs::default()
        }
    }

    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        let Some(link) = view.history.links().last() else { return Ok(()) };
        self.discarding.iter_mut().for_each(|discarding| discarding.record_call(view, link));
        let facts = self.evidence.record_call(view, link, args.count)?;
        rules::inspect_running_call(&mut self.collector, view, link, (body.map(|body| &**body), args), facts)
    }

    fn defined(&mut self, view: &View, name: &Passage, _: &Passage) -> Outcome {
        self.evidence.record_definition(view, name.text(), name.first_span().start)
    }

    fn wrote(&mut self, view: &View, _: i32, text: &[u8], origin: Origin, _: Location) -> Outcome {
        self.evidence.record_output(view, text, origin)
    }

    fn passed_word(&mut self, view: &View, word: &Passage, next: Option<u8>, location: Location) -> Outcome {
        if view.writer.is_discarding() {
            return Ok(());
        }
        self.words.record(&mut self.collector, view, (word, next), location)
    }

    fn run_ended(&mut self, view: &View) {
        // At the memory limit, the findings so far are still worth having.
        let _ = self.report_at_end(view);
        self.findings = self.collector.finish(view).into_iter().map(|(_, finding)| finding).collect();
    }
}
