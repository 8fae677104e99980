//! `--backtrace`: follows each warning and error with the calls that led to it, and their source lines.

use std::fmt::Write;

use super::callers::callers;
use crate::engine::{Location, Needs, View, Watcher};
use crate::text::{excerpt, printable};

pub struct Backtrace;

impl Watcher for Backtrace {
    fn needs(&self) -> Needs {
        Needs { source_text: true, ..Needs::default() }
    }

    fn explain(&mut self, view: &View, location: Location) -> String {
        let place = |at: Location| format!("{}:{}", printable(view.sources.name(at.file)), at.line);
        let mut shown = Vec::new();
        let mut source = |at: Location| {
            let line = view.sources.line(at);
            if line.is_empty() || shown.contains(&at) {
                return String::new();
            }
            shown.push(at);
            format!("  {:>5} | {}\n", at.line, printable(line[..line.len().min(200)].trim_ascii_end()))
        };
        let mut text = source(location);
        for caller in callers(view, 0) {
            text.extend(caller.gap().map(|gap| format!("  {gap}\n")));
            let (part, name, called) = (caller.part(), excerpt(&caller.name), place(caller.location));
            let defined =
                caller.definition.map(|at| format!(", defined at {}", place(at))).unwrap_or_default();
            let _ = writeln!(text, "  in the {part} of `{name}', called at {called}{defined}");
            text.extend([caller.location].into_iter().chain(caller.definition).map(&mut source));
        }
        text
    }
}
