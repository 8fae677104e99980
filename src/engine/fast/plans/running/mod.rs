//! The plans that have a fence in the input, with the arguments that they were called with.

mod starting;

use std::hint::select_unpredictable;
use std::ops::Range;
use std::ptr::{null, null_mut};
use std::rc::Rc;
use std::{mem, slice};

pub(super) use starting::only_text;

use super::{MOST_SLOTS, Op, Piece, Plan};
use crate::engine::base::{BLOCK, Block, Outcome};
use crate::engine::fast::cursors::Padded;
use crate::engine::fast::likely;
use crate::engine::input::Fence;
use crate::engine::macros::Body;
use crate::engine::state::Engine;

/// A running plan takes more memory than its text might, so a deep recursion is spelled out.
const DEEPEST: usize = 64;
/// The most that the arguments of all take.
pub(super) const SAVED: usize = 1 << 16;

/// It has room to write a whole row after the last slot.
type Bounds = [u16; 2 * (MOST_SLOTS + 1)];

/// A plan and its arguments.
pub(super) struct Running {
    /// One of the plan's ops, and whether the text of that has been added.
    pub next: *const Op,
    pub is_at_action: bool,
    /// Null in the one at the bottom, which only stands for there being none.
    plan: *const Plan,
    /// It keeps the plan alive.
    body: Option<Rc<Body>>,
    /// The most that it adds to the arena.
    pub room: usize,
    pub fence: Fence,
    /// The text of all saved arguments, and where each slot starts. Those that the call did not have are empty.
    text: *mut u8,
    bounds: *mut Bounds,
    count: u8,
}

/// The vectors are only reached through the pointers, and are never resized while a plan runs.
pub struct Plans {
    innermost: *mut Running,
    last: *mut Running,
    running: Vec<Running>,
    text: Vec<u8>,
    bounds: Vec<Bounds>,
    /// Empty. It is kept for its memory, which the room of a plan bounds.
    spelled: Vec<u8>,
}

impl Running {
    /// It must not be the one at the bottom.
    #[inline(always)]
    pub fn plan(&self) -> &Plan {
        // SAFETY: the body is held, and `update` leaves a running plan alone.
        unsafe { &*self.plan }
    }

    #[inline(always)]
    pub fn count(&self) -> u8 {
        self.count
    }

    /// The ranges lie in this, with a block before and a block after each.
    #[inline(always)]
    pub fn source(&self) -> *const u8 {
        self.text
    }

    #[inline(always)]
    pub fn range(&self, index: u8) -> Range<usize> {
        let index = usize::from(index) % (MOST_SLOTS + 1);
        // SAFETY: they are its own, and nothing writes there while it runs.
        let bounds = unsafe { &*self.bounds };
        bounds[index].into()..bounds[index + 1].into()
    }

    /// The texts of some pieces of its plan, each with whether it ends a slot.
    #[inline(always)]
    pub fn texts(&self, pieces: Range<usize>) -> impl Iterator<Item = (Padded, bool)> {
        /// Each number in two bytes, and a block after the last.
        static COUNTS: &[u8; 2 * MOST_SLOTS + BLOCK] =
            b"0 1 2 3 4 5 6 7 8 9 1011121314                                ";
        let (own, saved, count) = (self.plan().text.as_ptr(), self.source(), usize::from(self.count));
        // SAFETY: as in `range`. And each range of pieces was made for this plan.
        let (bounds, pieces) = unsafe { (&*self.bounds, self.plan().pieces.get_unchecked(pieces)) };
        pieces.iter().map(
            #[inline(always)]
            move |piece| {
                let text = if likely(piece.argument != Piece::COUNT) {
                    // One of the two is empty.
                    let index = usize::from(piece.argument) % (MOST_SLOTS + 1);
                    let (start, end) = (usize::from(bounds[index]), usize::from(bounds[index + 1]));
                    let places = (own.wrapping_add(piece.start.into()), saved.wrapping_add(start));
                    let place = select_unpredictable(piece.argument == Piece::TEXT, places.0, places.1);
                    Padded { start: place, length: usize::from(piece.length) + (end - start) }
                } else {
                    Padded {
                        start: COUNTS.as_ptr().wrapping_add(2 * count),
                        length: 1 + usize::from(count > 9),
                    }
                };
                (text, piece.ends_slot)
            },
        )
    }

    /// Makes the slots from `first` on empty, at `end`.
    ///
    /// # Safety
    ///
    /// It must not be running, and `first` must be at most `MOST_SLOTS`.
    #[inline(always)]
    unsafe fn end_slots(&mut self, first: usize, end: usize) {
        let row = [end as u16; MOST_SLOTS + 1];
        // SAFETY: the bounds have room for that.
        unsafe {
            self.bounds.cast::<u16>().add(first).cast::<[u16; MOST_SLOTS + 1]>().write(row);
            (*self.bounds)[MOST_SLOTS + 1] = end as u16;
        }
    }

    /// The block that an argument starts.
    #[inline(always)]
    pub fn block_of(&self, index: u8) -> &Block {
        // SAFETY: the text has a block to spare after each.
        unsafe { &*self.text.add(self.range(index).start).cast() }
    }

    #[inline(always)]
    pub fn get(&self, index: u8) -> &[u8] {
        let Range { start, end } = self.range(index);
        // SAFETY: the bounds are in order and in the text, and nothing writes there while this runs.
        unsafe { slice::from_raw_parts(self.text.add(start), end - start) }
    }
}

impl Plans {
    pub fn new() -> Plans {
        let mut plans = Plans {
            innermost: null_mut(),
            last: null_mut(),
            running: Vec::new(),
            text: Vec::new(),
            bounds: Vec::new(),
            spelled: Vec::new(),
        };
        plans.allocate(0, 0);
        plans
    }

    fn allocate(&mut self, deepest: usize, bytes: usize) {
        self.text = vec![0; bytes];
        self.bounds = vec![[BLOCK as u16; _]; deepest + 1];
        let (text, bounds) = (self.text.as_mut_ptr(), self.bounds.as_mut_ptr());
        let idle = |index| Running {
            next: null(),
            is_at_action: false,
            plan: null(),
            body: None,
            room: 0,
            fence: Fence::default(),
            text,
            bounds: bounds.wrapping_add(index),
            count: 0,
        };
        self.running = (0..=deepest).map(idle).collect();
        self.innermost = self.running.as_mut_ptr();
        self.last = self.innermost.wrapping_add(deepest);
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.innermost().is_none()
    }

    #[inline(always)]
    pub(super) fn innermost(&self) -> Option<&Running> {
        // SAFETY: it points into the vector.
        Some(unsafe { &*self.innermost }).filter(|running| !running.plan.is_null())
    }

    /// What the innermost needs in the arena.
    pub fn room(&self) -> usize {
        self.innermost().map_or(0, |running| running.room)
    }

    /// Notes where the innermost has got to.
    #[inline(always)]
    pub(super) fn pause(&mut self, next: *const Op) {
        // SAFETY: it points into the vector.
        unsafe { (*self.innermost).next = next };
    }

    /// The same between the text and the action of an op. It must be given up next.
    #[inline(always)]
    pub(super) fn stop_at(&mut self, op: *const Op) {
        // SAFETY: it points into the vector.
        unsafe { ((*self.innermost).next, (*self.innermost).is_at_action) = (op, true) };
    }

    /// Drops the innermost.
    ///
    /// # Safety
    ///
    /// There must be one.
    #[inline(always)]
    pub(super) unsafe fn pop(&mut self) {
        let running = self.innermost;
        self.innermost = running.wrapping_sub(1);
        // SAFETY: it points into the vector, and so does the one under it.
        unsafe { (*running).body = None };
    }

    /// Gives up all plans, so that there is room for one whose arguments have this `length`.
    #[cold]
    fn make_room(&mut self, length: usize, engine: &mut Engine) -> Outcome {
        self.give_up_all(engine)?;
        // Each input file starts anew, and most are short.
        let bytes = (2 * (self.text.len() + length) + 2048).min(SAVED);
        if bytes > self.text.len() {
            self.allocate((bytes / 128).min(DEEPEST), bytes);
        }
        Ok(())
    }

    /// Spells out the rest of the innermost plan, in place of its fence.
    #[inline(never)]
    pub fn give_up(&mut self, engine: &mut Engine) -> Outcome {
        let mut rest = mem::take(&mut self.spelled);
        let Some(running) = self.innermost() else { return Ok(()) };
        let plan = running.plan();
        let index = (running.next.addr() - plan.ops.as_ptr().addr()) / size_of::<Op>();
        let mut next = Some((index, usize::from(running.is_at_action)));
        while let Some((op, stage)) = next {
            let place = plan.places[op];
            let part = &plan.parts[usize::from(place.part)];
            plan.spell(place.offsets[stage].into()..part.end, running, &mut rest);
            next = part.then.map(|op| (op, 0));
        }
        engine.input.replace_fence(running.fence, &rest)?;
        rest.clear();
        self.spelled = rest;
        // SAFETY: there is one.
        unsafe {
            (*self.innermost).is_at_action = false;
            self.pop();
        }
        Ok(())
    }

    pub fn give_up_all(&mut self, engine: &mut Engine) -> Outcome {
        while !self.is_empty() {
            self.give_up(engine)?;
        }
        Ok(())
    }
}
