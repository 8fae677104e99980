//! The positions that the fast path keeps in registers: in the input, the arena, its bounds and the
//! frames. As indices into vectors they need more registers than there are.
//!
//! These raw pointers are behind methods that check their limits. Two things
//! are relied on: that the input buffer and the arena have a spare block at each end, and that
//! nothing else touches the stack or the input while the cursors exist. The borrow sees to that.

mod closed;
mod planned;

use std::rc::Rc;
use std::{ptr, slice};

pub use closed::Closed;
pub use planned::{Padded, Slots, copy_up};

use super::vectors::Scan;
use super::{Flow, Leave, likely, require};
use crate::engine::base::{BLOCK, Block, Location, Outcome};
use crate::engine::calls::{Argument, Expander, Frame, Storage};
use crate::engine::macros::{Body, BuiltinId};
use crate::engine::output::SyncLines;
use crate::engine::state::Engine;
use crate::engine::syntax::Class;

/// Of text that waits in the arena for the output. It is less than the arena holds from the start.
pub const LONGEST_RUN: usize = 4096;

pub(super) struct Cursors<'c, 'a, B> {
    expander: &'c mut Expander<'a, B>,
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

impl<'c, 'a, B> Cursors<'c, 'a, B> {
    #[inline(always)]
    pub fn new(expander: &'c mut Expander<'a, B>) -> Self {
        let Storage { text, top, bounds, frames } = expander.stack.storage();
        let (arena, first_bound, first_frame) = (text.as_mut_ptr(), bounds.as_mut_ptr(), frames.as_mut_ptr());
        let mut cursors = Cursors {
            at: ptr::null_mut(),
            limit: ptr::null_mut(),
            buffer: ptr::null_mut(),
            text_end: ptr::null_mut(),
            top: arena.wrapping_add(*top),
            last_top: arena.wrapping_add(text.len() - BLOCK),
            arena,
            bound: first_bound.wrapping_add(bounds.len()),
            bounds: first_bound,
            bounds_end: first_bound.wrapping_add(bounds.capacity()),
            frame: first_frame.wrapping_add(frames.len()),
            frames: first_frame,
            frames_end: first_frame
                .wrapping_add(frames.capacity().min(expander.engine.settings().nesting_limit)),
            expander,
        };
        cursors.load_input();
        cursors
    }

    #[inline(always)]
    fn load_input(&mut self) {
        let (buffer, positions @ [at, limit, _]) = self.expander.engine.input.window();
        debug_assert!(at <= limit && (limit == 0 || limit + BLOCK <= buffer.len()));
        self.buffer = buffer.as_mut_ptr();
        [self.at, self.limit, self.text_end] = positions.map(|at| self.buffer.wrapping_add(at));
    }

    #[inline(always)]
    fn store_input(&mut self) {
        self.expander.engine.input.move_to(self.at.addr() - self.buffer.addr());
    }

    /// The engine, for anything but where its input has got to.
    #[inline(always)]
    pub fn engine(&self) -> &Engine<'a> {
        &self.expander.engine
    }

    #[inline(always)]
    pub fn with_engine<T>(&mut self, action: impl FnOnce(&mut Engine<'a>) -> T) -> T {
        self.store_input();
        let result = action(&mut self.expander.engine);
        self.load_input();
        result
    }

    #[inline(always)]
    pub fn argument(&mut self) -> &mut Argument {
        self.expander.stack.argument()
    }

    #[inline(always)]
    pub fn count_call(&mut self) {
        self.expander.engine.count_call();
    }

    /// The block that starts `offset` bytes on, if that is before the limit. The offset is at most one
    /// more than that of a byte that was seen to be ready, plus a block.
    #[inline(always)]
    pub fn block(&self, offset: usize) -> Flow<&Block> {
        let start = self.at.wrapping_add(offset);
        // SAFETY: the buffer has a block to spare after the limit.
        if start < self.limit { Ok(unsafe { &*start.cast() }) } else { Err(Leave::Unusual) }
    }

    /// The byte `offset` bytes on. That may be a fence, unless its value `is_unsure`.
    #[inline(always)]
    pub fn byte_ahead(&self, offset: usize, is_unsure: impl Fn(u8) -> bool) -> Flow<u8> {
        let place = self.at.wrapping_add(offset);
        if !likely(place < self.limit) {
            // SAFETY: a fence is a byte of the buffer.
            require(place == self.limit && place < self.text_end && !is_unsure(unsafe { *place }))?;
        }
        // SAFETY: it is ready, or the fence.
        Ok(unsafe { *place })
    }

    #[inline(always)]
    pub fn class(&self, offset: usize) -> Flow<Class> {
        Ok(self.engine().syntax.usual_class(self.block(offset)?[0]))
    }

    /// Brings the limit forward to at most `length` bytes on, until the engine is next used.
    #[inline(always)]
    pub fn stop_after(&mut self, length: usize) {
        self.limit = self.at.wrapping_add(length.min(self.ready().len()));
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

    /// Whether the byte last read came from the top layer, and that is text.
    #[inline(always)]
    pub fn is_in_text(&self) -> bool {
        likely(self.at <= self.text_end)
    }

    /// Where the byte last read came from.
    #[inline(always)]
    pub fn location(&mut self) -> Location {
        if self.is_in_text() {
            self.engine().input.text_location()
        } else {
            self.with_engine(|engine| engine.input.location())
        }
    }

    #[inline(always)]
    pub fn has_arena_room(&self) -> bool {
        likely(self.top <= self.last_top)
    }

    #[inline(always)]
    pub fn top(&self) -> usize {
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

    /// Reads any number of bytes that are ready into the arena, if they fit.
    #[inline(always)]
    pub fn copy_many(&mut self, length: usize) -> Flow {
        require(self.has_arena_room() && length <= self.last_top.addr() - self.top.addr())?;
        assert!(self.at < self.limit && length <= self.ready().len());
        // SAFETY: as just tested, the bytes can be read and written, and both buffers have a block to spare.
        unsafe { copy_up(self.at, self.top, length) };
        (self.at, self.top) = (self.at.wrapping_add(length), self.top.wrapping_add(length));
        Ok(())
    }

    /// Copies the sync line that the next byte needs, if that takes no work to tell, and gives its line.
    #[inline(always)]
    pub fn copy_directive(&mut self) -> Flow<u32> {
        require(self.at < self.text_end && self.has_arena_room())?;
        let line = self.engine().input.text_location().line;
        let (directive, length) =
            self.expander.engine.output.lines().known_directive(line).ok_or(Leave::Unusual)?;
        assert!(length <= BLOCK);
        // SAFETY: a block fits.
        unsafe { self.top.cast::<Block>().write(*directive) };
        self.top = self.top.wrapping_add(length);
        Ok(line)
    }

    #[inline(always)]
    pub fn sync_lines(&mut self) -> &mut SyncLines {
        self.expander.engine.output.lines()
    }

    #[inline(always)]
    pub fn sync_lines_and_text_from(&mut self, start: usize) -> (&mut SyncLines, &[u8]) {
        let length = self.top().checked_sub(start).expect("it was the top");
        // SAFETY: the arena is written up to its top.
        (self.expander.engine.output.lines(), unsafe { slice::from_raw_parts(self.top.sub(length), length) })
    }

    #[inline(always)]
    pub fn drop_text_from(&mut self, start: usize) {
        self.top = self.arena.wrapping_add(start.clamp(BLOCK, self.top()));
    }

    /// Outside calls, what is in the arena is due for the output. This moves it there.
    #[inline(always)]
    pub fn flush(&mut self) -> Outcome {
        let length = self.top() - BLOCK;
        if likely(!self.is_outside_calls() | (length == 0)) {
            return Ok(());
        }
        self.drop_text_from(BLOCK);
        // SAFETY: the arena was written up to its top, and the output cannot reach it.
        self.expander.engine.output.write(unsafe { slice::from_raw_parts(self.top, length) })
    }

    /// The same if much is due.
    #[inline(always)]
    pub fn flush_if_long(&mut self) -> Outcome {
        if likely(self.top() <= LONGEST_RUN) { Ok(()) } else { self.flush() }
    }

    /// Reads the string that opens here into the arena, if it ends before the limit and fits.
    #[inline(always)]
    pub fn copy_string(&mut self, scan: impl Scan) -> Flow {
        let quotes = self.engine().syntax.first_quotes();
        let (mut from, mut to, mut depth) = (self.at.wrapping_add(1), self.top, 1);
        let (limit, last_top) = (self.limit, self.last_top);
        let copy = |from: *mut u8, to: *mut u8| {
            require(from < limit && to <= last_top)?;
            // SAFETY: the two tests show that a block can be read and written.
            Flow::Ok(unsafe {
                ptr::copy_nonoverlapping(from, to, BLOCK);
                &*from.cast::<Block>()
            })
        };
        // Most strings end in their first block, which the compiler handles better on its own.
        let mut found = scan.closing_quote(copy(from, to)?, quotes, &mut depth);
        let length = loop {
            if let Some(length) = found {
                break length;
            }
            (from, to) = (from.wrapping_add(BLOCK), to.wrapping_add(BLOCK));
            found = scan.closing_quote(copy(from, to)?, quotes, &mut depth);
        };
        let closing = from.wrapping_add(length);
        require(closing < limit)?;
        (self.at, self.top) = (closing.wrapping_add(1), to.wrapping_add(length));
        Ok(())
    }

    #[inline(always)]
    pub fn has_bounds_room(&self, count: usize) -> bool {
        likely(self.bound.wrapping_add(count) <= self.bounds_end)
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
        likely(self.frame < self.frames_end)
    }

    /// Opens a call whose name is the last `length` bytes in the arena.
    #[inline(always)]
    pub fn open(&mut self, length: usize, body: Option<Rc<Body>>, builtin: BuiltinId, location: Location) {
        assert!(self.has_frame_room());
        debug_assert!(self.top() >= length + BLOCK);
        let first_slot = (self.bound.addr() - self.bounds.addr()) / size_of::<usize>();
        let (first_embed, outer) = (self.expander.stack.embed_count(), *self.argument());
        // SAFETY: it is within the capacity of the frames.
        unsafe { self.frame.write(Frame { body, builtin, location, first_slot, first_embed, outer }) };
        self.frame = self.frame.wrapping_add(1);
        self.cut(length);
    }

    #[inline(always)]
    pub fn is_outside_calls(&self) -> bool {
        self.frame == self.frames
    }

    /// Whether a `,` or a `)` would end an argument.
    #[inline(always)]
    pub fn is_outside_parentheses(&mut self) -> bool {
        likely(!self.is_outside_calls() && self.argument().parentheses == 0)
    }

    #[inline(always)]
    pub fn begin_argument(&mut self, location: Location) {
        self.cut(0);
        *self.argument() = Argument { parentheses: 0, location };
    }
}

impl<B> Drop for Cursors<'_, '_, B> {
    #[inline(always)]
    fn drop(&mut self) {
        self.store_input();
        let (top, storage) = (self.top(), self.expander.stack.storage());
        *storage.top = top;
        // SAFETY: each cursor is within its vector's capacity, with all before it written.
        unsafe {
            storage.bounds.set_len(self.bound.offset_from_unsigned(self.bounds));
            storage.frames.set_len(self.frame.offset_from_unsigned(self.frames));
        }
    }
}
