//! The positions that the fast path keeps in registers: in the input, the arena, its bounds and the
//! frames. As indices into vectors they need more registers than there are.
//!
//! All the raw pointers of the engine are here, behind methods that check their limits. Two things
//! are relied on: that the input buffer and the arena have a spare block at each end, and that
//! nothing else touches [`Calls`] or the input while the cursors exist. The borrows see to that.

use std::rc::Rc;
use std::{ptr, slice};

use super::body::Parameter;
use super::calls::{Argument, Calls, Frame};
use super::scan::{BLOCK, Block, Scan};
use super::syntax::ByteQuotes;
use super::{Args, Body, BuiltinId, Engine, Location};

pub(super) struct Cursors<'c, 'a> {
    engine: &'c mut Engine<'a>,
    calls: &'c mut Calls,
    /// The next byte to read. It is at most `limit`.
    at: *mut u8,
    limit: *mut u8,
    buffer: *mut u8,
    /// The end of the top layer if that is text.
    text_end: *mut u8,
    /// Where the next byte of an argument goes. A block fits there unless it is above `last_top`.
    top: *mut u8,
    last_top: *mut u8,
    arena: *mut u8,
    bound: *mut usize,
    bounds: *mut usize,
    bounds_end: *mut usize,
    /// After the innermost.
    frame: *mut Frame,
    frames: *mut Frame,
    frames_end: *mut Frame,
}

impl<'c, 'a> Cursors<'c, 'a> {
    #[inline(always)]
    pub fn new(engine: &'c mut Engine<'a>, calls: &'c mut Calls) -> Self {
        let (arena, bounds, frames) =
            (calls.text.as_mut_ptr(), calls.bounds.as_mut_ptr(), calls.frames.as_mut_ptr());
        let mut cursors = Cursors {
            at: ptr::null_mut(),
            limit: ptr::null_mut(),
            buffer: ptr::null_mut(),
            text_end: ptr::null_mut(),
            top: arena.wrapping_add(calls.top),
            last_top: arena.wrapping_add(calls.text.len() - BLOCK),
            arena,
            bound: bounds.wrapping_add(calls.bounds.len()),
            bounds,
            bounds_end: bounds.wrapping_add(calls.bounds.capacity()),
            frame: frames.wrapping_add(calls.frames.len()),
            frames,
            frames_end: frames.wrapping_add(calls.frames.capacity().min(engine.settings.nesting_limit)),
            engine,
            calls,
        };
        cursors.load_input();
        cursors
    }

    #[inline(always)]
    fn load_input(&mut self) {
        let input = &mut self.engine.input;
        debug_assert!(
            input.at <= input.limit && (input.limit == 0 || input.limit + BLOCK <= input.buffer.len())
        );
        self.buffer = input.buffer.as_mut_ptr();
        [self.at, self.limit, self.text_end] =
            [input.at, input.limit, input.text_end].map(|at| self.buffer.wrapping_add(at));
    }

    #[inline(always)]
    fn store_input(&mut self) {
        self.engine.input.at = self.at.addr() - self.buffer.addr();
    }

    /// The engine, for anything but where its input has got to.
    #[inline(always)]
    pub fn engine(&self) -> &Engine<'a> {
        self.engine
    }

    #[inline(always)]
    pub fn with_engine<T>(&mut self, action: impl FnOnce(&mut Engine<'a>) -> T) -> T {
        self.store_input();
        let result = action(self.engine);
        self.load_input();
        result
    }

    #[inline(always)]
    pub fn argument(&mut self) -> &mut Argument {
        &mut self.calls.argument
    }

    #[inline(always)]
    pub fn count_call(&mut self) {
        self.engine.calls_begun += 1;
    }

    /// The block that starts `offset` bytes on, if that is before the limit.
    #[inline(always)]
    pub fn block(&self, offset: usize) -> Option<&Block> {
        let start = self.at.wrapping_add(offset);
        // SAFETY: the buffer has a block to spare after the limit.
        (start < self.limit).then(|| unsafe { &*start.cast() })
    }

    /// The bytes up to the limit.
    #[inline(always)]
    pub fn ready(&self) -> &[u8] {
        // SAFETY: both ends are in the buffer, and in order.
        unsafe { slice::from_raw_parts(self.at, self.limit.addr() - self.at.addr()) }
    }

    /// Moves on by `length` bytes, which the caller has seen to be ready.
    #[inline(always)]
    pub fn skip(&mut self, length: usize) {
        self.at = self.at.wrapping_add(length);
        assert!(self.at <= self.limit);
    }

    /// Where the byte last read came from.
    #[inline(always)]
    pub fn location(&mut self) -> Location {
        if self.at <= self.text_end {
            self.engine.input.text_location
        } else {
            self.with_engine(|engine| engine.input.find_location(engine.input.at))
        }
    }

    /// Whether the input is at a place where an expansion from `location` can simply be written.
    #[inline(always)]
    fn is_in_text_from(&self, location: Location) -> bool {
        self.at <= self.text_end && self.engine.input.text_location == location
    }

    #[inline(always)]
    pub fn has_arena_room(&self) -> bool {
        self.top <= self.last_top
    }

    #[inline(always)]
    fn top(&self) -> usize {
        self.top.addr() - self.arena.addr()
    }

    /// Reads up to a block into the arena. The caller has seen that both are possible.
    #[inline(always)]
    pub fn copy(&mut self, length: usize) {
        assert!(self.at < self.limit && self.has_arena_room() && length <= BLOCK);
        // SAFETY: as just asserted, a block can be read and written.
        unsafe { ptr::copy_nonoverlapping(self.at, self.top, BLOCK) };
        self.skip(length);
        self.top = self.top.wrapping_add(length);
    }

    /// Reads the string that opens here into the arena, if it ends before the limit and fits.
    #[inline(always)]
    pub fn copy_string(&mut self, scan: impl Scan, quotes: ByteQuotes) -> Option<()> {
        let (mut from, mut to, mut depth) = (self.at.wrapping_add(1), self.top, 1);
        let (limit, last_top) = (self.limit, self.last_top);
        let copy = |from: *mut u8, to: *mut u8| {
            // SAFETY: the two tests show that a block can be read and written.
            (from < limit && to <= last_top).then(|| unsafe {
                let bytes = from.cast::<Block>().read();
                to.cast::<Block>().write(bytes);
                bytes
            })
        };
        // Most strings end in their first block, which the compiler handles better on its own.
        let mut found = scan.closing_quote(&copy(from, to)?, BLOCK, quotes, &mut depth);
        let length = loop {
            if let Some(length) = found {
                break length;
            }
            (from, to) = (from.wrapping_add(BLOCK), to.wrapping_add(BLOCK));
            found = scan.closing_quote(&copy(from, to)?, BLOCK, quotes, &mut depth);
        };
        let closing = from.wrapping_add(length);
        (closing < limit).then(|| (self.at, self.top) = (closing.wrapping_add(1), to.wrapping_add(length)))
    }

    #[inline(always)]
    pub fn has_bounds_room(&self, count: usize) -> bool {
        self.bound.wrapping_add(count) <= self.bounds_end
    }

    /// Ends one slot and starts the next, `back` bytes under the top.
    #[inline(always)]
    pub fn cut(&mut self, back: usize) {
        assert!(self.has_bounds_room(1));
        // SAFETY: it is within the capacity of the bounds.
        unsafe { self.bound.write(self.top() - back) };
        self.bound = self.bound.wrapping_add(1);
    }

    #[inline(always)]
    pub fn has_frame_room(&self) -> bool {
        self.frame < self.frames_end
    }

    /// Opens a call whose name is the last `length` bytes in the arena.
    #[inline(always)]
    pub fn open(&mut self, length: usize, body: Option<Rc<Body>>, builtin: BuiltinId, location: Location) {
        assert!(self.has_frame_room() && length < BLOCK);
        let first_slot = (self.bound.addr() - self.bounds.addr()) / size_of::<usize>();
        let (first_embed, outer) = (self.calls.embeds.len(), self.calls.argument);
        // SAFETY: it is within the capacity of the frames.
        unsafe { self.frame.write(Frame { body, builtin, location, first_slot, first_embed, outer }) };
        self.frame = self.frame.wrapping_add(1);
        self.cut(length);
    }

    #[inline(always)]
    pub fn is_outside_calls(&self) -> bool {
        self.frame == self.frames
    }

    /// Closes the innermost call, if it is not special, has only text, and there is room to.
    #[inline(always)]
    pub fn close(&mut self) -> Option<Closed<'_, 'c, 'a>> {
        // SAFETY: the frames before the cursor are live.
        let frame = (!self.is_outside_calls()).then(|| unsafe { &*self.frame.sub(1) })?;
        let is_plain = frame.builtin != Frame::SPECIAL && frame.first_embed == self.calls.embeds.len();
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

impl Drop for Cursors<'_, '_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.store_input();
        self.calls.top = self.top();
        // SAFETY: each cursor is within its vector's capacity, with all before it written.
        unsafe {
            self.calls.bounds.set_len(self.bound.offset_from_unsigned(self.bounds));
            self.calls.frames.set_len(self.frame.offset_from_unsigned(self.frames));
        }
    }
}

/// The innermost call, with all its slots cut.
pub(super) struct Closed<'x, 'c, 'a> {
    cursors: &'x mut Cursors<'c, 'a>,
    frame: *mut Frame,
    first_bound: *mut usize,
}

impl<'a> Closed<'_, '_, 'a> {
    #[inline(always)]
    fn frame(&self) -> &Frame {
        // SAFETY: it stays live until `discard`.
        unsafe { &*self.frame }
    }

    /// Hands the call to the engine.
    #[inline(always)]
    pub fn with_engine<T>(&mut self, action: impl FnOnce(&mut Engine<'a>, &Frame, &Args) -> T) -> T {
        let cursors = &mut *self.cursors;
        // SAFETY: these are the arena, the written bounds of the call and its frame. The engine
        // cannot reach them.
        let (text, bounds, frame) = unsafe {
            let text = slice::from_raw_parts(cursors.arena, cursors.calls.text.len());
            (
                text,
                slice::from_raw_parts(self.first_bound, cursors.bound.offset_from_unsigned(self.first_bound)),
                &*self.frame,
            )
        };
        cursors.store_input();
        let result = action(cursors.engine, frame, &Args::new(text, bounds, 0, &[], frame.location, true));
        cursors.load_input();
        result
    }

    /// Pushes the expansion of a body that has only numbered parameters, if that is simple here.
    #[inline(always)]
    pub fn push_body(&mut self) -> Option<()> {
        let (cursors, frame) = (&*self.cursors, self.frame());
        let body = frame.body.as_ref().filter(|_| cursors.is_in_text_from(frame.location))?;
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
            cursors.calls.argument = (*self.frame).outer;
            ptr::drop_in_place(&raw mut (*self.frame).body);
        }
    }
}
