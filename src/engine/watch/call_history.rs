//! The chain of calls that led to the text being read.
//!
//! A call joins at its name. It leaves once its expansion is read and the calls that began there
//! have left, which is only noticed at the next name. An expansion has been read when the input has
//! sunk below the height that it was pushed onto.
//!
//! A long chain keeps its two ends and its open calls. Each stretch between is left out, and the
//! call just outside it stands for it.

use std::ops::Range;

use crate::engine::base::{Block, Charge, Location, Outcome, Span, block};
use crate::engine::macros::SymbolId;
use crate::engine::reader::Reader;

/// The `floor` of a call whose arguments are being read.
const OPEN: usize = 0;
const FINISHED: usize = usize::MAX;
/// How many calls are kept at each end of a long chain.
const END: usize = 1024;

/// Receives each change to the history. The methods of the same names in `Watcher` describe them.
pub trait Listeners {
    fn call_began(&mut self, symbol: SymbolId, is_text: bool) -> Outcome;
    fn call_ended(&mut self);
    fn calls_left_out(&mut self, indexes: &[usize]);
}

/// One call in the chain.
pub struct Link {
    /// The height of the input under the expansion.
    floor: usize,
    /// The height of the input just after the name.
    pub height: usize,
    /// How many files were open.
    pub files: u32,
    pub symbol: SymbolId,
    pub location: Location,
    pub is_text: bool,
    /// Where the macro was defined.
    pub origin: Span,
    /// The input that followed the name.
    pub after: Block,
    /// How many calls lead to it, with those that are left out.
    pub depth: u64,
    /// That of the innermost call that it stands for.
    pub inner_depth: u64,
    /// If not, some of the calls that were left out may have ended.
    pub is_depth_exact: bool,
}

impl Link {
    /// Whether its arguments are being read, and not its expansion.
    pub fn is_open(&self) -> bool {
        self.floor == OPEN
    }

    /// How much of its expansion was unread when the input had this `height`, if any was.
    pub fn unread_at(&self, height: usize) -> Option<usize> {
        height.checked_sub(self.floor).filter(|&unread| unread > 0 && !self.is_open())
    }
}

pub struct CallHistory {
    links: Vec<Link>,
    open: usize,
    /// The length at which the middle is next left out.
    longest: usize,
    charge: Charge,
}

impl CallHistory {
    pub fn new(charge: Charge) -> CallHistory {
        CallHistory { links: Vec::new(), open: 0, longest: 4 * END, charge }
    }

    /// Outermost first.
    #[inline(always)]
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    pub fn open_calls(&self) -> usize {
        self.open
    }

    /// The height of the input at which the innermost expansion ends.
    pub fn floor(&self) -> usize {
        self.links.last().map_or(0, |link| link.floor)
    }

    /// Adds a call whose name was just read. `body` is the origin of a macro that is text.
    #[inline(always)]
    pub fn enter(
        &mut self,
        symbol: SymbolId,
        body: Option<Span>,
        location: Location,
        reader: &Reader,
        listeners: &mut (impl Listeners + ?Sized),
    ) -> Outcome {
        self.settle(reader.height(), listeners);
        let (depth, is_depth_exact) =
            self.links.last().map_or((0, true), |outer| (outer.inner_depth + 1, outer.is_depth_exact));
        let link = Link {
            floor: OPEN,
            height: reader.height(),
            files: reader.files().len() as u32,
            symbol,
            location,
            is_text: body.is_some(),
            origin: body.unwrap_or(Span::NOWHERE),
            after: *block(reader.buffered(), 0),
            depth,
            inner_depth: depth,
            is_depth_exact,
        };
        self.charge.push(&mut self.links, link)?;
        self.open += 1;
        listeners.call_began(symbol, body.is_some())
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

    /// Lets go of the expansions that end above `height`. With 0, that is all after the innermost open call.
    #[inline(always)]
    pub fn settle(&mut self, height: usize, listeners: &mut (impl Listeners + ?Sized)) {
        while self.links.pop_if(|link| link.floor > height).is_some() {
            listeners.call_ended();
            if let Some(last) = self.links.last_mut() {
                last.is_depth_exact &= last.inner_depth == last.depth;
            }
        }
    }

    /// A new chunk of the innermost of `files` files is about to reuse the heights of the old.
    pub fn end_expansions_in(&mut self, files: usize) {
        let expansions = self.links.iter_mut().rev().filter(|link| !link.is_open());
        expansions.take_while(|link| link.files as usize >= files).for_each(|link| link.floor = FINISHED);
    }

    /// `distance` bytes were taken out of the input, just under `height`.
    pub fn lower(&mut self, height: usize, distance: usize) {
        let above = self.links.iter_mut().filter(|link| (height..FINISHED).contains(&link.floor));
        above.for_each(|link| link.floor -= distance);
    }

    /// Leaves out the middle of a run of tail calls early, so that loops do not crowd out the rest.
    #[inline(always)]
    fn shorten(&mut self, height: usize, listeners: &mut (impl Listeners + ?Sized)) {
        const KEPT: usize = 16;
        let length = self.links.len();
        if length >= 6 * KEPT
            && self.links[length - 5 * KEPT].floor >= height
            && self.links[length - 5 * KEPT..].iter().all(|link| link.floor >= height)
        {
            self.leave_out(length - 4 * KEPT..length - KEPT, listeners);
        } else if length > self.longest {
            self.leave_out(END..length - END, listeners);
            self.longest = (2 * self.links.len()).max(4 * END);
        }
    }

    /// Of each run of expansions in `middle`, keeps only one to stand for the rest.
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
