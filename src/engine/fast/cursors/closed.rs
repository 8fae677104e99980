//! A call whose arguments are complete, and the shortest way from there to its expansion.

use std::rc::Rc;
use std::{ptr, slice};

use super::Cursors;
use super::planned::{copy_block, copy_up};
use crate::engine::arguments::Args;
use crate::engine::base::{BLOCK, Location, Outcome};
use crate::engine::calls::{Expander, Frame};
use crate::engine::fast::likely;
use crate::engine::input::Fence;
use crate::engine::macros::{Body, Parameter};
use crate::engine::state::Engine;

impl<'c, 'a, B> Cursors<'c, 'a, B> {
    /// Closes the innermost call, if it is not special, has only text, and there is room to.
    #[inline(always)]
    pub fn close(&mut self) -> Option<Closed<'_, 'c, 'a, B>> {
        // SAFETY: the frames before the cursor are live.
        let frame = (!self.is_outside_calls()).then(|| unsafe { &*self.frame.sub(1) })?;
        let is_plain =
            frame.builtin != Frame::SPECIAL && frame.first_embed == self.expander.stack.embed_count();
        if !(likely(is_plain) && self.has_arena_room() && self.has_bounds_room(1)) {
            return None;
        }
        self.cut(0);
        Some(Closed {
            first_bound: self.bounds.wrapping_add(frame.first_slot),
            frame: self.frame.wrapping_sub(1),
            cursors: self,
        })
    }

    /// The slots from a bound on, as arguments.
    ///
    /// # Safety
    ///
    /// There must be one that has been ended. They must not be used once anything is written to the stack.
    #[inline(always)]
    pub(super) unsafe fn arguments_from<'u>(&self, first_bound: *mut usize, location: Location) -> Args<'u> {
        // SAFETY: these are the arena and written bounds.
        let (text, bounds) = unsafe {
            (
                slice::from_raw_parts(self.arena, self.last_top.addr() + BLOCK - self.arena.addr()),
                slice::from_raw_parts(first_bound, self.bound.offset_from_unsigned(first_bound)),
            )
        };
        Args::new(text, bounds, 0, &[], location, true)
    }

    /// Copies the `length` bytes before `end` to just before `at` in the input, in whole blocks.
    ///
    /// # Safety
    ///
    /// Those blocks must be readable, and one even if `length` is 0. `at` must be in the input.
    #[inline(always)]
    pub(super) unsafe fn copy_down(&self, at: *mut u8, end: *const u8, length: usize) -> Option<*mut u8> {
        if !likely(at.addr() - self.buffer.addr() >= BLOCK + length) {
            return None;
        }
        // SAFETY: the caller vouches for the source, and the test above for the destination.
        unsafe {
            ptr::copy_nonoverlapping(end.sub(BLOCK), at.sub(BLOCK), BLOCK);
            let mut done = BLOCK;
            while !likely(done >= length) {
                done += BLOCK;
                copy_block(end.sub(done), at.sub(done));
            }
            Some(at.sub(length))
        }
    }
}

/// The innermost call, with all its slots cut.
pub struct Closed<'x, 'c, 'a, B> {
    cursors: &'x mut Cursors<'c, 'a, B>,
    frame: *mut Frame,
    first_bound: *mut usize,
}

impl<'a, B> Closed<'_, '_, 'a, B> {
    #[inline(always)]
    pub fn frame(&self) -> &Frame {
        // SAFETY: it stays live until `discard`.
        unsafe { &*self.frame }
    }

    #[inline(always)]
    pub fn engine(&self) -> &Engine<'a> {
        self.cursors.engine()
    }

    #[inline(always)]
    pub fn is_outermost(&self) -> bool {
        self.frame == self.cursors.frames
    }

    #[inline(always)]
    pub fn arguments(&self) -> Args<'_> {
        // SAFETY: the borrow keeps the call as it is.
        unsafe { self.cursors.arguments_from(self.first_bound, self.frame().location) }
    }

    /// Hands the call to the engine.
    #[inline(always)]
    pub fn with_engine<T>(&mut self, action: impl FnOnce(&mut Engine<'a>, &mut B, &Frame, &Args) -> T) -> T {
        // SAFETY: the engine cannot reach the stack.
        let (args, frame) =
            unsafe { (self.cursors.arguments_from(self.first_bound, self.frame().location), &*self.frame) };
        let cursors = &mut *self.cursors;
        cursors.store_input();
        let Expander { engine, builtins, .. } = cursors.expander;
        let result = action(engine, builtins, frame, &args);
        cursors.load_input();
        result
    }

    /// Whether the input is in text from the location of the call. The expansion can simply be written there.
    #[inline(always)]
    fn is_in_place(&self) -> bool {
        self.cursors.is_in_text() && self.engine().input.text_location() == self.frame().location
    }

    /// Pushes the expansion of a body that has only numbered parameters, if that is simple here.
    #[inline(always)]
    pub fn push_body(&mut self) -> Option<()> {
        let (cursors, frame) = (&*self.cursors, self.frame());
        let body = frame.body.as_ref().filter(|_| self.is_in_place())?;
        let (pieces, (padded, whole)) = (body.numbered_pieces()?, body.source());
        if pieces.is_empty() {
            // SAFETY: a body has a block before its end, and before every earlier block of its text.
            self.cursors.at = unsafe {
                cursors.copy_down(cursors.at, padded.as_ptr().add(whole.end), whole.end - whole.start)
            }?;
            return Some(());
        }
        let mut at = cursors.at;
        let slots = (cursors.bound.addr() - self.first_bound.addr()) / size_of::<usize>() - 1;
        for piece in pieces.iter().rev() {
            if let Parameter::Number(index) = piece.parameter
                && (index as usize) < slots
            {
                let end = self.first_bound.wrapping_add(index as usize + 1);
                // SAFETY: these two bounds are written and in order, and no slot starts in the
                // first block of the arena.
                at = unsafe { cursors.copy_down(at, cursors.arena.add(*end), *end - *end.sub(1)) }?;
            }
            let range = piece.range();
            // SAFETY: a piece lies in its body, after a block of padding.
            at = unsafe { cursors.copy_down(at, padded.as_ptr().add(range.end), range.end - range.start) }?;
        }
        self.cursors.at = at;
        Some(())
    }

    /// That of all its slots.
    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        // SAFETY: its first bound is written, and the arena from there to the top.
        unsafe {
            let start = self.cursors.arena.add(*self.first_bound);
            slice::from_raw_parts(start, self.cursors.top.offset_from_unsigned(start))
        }
    }

    /// Copies that text to `start` in another, and writes where each slot starts there.
    ///
    /// # Safety
    ///
    /// Both must have room, and the text a block more.
    #[inline(always)]
    pub unsafe fn save(&self, text: *mut u8, start: usize, mut bounds: *mut u16) {
        // SAFETY: the caller vouches for the destinations, and the arena has a block to spare.
        unsafe {
            copy_up(self.text().as_ptr(), text.add(start), self.text().len());
            let (mut bound, distance) = (self.first_bound, start.wrapping_sub(*self.first_bound));
            while bound.add(1) < self.cursors.bound {
                // It is volatile, or the compiler spends more on setting up a fast loop than the loop takes.
                bounds.write_volatile((*bound).wrapping_add(distance) as u16);
                (bound, bounds) = (bound.add(1), bounds.add(1));
            }
        }
    }

    /// Pushes a fence in place of the expansion.
    #[inline(always)]
    pub fn push_fence(&mut self) -> Outcome<Fence> {
        let (location, is_in_place, cursors) =
            (self.frame().location, self.is_in_place(), &mut *self.cursors);
        if likely(is_in_place) && cursors.can_push(1) {
            cursors.at = cursors.at.wrapping_sub(1);
        } else {
            cursors.with_engine(|engine| {
                engine.input.begin(location).and_then(|()| engine.input.push_byte(0))
            })?;
        }
        Ok(cursors.raise_fence())
    }

    /// The call must be discarded next.
    #[inline(always)]
    pub fn take_body(&mut self) -> Option<Rc<Body>> {
        // SAFETY: the frame is live, and only reached through this.
        unsafe { (*self.frame).body.take() }
    }

    /// Leaves the call as it was before it was closed.
    #[inline(always)]
    pub fn reopen(self) {
        self.cursors.bound = self.cursors.bound.wrapping_sub(1);
    }

    /// Drops the call with its text.
    #[inline(always)]
    pub fn discard(self) {
        let cursors = self.cursors;
        (cursors.frame, cursors.bound) = (self.frame, self.first_bound);
        // SAFETY: the bound is written, and the frame is live and now beyond its cursor.
        unsafe {
            cursors.top = cursors.arena.add(*self.first_bound);
            *cursors.argument() = (*self.frame).outer;
            ptr::drop_in_place(&raw mut (*self.frame).body);
        }
    }
}
