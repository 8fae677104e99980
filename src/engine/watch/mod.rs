//! Watchers: observers that want to know what a run does, beyond its output. The engine tells them of
//! events, and knows none of them. In a plain run, each event costs one predictable branch.

mod call_history;
mod question;
mod watcher;

use std::rc::Rc;

pub use call_history::Link;
use call_history::{CallHistory, Listeners};
pub use question::{About, Anchor, NameUse, Question, Site, Subject, Topic};
pub use watcher::{Marked, Needs, OpenCall, View, Warning, Watcher};

use crate::engine::base::{Budget, Location, Outcome, Settings};
use crate::engine::macros::{Definition, Macros, SymbolId};
use crate::engine::origins::Passage;
use crate::engine::reader::Reader;
use crate::engine::writer::Writer;
use crate::host::Host;
use crate::profile::{Capacities, Measure, Original};

/// The watchers of a run, and what is recorded only for them.
pub struct Watch<'a> {
    /// The watchers that need to be told of each call come first.
    watchers: Vec<&'a mut dyn Watcher>,
    /// How many watchers need to be told of each call.
    call_watchers: usize,
    /// The events that at least one watcher asked for.
    needs: Needs,
    history: CallHistory,
    /// For each [`Measure`], the lowest limit of any real program that the run has not passed yet.
    next_limits: [usize; Measure::ALL.len()],
    capacities: Capacities,
    budget: Budget,
}

/// The other parts of the engine, which go into a watcher's [`View`].
pub struct WatchedParts<'p, 'a> {
    reader: &'p Reader<'a>,
    macros: &'p Macros,
    writer: &'p Writer<'a>,
    host: &'p Host,
}

impl<'p, 'a> WatchedParts<'p, 'a> {
    #[inline(always)]
    pub fn new(reader: &'p Reader<'a>, macros: &'p Macros, writer: &'p Writer<'a>, host: &'p Host) -> Self {
        WatchedParts { reader, macros, writer, host }
    }
}

impl<'a> Watch<'a> {
    pub(in crate::engine) fn new(
        mut watchers: Vec<&'a mut dyn Watcher>,
        settings: &Settings,
        budget: &Budget,
    ) -> Self {
        let needs = watchers.iter().fold(Needs::default(), |all, watcher| all | watcher.needs());
        watchers.sort_by_key(|watcher| !watcher.needs().calls);
        let capacities = settings.capacities;
        let first_limit = |measure| {
            if needs.questions { Original::next_limit(measure, 0, &capacities) } else { usize::MAX }
        };
        Watch {
            call_watchers: watchers.partition_point(|watcher| watcher.needs().calls),
            watchers,
            needs,
            history: CallHistory::new(budget.account()),
            next_limits: Measure::ALL.map(first_limit),
            capacities,
            budget: budget.clone(),
        }
    }

    /// Whether the run has any watcher.
    #[inline(always)]
    pub fn is_active(&self) -> bool {
        !self.watchers.is_empty()
    }

    #[inline(always)]
    pub fn needs(&self) -> Needs {
        self.needs
    }

    /// Calls `event` for each watcher, with a view of the run.
    #[inline(always)]
    pub(in crate::engine) fn tell(
        &mut self,
        WatchedParts { reader, macros, writer, host }: WatchedParts<'_, 'a>,
        mut event: impl FnMut(&mut dyn Watcher, &View) -> Outcome,
    ) -> Outcome {
        let view = View {
            history: &self.history,
            reader,
            syntax: reader.syntax(),
            sources: reader.sources(),
            macros,
            builtins: macros.builtins(),
            writer,
            host,
            budget: &self.budget,
        };
        self.watchers.iter_mut().try_for_each(|watcher| event(&mut **watcher, &view))
    }

    /// Returns an error, with its message, if a watcher wants the run to end.
    pub(in crate::engine) fn tell_that_time_passed(&mut self) -> Result<(), String> {
        self.watchers.iter_mut().try_for_each(|watcher| watcher.time_passed())
    }

    /// Whether `amount` passes the limit of some real program for the first time. Each limit counts only
    /// once, since the program that has it would stop there.
    #[inline(always)]
    pub(in crate::engine) fn passes_new_limit(&mut self, measure: Measure, amount: usize) -> bool {
        let limit = &mut self.next_limits[measure as usize];
        let is_passed = amount > *limit;
        if is_passed {
            *limit = Original::next_limit(measure, amount, &self.capacities);
        }
        is_passed
    }

    /// Whether some limit on this measure is still ahead, so that it is worth working out the amount.
    #[inline(always)]
    pub(in crate::engine) fn has_limit_ahead(&self, measure: Measure) -> bool {
        self.next_limits[measure as usize] < usize::MAX
    }
}

impl Listeners for [&mut dyn Watcher] {
    #[inline(always)]
    fn call_began(&mut self, call: &Link, budget: &Budget) -> Outcome {
        self.iter_mut().try_for_each(|watcher| watcher.call_began(call, budget))
    }

    #[inline(always)]
    fn call_ended(&mut self) {
        self.iter_mut().for_each(|watcher| watcher.call_ended());
    }

    fn calls_left_out(&mut self, indexes: &[usize]) {
        self.iter_mut().for_each(|watcher| watcher.calls_left_out(indexes));
    }
}

/// Keeping the call history. In a plain run it stays empty.
impl Watch<'_> {
    /// Adds a call whose name was just read.
    #[inline(always)]
    pub(in crate::engine) fn begin_call(
        &mut self,
        symbol: SymbolId,
        definition: &Definition,
        name: Passage,
        location: Location,
        reader: &Reader,
    ) -> Outcome {
        if !self.is_active() {
            return Ok(());
        }
        let (body, site) = (definition.body().map(|body| &**body), (location, name.first_span()));
        self.history.enter(symbol, body, site, reader, &mut self.watchers[..self.call_watchers])
    }

    /// Records that the innermost open call has all its arguments, and is about to push its expansion.
    #[inline(always)]
    pub(in crate::engine) fn begin_expansion(&mut self, reader: &Reader) {
        self.end_all_expansions();
        self.history.expand(reader, &mut self.watchers[..self.call_watchers]);
    }

    /// Removes the calls whose expansions have been read by the time that the input is down to `height`.
    #[inline(always)]
    pub(in crate::engine) fn end_expansions_above(&mut self, height: usize) {
        self.history.settle(height, &mut self.watchers[..self.call_watchers]);
    }

    /// Removes every call that began after the innermost open call, or every call if none is open.
    #[inline(always)]
    pub(in crate::engine) fn end_all_expansions(&mut self) {
        self.end_expansions_above(0);
    }

    /// Ends the expansions in the innermost of `files` open files, whose next chunk will reuse their heights.
    pub(in crate::engine) fn end_expansions_in_file(&mut self, files: usize) {
        self.history.end_expansions_in(files);
    }

    /// Records that `length` bytes were taken out of the input, just under `height`.
    pub(in crate::engine) fn remove_input(&mut self, height: usize, length: usize) {
        self.history.lower(height, length);
    }

    /// Returns how many bytes of the innermost expansion are unread, if a watcher must know when it ends.
    #[inline(always)]
    pub(in crate::engine) fn rest_of_expansion(&mut self, reader: &Reader) -> Option<usize> {
        if !self.needs.calls && !self.needs.output {
            return None;
        }
        self.end_expansions_above(reader.height().saturating_sub(1));
        reader.height().checked_sub(self.history.floor())
    }

    /// Returns how many calls are open, or 0 in a plain run.
    pub(in crate::engine) fn open_calls(&self) -> usize {
        self.history.open_calls()
    }

    /// Returns the symbols that watchers may still look up by id, or `None` if they may look up any.
    pub(in crate::engine) fn symbols_in_use(&self) -> Option<impl Iterator<Item = SymbolId>> {
        (!self.needs.calls).then(|| self.history.links().iter().map(|link| link.symbol))
    }

    /// Whether an open call uses the top definition of a macro, or with `includes_shadowed` any of its
    /// definitions.
    pub fn is_being_called(&self, macros: &Macros, symbol: SymbolId, includes_shadowed: bool) -> bool {
        // An open call holds a reference to its body, beside that of the symbol.
        let is_held =
            |definition: &Definition| definition.body().is_some_and(|body| Rc::strong_count(body) > 1);
        let entry = &macros[symbol];
        (is_held(entry.definition()) || includes_shadowed && entry.shadowed().iter().any(is_held))
            && self.history.links().iter().rev().any(|link| link.is_open() && link.symbol == symbol)
    }
}
