//! Lays out a backtrace or an answer of `--why`: lines of words, each with the source that it is about.

use std::fmt::Write;

use crate::analysis::chain::{Caller, Callers};
use crate::analysis::place::Place;
use crate::engine::Sources;
use crate::text::width;

/// A report under construction.
pub struct Listing<'l> {
    sources: &'l Sources,
    /// The number of the file and of the line, for each line of source that `text` shows.
    shown: Vec<(u32, u32)>,
    pub text: String,
}

impl<'l> Listing<'l> {
    pub fn new(sources: &'l Sources) -> Self {
        Listing { sources, shown: Vec::new(), text: String::new() }
    }

    /// Adds one indented line to the report.
    pub fn add_line(&mut self, line: &str) {
        let _ = writeln!(self.text, "  {line}");
    }

    /// Adds the source of a place, unless the report already shows that line.
    pub fn add_source_once(&mut self, place: &Place) {
        if !self.shown.contains(&(place.file_number, place.start.line)) {
            self.add_source(place);
        }
    }

    /// Adds the source of a place, with carets under it if the place is exact. A long line is cut to the part
    /// around the place.
    pub fn add_source(&mut self, place: &Place) {
        const MAX_BEFORE: usize = 120;
        const MAX_FROM_PLACE: usize = 120;
        self.shown.push((place.file_number, place.start.line));
        let [before, marked, after] = place.line.printable();
        let before = match before.char_indices().nth_back(MAX_BEFORE) {
            Some((start, _)) => format!("...{}", &before[start..]),
            None => before,
        };
        let rest: String = marked.chars().chain(after.chars()).take(MAX_FROM_PLACE).collect();
        if before.is_empty() && rest.trim_end().is_empty() {
            return;
        }
        self.add_line(format!("{:>5} | {before}{rest}", place.start.line).trim_end());
        if place.is_exact {
            let blank =
                |character| if character == '\t' { "\t".to_owned() } else { " ".repeat(width(character)) };
            let indent: String = before.chars().map(blank).collect();
            let carets = marked.chars().take(MAX_FROM_PLACE).map(width).sum::<usize>().max(1);
            let margin = " ".repeat(place.start.line.to_string().len().max(5));
            self.add_line(&format!("{margin} | {indent}{}", "^".repeat(carets)));
        }
    }

    /// Adds a chain of calls, innermost first. A short cycle of calls that repeats is shown once.
    pub fn add_calls(&mut self, callers: &Callers) {
        const MAX_CYCLE_LENGTH: usize = 4;
        let mut calls = &callers.shown[..];
        while !calls.is_empty() {
            let repeats = |cycle: usize| {
                let later = calls.iter().skip(cycle);
                later.zip(calls).take_while(|(call, inner)| call.repeats(inner)).count()
            };
            let cycle = (1..=MAX_CYCLE_LENGTH).find(|&cycle| repeats(cycle) >= cycle.max(2));
            let (shown, folded) = cycle.map_or((1, 0), |cycle| (cycle, repeats(cycle)));
            calls[..shown].iter().for_each(|call| self.add_call(call));
            if folded > 0 {
                let what = if shown == 1 { "that call".to_owned() } else { format!("those {shown}") };
                self.add_line(&format!("... {folded} more like {what} ..."));
            }
            calls = &calls[shown + folded..];
        }
        if let Some(line) = callers.library_line('\'') {
            self.add_line(&line);
        }
    }

    fn add_call(&mut self, caller: &Caller) {
        if let Some(line) = caller.omitted_calls_line() {
            self.add_line(&line);
        }
        let definition = Place::of(self.sources, caller.defined_at.span(0));
        let defined = definition.map(|place| format!(", defined at {}", place.file_and_line()));
        self.add_line(&(caller.describe('\'') + &defined.unwrap_or_default()));
        if caller.written_in.is_none() {
            self.add_source_once(&caller.place);
        }
    }
}
