//! Chooses which calls of a chain a report shows.

use super::{Chain, Frame};
use crate::analysis::place::{Owner, Place, Predefined};
use crate::engine::{Origin, Sources};
use crate::text::{counted, excerpt};

/// How many calls are shown at each end of a long chain.
const SHOWN_AT_EACH_END: usize = 8;
/// How many names the line for the calls in libraries has.
const MAX_LIBRARY_NAMES: usize = 3;

/// How much of a chain a report shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// The two ends of the calls that the user wrote, and one line for the calls that are written in libraries.
    UserCalls,
    /// The two ends of the chain.
    Ends,
    /// Every call that was kept.
    All,
}

/// The calls that a report shows of one chain.
#[derive(Clone, Debug, Default)]
pub struct Callers {
    /// The calls that have a line each, innermost first.
    pub shown: Vec<Caller>,
    in_libraries: LibraryCalls,
}

/// One of the calls that led to a place in the input.
#[derive(Clone, Debug)]
pub struct Caller {
    /// The number of the call among all calls of the run.
    pub number: u64,
    /// The name of the macro.
    pub name: Vec<u8>,
    /// True if the call's arguments were being read, and false if its expansion was.
    pub is_open: bool,
    /// The start of each argument, in parentheses, if the arguments were recorded.
    pub arguments: Option<String>,
    /// Where the call is written. For a call that is written in no file, `place` is the line of the outermost call.
    pub place: Place,
    /// The macro in which the call is written, if that comes from a frozen file or an option.
    pub written_in: Option<Predefined>,
    /// Where the macro's name was written in its definition.
    pub defined_at: Origin,
    /// The calls that are omitted between this call and the next inner one of the report.
    pub left_out: Count,
}

/// A number of calls.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Count {
    pub calls: u64,
    is_upper_bound: bool,
}

/// The calls that are written in installed or frozen libraries.
#[derive(Clone, Debug, Default)]
struct LibraryCalls {
    count: Count,
    /// The names of the innermost few macros.
    names: Vec<Vec<u8>>,
}

impl Count {
    fn add(&mut self, calls: u64, is_upper_bound: bool) {
        self.calls += calls;
        self.is_upper_bound |= is_upper_bound;
    }

    /// Returns words such as "3 more calls".
    fn describe(self) -> String {
        format!("{}{}", if self.is_upper_bound { "at most " } else { "" }, counted(self.calls, "more call"))
    }
}

impl Chain {
    /// Returns the calls that a report shows of this chain.
    pub fn callers(&self, sources: &Sources, detail: Detail) -> Callers {
        let is_in_library = |frame: &Frame| Owner::of(sources, frame.link.name.start) == Owner::Library;
        let folds = detail == Detail::UserCalls && !self.frames().all(is_in_library);
        let (mut kept, mut in_libraries) = (Vec::new(), LibraryCalls::default());
        for (frame, left_out) in self.frames_with_gaps() {
            if folds && is_in_library(frame) {
                // The user may have written some of the calls that the history has left out.
                in_libraries.count.add(1 + left_out.calls, left_out.calls > 0);
                if in_libraries.names.len() < MAX_LIBRARY_NAMES
                    && !in_libraries.names.contains(&frame.name.to_vec())
                {
                    in_libraries.names.push(frame.name.to_vec());
                }
            } else {
                kept.push((frame, left_out));
            }
        }
        if detail != Detail::All && kept.len() > 2 * SHOWN_AT_EACH_END {
            let middle: Vec<_> = kept.drain(SHOWN_AT_EACH_END..kept.len() - SHOWN_AT_EACH_END).collect();
            for (_, left_out) in middle {
                kept[SHOWN_AT_EACH_END].1.add(1 + left_out.calls, left_out.is_upper_bound);
            }
        }
        let shown = kept.into_iter().map(|(frame, left_out)| Caller::new(sources, frame, left_out)).collect();
        Callers { shown, in_libraries }
    }

    /// Returns each frame, with the calls between it and the next inner frame that the chain does not have.
    fn frames_with_gaps(&self) -> impl Iterator<Item = (&Frame, Count)> {
        let mut inner =
            self.frames().next().map(|first| (first.link.inner_depth + 1, first.link.is_depth_exact));
        self.frames().filter_map(move |frame| {
            let (inner_depth, is_exact) = inner.replace((frame.link.depth, frame.link.is_depth_exact))?;
            let calls = inner_depth - frame.link.depth - 1;
            Some((frame, Count { calls, is_upper_bound: calls > 0 && !is_exact }))
        })
    }
}

impl Callers {
    /// Returns the line that stands for the calls in libraries, if there are any. Each name in it ends in
    /// `closing_quote`.
    pub fn library_line(&self, closing_quote: char) -> Option<String> {
        let LibraryCalls { count, names } = &self.in_libraries;
        let names: Vec<_> = names.iter().map(|name| format!("`{}{closing_quote}", excerpt(name))).collect();
        let more = if count.calls > names.len() as u64 { ", ..." } else { "" };
        (count.calls > 0).then(|| {
            format!(
                "and {} inside libraries ({}{more}); --show-all lists them",
                count.describe(),
                names.join(", ")
            )
        })
    }
}

impl Caller {
    fn new(sources: &Sources, Frame { link, name, arguments, .. }: &Frame, left_out: Count) -> Caller {
        Caller {
            number: link.number,
            name: name.to_vec(),
            is_open: link.is_open(),
            arguments: arguments.show(),
            place: Place::of_or_line(sources, link.name, link.location),
            written_in: Predefined::of(sources, link.name),
            defined_at: link.defined_at,
            left_out,
        }
    }

    /// Returns a line that says how many calls are omitted inside this one, or `None` if none are.
    pub fn omitted_calls_line(&self) -> Option<String> {
        (self.left_out.calls > 0).then(|| format!("... {} ...", self.left_out.describe()))
    }

    /// Returns which part of the call was being read: `"arguments"` or `"expansion"`.
    pub fn part(&self) -> &'static str {
        if self.is_open { "arguments" } else { "expansion" }
    }

    /// Returns words such as "in the expansion of `NAME`, called at FILE:LINE:COLUMN". Each name in them ends in
    /// `closing_quote`.
    pub fn describe(&self, closing_quote: char) -> String {
        let arguments =
            self.arguments.as_ref().map(|arguments| format!(" with {arguments}")).unwrap_or_default();
        let written = match &self.written_in {
            Some(predefined) => format!("by {}", predefined.describe(closing_quote)),
            None => format!("at {}", self.place.describe()),
        };
        format!(
            "in the {} of `{}{closing_quote}{arguments}, called {written}",
            self.part(),
            excerpt(&self.name)
        )
    }

    /// Whether this is another call at the same place as `inner`, with no call omitted after `inner`.
    pub fn repeats(&self, inner: &Caller) -> bool {
        (&self.name, self.is_open, self.left_out.calls) == (&inner.name, inner.is_open, 0)
            && (self.place.file_number, self.place.start) == (inner.place.file_number, inner.place.start)
            && self.written_in == inner.written_in
    }
}
