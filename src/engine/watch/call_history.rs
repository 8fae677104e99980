//! The call history: the chain of calls that led to the text being read.
//!
//! A call is added when its name is read. The call may be removed once its expansion has been read and the
//! calls that began in that expansion have been removed. That is checked only when the history is needed:
//! at the next call, and before an event. An expansion has been read when the input height is below the
//! call's *floor*: the height that the expansion was pushed onto.
//!
//! A long chain keeps its two ends and its open calls. Each run of calls between those is left out, and the
//! call just outside the run stands for it.

use std::ops::Range;

use crate::engine::base::{Budget, Charge, Location, Outcome};
use crate::engine::macros::{Body, SymbolId};
use crate::engine::origins::{Origin, Span};
use crate::engine::reader::Reader;

/// The `floor` of a call whose arguments are being read.
const OPEN: usize = 0;
/// The `floor` of a call whose expansion is known to have been read.
const FINISHED: usize = usize::MAX;
/// How many calls are kept at each end of a long chain.
const KEPT_AT_EACH_END: usize = 1024;

/// Receives each change to the history. The methods of the same names in `Watcher` describe them.
pub trait Listeners {
    fn call_began(&mut self, call: &Link, budget: &Budget) -> Outcome;
    fn call_ended(&mut self);
    fn calls_left_out(&mut self, indexes: &[usize]);
}

/// One call in the chain.
#[derive(Clone)]
pub struct Link {
    /// The input height just before the expansion was pushed, or [`OPEN`] or [`FINISHED`].
    floor: usize,
    /// The number of the call among all calls of the run, which identifies it.
    pub number: u64,
    /// How many input files were open when the name was read, or later when the expansion was pushed.
    pub files: u32,
    pub symbol: SymbolId,
    pub location: Location,
    /// Whether the macro is defined as text, and not as a builtin.
    pub is_text: bool,
    /// The origin of the name by which the macro was called.
    pub name: Span,
    /// Where the macro's name was written in its definition. This is unknown for a builtin.
    pub defined_at: Origin,
    /// How many calls lead to this call, including the calls that were left out.
    pub depth: u64,
    /// The depth of the innermost left-out call that this link stands for, or `depth` if there is none.
    pub inner_depth: u64,
    /// Whether the depths are exact. If `false`, some of the calls that were left out may have ended.
    pub is_depth_exact: bool,
}

impl Link {
    /// Returns whether the call's arguments are still being read.
    pub fn is_open(&self) -> bool {
        self.floor == OPEN
    }

    /// Returns whether this is the same call as `earlier`, and a report would show it in the same way.
    pub fn is_unchanged_from(&self, earlier: &Link) -> bool {
        let facts = |link: &Link| (link.number, link.is_open(), link.inner_depth, link.is_depth_exact);
        facts(self) == facts(earlier)
    }
}

pub struct CallHistory {
    links: Vec<Link>,
    /// How many calls have been added.
    added: u64,
    /// The number of open calls in `links`.
    open: usize,
    /// The number of links above which the middle of the chain is next left out.
    max_length: usize,
    charge: Charge,
}

impl CallHistory {
    pub fn new(charge: Charge) -> CallHistory {
        CallHistory { links: Vec::new(), added: 0, open: 0, max_length: 4 * KEPT_AT_EACH_END, charge }
    }

    /// Returns the calls, outermost first.
    #[inline(always)]
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    pub fn open_calls(&self) -> usize {
        self.open
    }

    /// Returns the input height at which the innermost expansion ends.
    pub fn floor(&self) -> usize {
        self.links.last().map_or(0, |link| link.floor)
    }

    /// Adds a call whose name was just read, and has the origin `name`. `body` is `None` for a macro that is not text.
    #[inline(always)]
    pub fn enter(
        &mut self,
        symbol: SymbolId,
        body: Option<&Body>,
        (location, name): (Location, Span),
        reader: &Reader,
        listeners: &mut (impl Listeners + ?Sized),
    ) -> Outcome {
        self.settle(reader.height(), listeners);
        let (depth, is_depth_exact) =
            self.links.last().map_or((0, true), |outer| (outer.inner_depth + 1, outer.is_depth_exact));
        let link = Link {
            floor: OPEN,
            number: self.added,
            files: reader.files().len() as u32,
            symbol,
            location,
            is_text: body.is_some(),
            name,
            defined_at: body.map_or(Origin::UNKNOWN, Body::defined_at),
            depth,
            inner_depth: depth,
            is_depth_exact,
        };
        self.charge.push(&mut self.links, link)?;
        self.open += 1;
        self.added += 1;
        listeners.call_began(&self.links[self.links.len() - 1], self.charge.budget())
    }

    /// Notes that the innermost call, which is open, is about to push its expansion.
    #[inline(always)]
    pub fn expand(&mut self, reader: &Reader, listeners: &mut (impl Listeners + ?Sized)) {
        if let Some(link) = self.links.last_mut() {
            (link.floor, link.files) = (reader.height(), reader.files().len() as u32);
            self.open -= 1;
        }
        self.shorten(reader.height(), listeners);
    }

    /// Removes the innermost calls whose expansions end above `height`. A height of 0 removes every call
    /// after the innermost open call.
    #[inline(always)]
    pub fn settle(&mut self, height: usize, listeners: &mut (impl Listeners + ?Sized)) {
        while self.links.pop_if(|link| link.floor > height).is_some() {
            listeners.call_ended();
            if let Some(last) = self.links.last_mut() {
                last.is_depth_exact &= last.inner_depth == last.depth;
            }
        }
    }

    /// Marks as read the expansions that were pushed with at least `files` files open. This is needed
    /// before a new chunk of the innermost file reuses the input heights of the previous chunk.
    pub fn end_expansions_in(&mut self, files: usize) {
        let expansions = self.links.iter_mut().rev().filter(|link| !link.is_open());
        expansions.take_while(|link| link.files as usize >= files).for_each(|link| link.floor = FINISHED);
    }

    /// Lowers the floors at or above `height`, because `distance` bytes were removed from the input just
    /// below that height.
    pub fn lower(&mut self, height: usize, distance: usize) {
        let above = self.links.iter_mut().filter(|link| (height..FINISHED).contains(&link.floor));
        above.for_each(|link| link.floor -= distance);
    }

    /// Leaves out the middle of the chain if the chain is too long. The middle of a run of tail calls is
    /// left out much earlier, so that loops do not crowd out the other calls.
    #[inline(always)]
    fn shorten(&mut self, height: usize, listeners: &mut (impl Listeners + ?Sized)) {
        const KEPT: usize = 16;
        let length = self.links.len();
        if length >= 6 * KEPT
            && self.links[length - 5 * KEPT].floor >= height
            && self.links[length - 5 * KEPT..].iter().all(|link| link.floor >= height)
        {
            self.leave_out(length - 4 * KEPT..length - KEPT, listeners);
        } else if length > self.max_length {
            self.leave_out(KEPT_AT_EACH_END..length - KEPT_AT_EACH_END, listeners);
            self.max_length = (2 * self.links.len()).max(4 * KEPT_AT_EACH_END);
        }
    }

    /// Removes from `middle` each call that is not open and follows another such call. The outer call then
    /// stands for the removed one.
    fn leave_out(&mut self, middle: Range<usize>, listeners: &mut (impl Listeners + ?Sized)) {
        let (mut kept, mut left_out) = (middle.start, Vec::new());
        for index in middle.clone() {
            let (before, rest) = self.links.split_at_mut(index);
            let (outer, link) = (&mut before[kept - 1], &rest[0]);
            if outer.is_open() || link.is_open() {
                self.links.swap(kept, index);
                kept += 1;
            } else {
                (outer.floor, outer.inner_depth) = (outer.floor.min(link.floor), link.inner_depth);
                outer.is_depth_exact &= link.is_depth_exact;
                left_out.push(index);
            }
        }
        self.links.drain(kept..middle.end);
        listeners.calls_left_out(&left_out);
    }
}
