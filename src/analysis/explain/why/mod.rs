//! `--why` and `--why-line`: explain where some of the output came from.
//!
//! Text may wait in a diversion until the end of the run, so its place in the output is not known when it is
//! written. A *query* therefore follows each diversion on its own, keeps just enough of it to answer later, and
//! joins what it has kept whenever one diversion is appended to another.

// The two queries.
mod line;
mod text;

// Puts a sample into words.
mod answer;

// The parts that the modules above are built from.
mod definitions;
mod quadrigraphs;
mod sample;

use std::rc::Rc;

use answer::Explainer;
use definitions::Definitions;
use line::LineQuery;
use sample::Provenance;
use text::TextQuery;

use crate::analysis::chain::{Chains, Detail};
use crate::engine::{Args, Body, Location, Needs, Origin, Outcome, Passage, View, Watcher};

/// The watcher behind `--why` and `--why-line`.
pub struct Why<'w> {
    text_query: Option<TextQuery<'w>>,
    line_query: Option<LineQuery>,
    detail: Detail,
    chains: Chains,
    definitions: Definitions,
    report: String,
}

impl<'w> Why<'w> {
    /// Returns a watcher that explains `text` unless that is empty, and `line` unless that is 0. Returns `None` if
    /// there is nothing to explain.
    pub fn new(text: &'w [u8], line: u64, detail: Detail) -> Option<Self> {
        (!text.is_empty() || line > 0).then(|| Why {
            text_query: (!text.is_empty()).then(|| TextQuery::new(text)),
            line_query: (line > 0).then(|| LineQuery::new(line)),
            detail,
            chains: Chains::default(),
            definitions: Definitions::default(),
            report: String::new(),
        })
    }

    /// Returns the report for standard error. It is empty until the run has ended.
    pub fn into_report(self) -> String {
        self.report
    }

    /// Does the work for an event. If that leaves the run short of memory, the watcher gives up and frees what it
    /// has kept, since the output matters more than the answer.
    #[inline(always)]
    fn unless_short_of_memory(&mut self, view: &View, work: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        let has_given_up = self.text_query.is_none() && self.line_query.is_none();
        if !has_given_up && (work(self).is_err() || view.budget.available() < view.budget.limit() / 8) {
            (self.text_query, self.line_query, self.chains, self.definitions) = Default::default();
            self.report =
                "there is no answer within the memory limit, use --memory-limit=SIZE to change it\n".into();
        }
        Ok(())
    }
}

impl Watcher for Why<'_> {
    fn needs(&self) -> Needs {
        Needs {
            expansions: true,
            output: true,
            sync_lines: true,
            origins: true,
            definitions: true,
            values: true,
            ..Needs::default()
        }
    }

    fn expanding(&mut self, view: &View, _: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.chains.record_arguments(view, args);
        Ok(())
    }

    fn defined(&mut self, view: &View, name: &Passage, text: &Passage) -> Outcome {
        self.unless_short_of_memory(view, |why| why.definitions.record(view, name, text))
    }

    fn wrote(
        &mut self,
        view: &View,
        diversion: i32,
        text: &[u8],
        origin: Origin,
        location: Location,
    ) -> Outcome {
        self.unless_short_of_memory(view, |why| {
            let provenance = &mut || {
                // The calls take more memory than all else that is kept, so they are the first thing to go without.
                let has_space = view.budget.available() > view.budget.limit() / 2;
                let chain = has_space.then(|| why.chains.take(view, 0)).transpose()?;
                Ok(Provenance { origin, location, chain })
            };
            why.text_query
                .as_mut()
                .map_or(Ok(()), |query| query.write(view.budget, diversion, text, provenance))?;
            why.line_query
                .as_mut()
                .map_or(Ok(()), |query| query.write(view.budget, diversion, text, provenance))
        })
    }

    fn undiverted(&mut self, view: &View, diversion: i32) -> Outcome {
        let target = (!view.writer.is_discarding()).then(|| view.writer.current_diversion());
        self.unless_short_of_memory(view, |why| {
            why.text_query.as_mut().map_or(Ok(()), |query| query.undivert(diversion, target))?;
            why.line_query.as_mut().map_or(Ok(()), |query| query.undivert(view.budget, diversion, target))
        })
    }

    fn run_ended(&mut self, view: &View) {
        let explainer =
            Explainer { sources: view.sources, definitions: &self.definitions, detail: self.detail };
        self.report.extend(self.text_query.take().map(|query| query.answer(&explainer)));
        self.report.extend(self.line_query.take().map(|query| query.answer(&explainer)));
    }
}
