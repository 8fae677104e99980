//! The chain of calls that led to a place, as reports show it.

use crate::engine::{Location, Span, View};

/// One call in a report.
#[derive(Clone, Debug)]
pub struct Caller {
    /// Its place in the history, while that lasts.
    pub index: usize,
    pub name: Vec<u8>,
    /// Its arguments were being read, not its expansion.
    pub is_open: bool,
    pub location: Location,
    /// The name of the file of `location`.
    pub file: Vec<u8>,
    /// Where the macro was defined, if that is known.
    pub definition: Option<Location>,
    /// How many calls just inside it are not in the report.
    pub left_out: u64,
    /// If not, there may be fewer.
    is_count_exact: bool,
}

impl Caller {
    /// The line that stands for the calls that are left out, if any are.
    pub fn gap(&self) -> Option<String> {
        let (bound, plural) =
            (if self.is_count_exact { "" } else { "at most " }, if self.left_out == 1 { "" } else { "s" });
        (self.left_out > 0).then(|| format!("... {bound}{} more call{plural} ...", self.left_out))
    }

    pub fn part(&self) -> &'static str {
        if self.is_open { "arguments" } else { "expansion" }
    }
}

/// The calls in the history but for the `skip` innermost. The innermost comes first, and the middle of
/// a long chain is left out.
pub fn callers(view: &View, skip: usize) -> Vec<Caller> {
    const SHOWN: usize = 8;
    let links = view.history.links();
    let links = &links[..links.len().saturating_sub(skip)];
    let outer = 0..links.len().min(SHOWN);
    let inner = links.len().saturating_sub(SHOWN).max(outer.end)..links.len();
    let mut inside = links.last().map_or((0, true), |last| (last.inner_depth + 1, last.is_depth_exact));
    let caller = |index: usize| {
        let link = &links[index];
        let (inner_depth, is_count_exact) = std::mem::replace(&mut inside, (link.depth, link.is_depth_exact));
        Caller {
            index,
            left_out: inner_depth - link.depth - 1,
            is_count_exact,
            name: view.symbols[link.symbol].name().to_vec(),
            is_open: link.is_open(),
            location: link.location,
            file: file_name(view, link.location).to_vec(),
            definition: (link.origin != Span::NOWHERE)
                .then_some(Location { file: link.origin.file, line: link.origin.first }),
        }
    };
    outer.chain(inner).rev().map(caller).collect()
}

pub fn file_name<'v>(view: &View<'v, '_>, location: Location) -> &'v [u8] {
    if location == Location::NOWHERE { b"command line" } else { view.sources.name(location.file) }
}
