//! The call history in the form in which reports show it.

use crate::engine::{Location, Span, View};

/// One of the calls that led to a place in the input.
#[derive(Clone, Debug)]
pub struct Caller {
    /// The index of the call in the call history. It is valid only until the history changes.
    pub index: usize,
    /// The name of the macro.
    pub name: Vec<u8>,
    /// True if the call's arguments were being read, and false if its expansion was.
    pub is_open: bool,
    /// The location of the call.
    pub location: Location,
    /// The name of the file that `location` is in.
    pub file: Vec<u8>,
    /// Where the macro was defined, if that is known.
    pub definition: Option<Location>,
    /// How many calls are omitted between this one and the next inner call of the report.
    pub left_out: u64,
    /// Whether `left_out` is exact. If not, it is an upper bound.
    is_count_exact: bool,
}

impl Caller {
    /// Returns a line that says how many calls are omitted inside this one, or `None` if none are.
    pub fn omitted_calls_line(&self) -> Option<String> {
        let bound = if self.is_count_exact { "" } else { "at most " };
        let plural = if self.left_out == 1 { "" } else { "s" };
        (self.left_out > 0).then(|| format!("... {bound}{} more call{plural} ...", self.left_out))
    }

    /// Returns which part of the call was being read: `"arguments"` or `"expansion"`.
    pub fn part(&self) -> &'static str {
        if self.is_open { "arguments" } else { "expansion" }
    }
}

/// Returns the calls in the call history, innermost first, without the `skip` innermost ones. The middle of
/// a long history is omitted.
pub fn callers(view: &View, skip: usize) -> Vec<Caller> {
    const SHOWN_AT_EACH_END: usize = 8;
    let links = view.history.links();
    let links = &links[..links.len().saturating_sub(skip)];
    let outer = 0..links.len().min(SHOWN_AT_EACH_END);
    let inner = links.len().saturating_sub(SHOWN_AT_EACH_END).max(outer.end)..links.len();
    // The depth of the call that was handled last, and whether that depth is exact.
    let mut inside = links.last().map_or((0, true), |last| (last.inner_depth + 1, last.is_depth_exact));
    let caller = |index: usize| {
        let link = &links[index];
        let (inner_depth, is_count_exact) = std::mem::replace(&mut inside, (link.depth, link.is_depth_exact));
        Caller {
            index,
            left_out: inner_depth - link.depth - 1,
            is_count_exact,
            name: view.macros[link.symbol].name().to_vec(),
            is_open: link.is_open(),
            location: link.location,
            file: file_name(view, link.location).to_vec(),
            definition: (link.origin != Span::NOWHERE)
                .then_some(Location { file: link.origin.file, line: link.origin.first }),
        }
    };
    outer.chain(inner).rev().map(caller).collect()
}

/// Returns the name of the file that `location` is in, or `command line` if it is in no file.
pub fn file_name<'v>(view: &View<'v, '_>, location: Location) -> &'v [u8] {
    if location == Location::NOWHERE { b"command line" } else { view.sources.name(location.file) }
}
