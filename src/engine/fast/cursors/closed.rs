//! A call whose arguments are complete, and the shortest way from there to its expansion.

use std::{ptr, slice};

use super::Cursors;
use crate::engine::arguments::Args;
use crate::engine::base::BLOCK;
use crate::engine::calls::{Expander, Frame};
use crate::engine::macros::Parameter;
use crate::engine::state::Engine;

impl<'c, 'a, B> Cursors<'c, 'a, B> {
    /// Closes the innermost call, if it is not special, has only text, and there is room to.
    #[inline(always)]
    pub fn close(&mut self) -> Option<Closed<'_, 'c, 'a, B>> {
        // SAFETY: the frames before the cursor are live.
        let frame = (!self.is_outside_calls()).then(|| unsafe { &*self.frame.sub(1) })?;
        let is_plain =
            frame.builtin != Frame::SPECIAL && frame.first_embed == self.expander.stack.embed_count();
        if !(is_plain && self.has_arena_room() && self.has_bounds_room(1)) {
            return None;
        }
        self.cut(0);
        Some(Closed {
            first_bound: self.bounds.wrapping_add(frame.first_slot),
            frame: self.frame.wrapping_sub(1),
            cursors: self,
        })
    }

    /// Copies the `length` bytes before `end` to just before `at` in the input, in whole blocks.
    ///
    /// # Safety
    ///
    /// Those blocks must be readable, and one even if `length` is 0. `at` must be in the input.
    #[inline(always)]
    unsafe fn copy_down(&self, at: *mut u8, end: *const u8, length: usize) -> Option<*mut u8> {
        if at.addr() - self.buffer.addr() < BLOCK + length {
            return None;
        }
        // SAFETY: the caller vouches for the source, and the test above for the destination.
        unsafe {
            ptr::copy_nonoverlapping(end.sub(BLOCK), at.sub(BLOCK), BLOCK);
            let mut done = BLOCK;
            while done < length {
                done += BLOCK;
                ptr::copy_nonoverlapping(end.sub(done), at.sub(done), BLOCK);
                // Or the compiler spends more on setting up a fast loop than the loop takes.
                done = std::hint::black_box(done);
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
    fn frame(&self) -> &Frame {
        // SAFETY: it stays live until `discard`.
        unsafe { &*self.frame }
    }

    #[inline(always)]
    pub fn engine(&self) -> &Engine<'a> {
        self.cursors.engine()
    }

    /// Hands the call to the engine.
    #[inline(always)]
    pub fn with_engine<T>(&mut self, action: impl FnOnce(&mut Engine<'a>, &mut B, &Frame, &Args) -> T) -> T {
        let cursors = &mut *self.cursors;
        // SAFETY: these are the arena, the written bounds of the call and its frame. The engine
        // cannot reach them.
        let (text, bounds, frame) = unsafe {
            let text =
                slice::from_raw_parts(cursors.arena, cursors.last_top.addr() + BLOCK - cursors.arena.addr());
            (
                text,
                slice::from_raw_parts(self.first_bound, cursors.bound.offset_from_unsigned(self.first_bound)),
                &*self.frame,
            )
        };
        cursors.store_input();
        let Expander { engine, builtins, .. } = cursors.expander;
        let result = action(engine, builtins, frame, &Args::new(text, bounds, 0, &[], frame.location, true));
        cursors.load_input();
        result
    }

    /// Pushes the expansion of a body that has only numbered parameters, if that is simple here.
    #[inline(always)]
    pub fn push_body(&mut self) -> Option<()> {
        let (cursors, frame) = (&*self.cursors, self.frame());
        // An expansion can simply be written where the input is in text from the same location.
        let is_in_place =
            || cursors.at <= cursors.text_end && cursors.engine().input.text_location() == frame.location;
        let body = frame.body.as_ref().filter(|_| is_in_place())?;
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
