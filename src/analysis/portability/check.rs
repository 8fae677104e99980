//! `--check`: collects the places where the input would behave differently under other profiles.

use std::rc::Rc;
use std::sync::Arc;

use super::coverage::Coverage;
use super::execution::Execution;
use super::idle_code;
use super::inspector::Inspector;
use super::judge::Judge;
use crate::analysis::findings::{Finding, Settings};
use crate::engine::{Args, Body, Needs, Outcome, Question, View, Warning, Watcher};
use crate::profile::Profile;

/// The watcher that turns hazards into findings.
pub struct Check<'c> {
    inspector: Inspector,
    judge: Judge<'c>,
    execution: Execution,
    /// The names of the inputs that can be read only once.
    streams: Vec<Vec<u8>>,
    results: CheckResults,
}

/// All that a check has found out.
#[derive(Default)]
pub struct CheckResults {
    /// The findings, sorted by file, line and column.
    pub findings: Vec<Finding>,
    pub coverage: Coverage,
    /// The names of the BSD targets for which the run has no warning if they are given `-g`.
    pub passing_with_g: Vec<&'static str>,
    /// How many calls the run made.
    pub calls: u64,
    /// The hash of each shell command of the run.
    pub commands: Vec<u64>,
    /// The text of each stream, if some finding has a doubt that a second run could settle, and if all the text is known.
    pub stream_texts: Option<Vec<Arc<[u8]>>>,
}

impl<'c> Check<'c> {
    /// Makes a check of a run under `own` against `targets`. `warnings_matter` is true if a warning makes the run
    /// fail. `streams` has the names of the inputs that are not files. If `allowed_commands` is set, the run may start
    /// only those [commands](CheckResults::commands), in that order.
    pub fn new(
        (own, targets): (Profile, &'c [Profile]),
        settings: Settings<'c>,
        warnings_matter: bool,
        streams: Vec<Vec<u8>>,
        allowed_commands: Option<Vec<u64>>,
    ) -> Self {
        let judge = Judge::new(own, targets, settings, warnings_matter);
        let others: Vec<_> = targets.iter().copied().chain(judge.g_forms().profiles()).collect();
        let inspector = Inspector::new(own, &others, warnings_matter);
        Check {
            inspector,
            judge,
            execution: Execution::new(allowed_commands),
            streams,
            results: CheckResults::default(),
        }
    }

    /// Returns the results, which are empty until the run has ended.
    pub fn into_results(self) -> CheckResults {
        self.results
    }
}

/// Returns the text that was read under `name`, unless that is not known or there were several texts.
fn text_of_stream(view: &View, name: &[u8]) -> Option<Arc<[u8]>> {
    let mut files = view.sources.files_from(0).filter(|(_, file)| view.sources.name(file.number) == name);
    let text = files.next().map_or(&[][..], |(_, file)| file.text());
    files.next().is_none().then(|| text.into())
}

impl Watcher for Check<'_> {
    fn needs(&self) -> Needs {
        Needs { questions: true, origins: true, expansions: true, choices: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.inspector.observe_call(view, args);
        self.execution.record_call(view, body.map(|body| &**body))
    }

    fn chose(&mut self, view: &View, args: &Args, number: usize) -> Outcome {
        self.execution.record_choice(view, args, number)
    }

    fn asked(&mut self, view: &View, question: &Question, _: &mut Vec<Warning>) -> Outcome {
        let judge = &mut self.judge;
        self.inspector.inspect(view, question, &mut |hazard| judge.record(view, hazard))?;
        judge.observe(view, question);
        self.execution.observe(view, question)
    }

    fn run_ended(&mut self, view: &View) {
        let Check { inspector, judge, execution, streams, results } = self;
        execution.add_new_files(view);
        if !judge.is_out_of_step() {
            // At the memory limit, the findings so far are still worth having.
            let _ = idle_code::review(view, execution, (inspector, judge), &mut results.coverage);
        }
        results.findings = judge.finish(view, execution);
        (results.calls, results.passing_with_g) = (execution.calls, judge.g_forms().passing_everywhere());
        results.commands = std::mem::take(&mut execution.commands);
        if results.findings.iter().any(|finding| finding.doubt.is_some()) {
            results.stream_texts = streams.iter().map(|name| text_of_stream(view, name)).collect();
        }
    }
}
