//! The chain of calls as text: each call with its arguments, and the line on which it was written.

use std::fmt::Write;

use super::callers::{Caller, callers};
use super::trail::Trail;
use crate::engine::{Location, View};
use crate::text::{excerpt, printable};

/// Builds a report in which no line of source is shown twice.
pub struct Frames<'f, 'v, 'a> {
    view: &'f View<'v, 'a>,
    shown: Vec<Location>,
    pub text: String,
}

impl<'f, 'v, 'a> Frames<'f, 'v, 'a> {
    pub fn new(view: &'f View<'v, 'a>) -> Self {
        Frames { view, shown: Vec::new(), text: String::new() }
    }

    pub fn place(&self, at: Location) -> String {
        format!("{}:{}", printable(self.view.sources.name(at.file)), at.line)
    }

    pub fn say(&mut self, line: &str) {
        let _ = writeln!(self.text, "  {line}");
    }

    /// Adds a line of source, unless it has been shown.
    pub fn source(&mut self, at: Location) {
        if !self.shown.contains(&at) {
            self.shown.push(at);
            self.marked_source(at, None);
        }
    }

    /// Adds a line of source, with a mark under the byte at `column`.
    pub fn marked_source(&mut self, at: Location, column: Option<usize>) {
        const WIDTH: usize = 200;
        let line = self.view.sources.line(at);
        let start = column.unwrap_or(0).saturating_sub(WIDTH - 40).min(line.len());
        if !line.is_empty() {
            self.say(&format!(
                "{:>5} | {}",
                at.line,
                printable(line[start..line.len().min(start + WIDTH)].trim_ascii_end())
            ));
        }
        if let Some(before) = column.and_then(|column| line.get(start..column)) {
            let indent: String =
                printable(before).chars().map(|it| if it == '\t' { it } else { ' ' }).collect();
            self.shown.push(at);
            self.say(&format!("      | {indent}^"));
        }
    }

    /// Adds the calls in the history, innermost first. Where a few repeat, they are shown once.
    pub fn calls(&mut self, trail: &mut Trail) {
        self.calls_below(trail, false);
    }

    /// The same, where the reader may have seen a line of the innermost call's body already.
    pub fn calls_below(&mut self, trail: &mut Trail, is_innermost_shown: bool) {
        const LONGEST_CYCLE: usize = 4;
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
            let cycle = (1..=LONGEST_CYCLE).find(|&cycle| folded(cycle) >= cycle.max(2));
            let (shown, folded) = cycle.map_or((1, 0), |cycle| (cycle, folded(cycle)));
            for at in next..next + shown {
                let is_body_shown =
                    at.checked_sub(1).map_or(is_innermost_shown, |inner| calls[inner].0.is_some());
                self.call(trail, &calls[at], is_body_shown);
            }
            if folded > 0 {
                let what = if shown == 1 { "that call".to_owned() } else { format!("those {shown}") };
                self.say(&format!("... {folded} more like {what} ..."));
            }
            next += shown + folded;
        }
    }

    fn call(&mut self, trail: &Trail, (written, caller): &(Option<Location>, Caller), is_body_shown: bool) {
        caller.gap().iter().for_each(|gap| self.say(gap));
        let (name, called) = (excerpt(&caller.name), written.unwrap_or(caller.location));
        let arguments = trail.arguments(&self.view.history.links()[caller.index]);
        let arguments = arguments.map(|arguments| format!(" with {arguments}")).unwrap_or_default();
        let defined =
            caller.definition.map(|at| format!(", defined at {}", self.place(at))).unwrap_or_default();
        self.say(&format!(
            "in the {} of `{name}'{arguments}, called at {}{defined}",
            caller.part(),
            self.place(called)
        ));
        caller.definition.filter(|_| !is_body_shown).into_iter().for_each(|at| self.source(at));
        self.source(called);
    }
}
