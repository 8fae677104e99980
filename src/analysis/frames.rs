//! Formats the call history as text: each call with its arguments, and the line on which it was written.

use std::fmt::Write;

use super::callers::{Caller, callers};
use super::trail::Trail;
use crate::engine::{Location, View};
use crate::text::{excerpt, printable};

/// Builds the text of a backtrace, in which no line of source is shown twice.
pub struct Frames<'f, 'v, 'a> {
    view: &'f View<'v, 'a>,
    /// The lines of source that `text` already shows.
    shown: Vec<Location>,
    /// The report so far.
    pub text: String,
}

impl<'f, 'v, 'a> Frames<'f, 'v, 'a> {
    pub fn new(view: &'f View<'v, 'a>) -> Self {
        Frames { view, shown: Vec::new(), text: String::new() }
    }

    /// Returns a location in the form `FILE:LINE`.
    pub fn file_and_line(&self, at: Location) -> String {
        format!("{}:{}", printable(self.view.sources.name(at.file)), at.line)
    }

    /// Adds one indented line to the report.
    pub fn add_line(&mut self, line: &str) {
        let _ = writeln!(self.text, "  {line}");
    }

    /// Adds a line of source, unless the report already shows it.
    pub fn add_source(&mut self, at: Location) {
        if !self.shown.contains(&at) {
            self.shown.push(at);
            self.add_marked_source(at, None);
        }
    }

    /// Adds a line of source, with a `^` under the byte at `column` if a column is given. A long line is
    /// cut to the part around that column.
    pub fn add_marked_source(&mut self, at: Location, column: Option<usize>) {
        const MAX_WIDTH: usize = 200;
        let line = self.view.sources.line(at);
        let start = column.unwrap_or(0).saturating_sub(MAX_WIDTH - 40).min(line.len());
        if !line.is_empty() {
            self.add_line(&format!(
                "{:>5} | {}",
                at.line,
                printable(line[start..line.len().min(start + MAX_WIDTH)].trim_ascii_end())
            ));
        }
        if let Some(before) = column.and_then(|column| line.get(start..column)) {
            let indent: String = printable(before)
                .chars()
                .map(|character| if character == '\t' { '\t' } else { ' ' })
                .collect();
            self.shown.push(at);
            self.add_line(&format!("      | {indent}^"));
        }
    }

    /// Adds the calls in the call history, innermost first. A short cycle of calls that repeats is shown
    /// once.
    pub fn add_calls(&mut self, trail: &mut Trail) {
        self.add_calls_after_source(trail, false);
    }

    /// Adds the calls as [`add_calls`](Self::add_calls) does. If `is_innermost_shown`, the caller has
    /// already shown a line from the body of the innermost call, so that macro's definition is not quoted.
    pub fn add_calls_after_source(&mut self, trail: &mut Trail, is_innermost_shown: bool) {
        const MAX_CYCLE_LENGTH: usize = 4;
        let view = self.view;
        let written = |caller: Caller| {
            let spot = trail.spot_of_call(view, caller.index);
            (spot.map(|spot| spot.position(view, 0).location), caller)
        };
        let calls: Vec<_> = callers(view, 0).into_iter().map(written).collect();
        let repeats = |at: usize, cycle: usize| {
            let [(place, call), (earlier_place, earlier)] = [&calls[at], &calls[at - cycle]];
            (place, &call.name, call.is_open, call.left_out)
                == (earlier_place, &earlier.name, earlier.is_open, 0)
        };
        let mut next = 0;
        while next < calls.len() {
            let folded =
                |cycle: usize| (next + cycle..calls.len()).take_while(|&at| repeats(at, cycle)).count();
            let cycle = (1..=MAX_CYCLE_LENGTH).find(|&cycle| folded(cycle) >= cycle.max(2));
            let (shown, folded) = cycle.map_or((1, 0), |cycle| (cycle, folded(cycle)));
            for at in next..next + shown {
                let is_body_shown =
                    at.checked_sub(1).map_or(is_innermost_shown, |inner| calls[inner].0.is_some());
                self.add_call(trail, &calls[at], is_body_shown);
            }
            if folded > 0 {
                let what = if shown == 1 { "that call".to_owned() } else { format!("those {shown}") };
                self.add_line(&format!("... {folded} more like {what} ..."));
            }
            next += shown + folded;
        }
    }

    /// Adds one call. `written` is where its name was written, if that is known. The first line of the
    /// macro's definition is quoted too, unless `is_body_shown`.
    fn add_call(
        &mut self,
        trail: &Trail,
        (written, caller): &(Option<Location>, Caller),
        is_body_shown: bool,
    ) {
        if let Some(line) = caller.omitted_calls_line() {
            self.add_line(&line);
        }
        let (name, called) = (excerpt(&caller.name), written.unwrap_or(caller.location));
        let arguments = trail.arguments(&self.view.history.links()[caller.index]);
        let arguments = arguments.map(|arguments| format!(" with {arguments}")).unwrap_or_default();
        let defined = caller
            .definition
            .map(|at| format!(", defined at {}", self.file_and_line(at)))
            .unwrap_or_default();
        self.add_line(&format!(
            "in the {} of `{name}'{arguments}, called at {}{defined}",
            caller.part(),
            self.file_and_line(called)
        ));
        if !is_body_shown && let Some(definition) = caller.definition {
            self.add_source(definition);
        }
        self.add_source(called);
    }
}
