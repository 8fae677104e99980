//! What plans need of the cursors: their fence, and text that does not come from the input.

use std::hint::cold_path;
use std::ops::Range;
use std::rc::Rc;
use std::slice;

use super::Cursors;
use crate::engine::arguments::Args;
use crate::engine::base::{BLOCK, Block, Location, Outcome};
use crate::engine::calls::Expander;
use crate::engine::fast::vectors::Scan;
use crate::engine::fast::{Flow, likely, require};
use crate::engine::input::Fence;
use crate::engine::macros::{Body, BuiltinId, Definition, SymbolId};
use crate::engine::state::Engine;

/// A text that has a block to spare after it.
#[derive(Clone, Copy)]
pub struct Padded {
    pub start: *const u8,
    pub length: usize,
}

impl Padded {
    /// Both must still be there.
    #[inline(always)]
    pub fn is_same(self, scan: impl Scan, other: Padded) -> bool {
        // SAFETY: each has its length, and a block from its start.
        unsafe {
            if self.length > BLOCK {
                return slice::from_raw_parts(self.start, self.length)
                    == slice::from_raw_parts(other.start, other.length);
            }
            (self.length == other.length)
                & (scan.common_length(&*self.start.cast(), &*other.start.cast()) >= self.length)
        }
    }
}

/// Where some slots begin.
pub struct Slots {
    first_bound: *mut usize,
    top: *mut u8,
}

/// # Safety
///
/// A block must be readable, and another writable.
#[inline(always)]
pub(super) unsafe fn copy_block(from: *const u8, to: *mut u8) {
    // SAFETY: the caller vouches for it.
    unsafe { to.cast::<Block>().write(from.cast::<Block>().read()) };
}

/// Copies `length` bytes in whole blocks.
///
/// # Safety
///
/// Both sides must have a block to spare after them.
#[inline(always)]
pub unsafe fn copy_up(from: *const u8, to: *mut u8, length: usize) {
    // SAFETY: the caller vouches for it.
    unsafe {
        copy_block(from, to);
        let mut done = BLOCK;
        while !likely(done >= length) {
            copy_block(from.add(done), to.add(done));
            done += BLOCK;
        }
    }
}

impl<'a, B> Cursors<'_, 'a, B> {
    /// Makes sure that a fence is next, and that the text location is its own. Nothing is ready.
    #[inline(always)]
    pub fn reach_fence(&mut self) -> Flow {
        if !likely(self.at < self.text_end) {
            self.with_engine(|engine| engine.input.next_location());
            require(self.at < self.text_end)?;
        }
        Ok(())
    }

    /// Gives the fence that was reached its value.
    #[inline(always)]
    pub fn set_fence(&mut self, byte: u8) {
        assert!(self.at < self.text_end);
        // SAFETY: it is a byte of the top layer.
        unsafe { *self.at = byte };
    }

    /// Makes a fence of the next byte.
    #[inline(always)]
    pub(super) fn raise_fence(&mut self) -> Fence {
        self.store_input();
        self.limit = self.at;
        self.expander.engine.input.raise_fence()
    }

    /// Pushes a fence on the one that was reached. The caller has seen that this is possible.
    #[inline(always)]
    pub fn push_fence(&mut self) -> Fence {
        assert!(self.can_push(1));
        self.at = self.at.wrapping_sub(1);
        self.raise_fence()
    }

    /// Reads the fence that was reached.
    #[inline(always)]
    pub fn pop_fence(&mut self, fence: Fence) {
        self.limit = self.buffer.wrapping_add(self.expander.engine.input.lower_fence(fence));
        self.skip(1);
    }

    /// Whether `length` bytes can be pushed.
    #[inline(always)]
    pub fn can_push(&self, length: usize) -> bool {
        likely(self.at.addr() - self.buffer.addr() >= length + BLOCK)
    }

    /// Pushes part of a text, into the layer that is being read. The caller has seen that this is possible.
    ///
    /// # Safety
    ///
    /// The range must be readable, with a block before its end and before each earlier block of it.
    #[inline(always)]
    pub unsafe fn push(&mut self, text: *const u8, range: Range<usize>) {
        // SAFETY: the caller vouches for it.
        self.at = unsafe { self.copy_down(self.at, text.add(range.end), range.end - range.start) }
            .expect("it fits");
    }

    /// The same for the text of a tiny definition.
    #[inline(always)]
    pub fn push_tiny(&mut self, symbol: SymbolId) {
        assert!(self.can_push(BLOCK));
        let Definition::Tiny(tiny) = &self.expander.engine.symbols[symbol].definition else { return };
        let (padded, length) = tiny.padded();
        // SAFETY: there is room for more than this.
        unsafe { self.at.sub(padded.len()).copy_from_nonoverlapping(padded.as_ptr(), padded.len()) };
        self.at = self.at.wrapping_sub(length);
    }

    /// Adds the text of a tiny definition to the arena, if it is a number and fits.
    #[inline(always)]
    pub fn append_if_number(&mut self, symbol: SymbolId, more_room: usize) -> bool {
        let Definition::Tiny(tiny) = self.engine().symbols[symbol].definition else { return false };
        tiny.is_number() && self.has_room_for(BLOCK + more_room) && self.append_few(tiny.text())
    }

    /// Whether `length` bytes fit in the arena.
    #[inline(always)]
    pub fn has_room_for(&self, length: usize) -> bool {
        likely(self.top.addr() + length <= self.last_top.addr())
    }

    /// Adds part of a text to the arena.
    ///
    /// # Safety
    ///
    /// The range must be readable, with a block after it. The arena must have room for it.
    #[inline(always)]
    pub unsafe fn append(&mut self, text: *const u8, range: Range<usize>) {
        let (length, top) = (range.end - range.start, self.top);
        self.top = top.wrapping_add(length);
        debug_assert!(self.has_arena_room());
        // SAFETY: the caller vouches for both. There is a block of room even after the text.
        unsafe { copy_up(text.add(range.start), top, length) };
    }

    /// Adds a minus if `is_negative`, and the first `length` of some digits.
    #[inline(always)]
    pub fn append_signed(&mut self, is_negative: bool, digits: [u8; 8], length: usize) {
        assert!(self.has_arena_room() && length <= digits.len());
        // SAFETY: a block fits.
        unsafe {
            *self.top = b'-';
            self.top = self.top.add(is_negative.into());
            self.top.cast::<[u8; 8]>().write(digits);
            self.top = self.top.add(length);
        }
    }

    /// The block from `start` in the arena, which is at most the top.
    #[inline(always)]
    pub fn block_in_arena(&self, start: usize) -> &Block {
        assert!(self.has_arena_room() && start <= self.top());
        // SAFETY: there is a block of room after the top.
        unsafe { &*self.arena.add(start).cast() }
    }

    /// Adds slots that belong to no frame. Each text comes with whether it ends one, as the last must.
    ///
    /// # Safety
    ///
    /// The texts must be readable, each with a block after it. The arena and the bounds must have room.
    #[inline(always)]
    pub unsafe fn add_slots(&mut self, texts: impl Iterator<Item = (Padded, bool)>) -> Slots {
        let slots = Slots { first_bound: self.bound, top: self.top };
        let (arena, mut bound, mut top) = (self.arena, self.bound, self.top());
        // SAFETY: the caller vouches for it.
        unsafe {
            bound.write(top);
            bound = bound.add(1);
            for (text, ends_slot) in texts {
                copy_up(text.start, arena.add(top), text.length);
                top += text.length;
                bound.write(top);
                bound = bound.add(ends_slot.into());
            }
        }
        (self.top, self.bound) = (arena.wrapping_add(top), bound);
        debug_assert!(self.has_arena_room() && self.has_bounds_room(0));
        slots
    }

    /// Hands the slots, all of which have been ended, to the engine as arguments, and then drops them.
    /// `named` is the symbol of the first argument, if that is known.
    #[inline(always)]
    pub fn with_slots<T>(
        &mut self,
        slots: Slots,
        named: Option<SymbolId>,
        action: impl FnOnce(&mut Engine<'a>, &mut B, &Args) -> T,
    ) -> T {
        // SAFETY: the engine cannot reach the stack, so they stay as they are.
        let args = unsafe { self.arguments_from(slots.first_bound, self.engine().input.text_location()) };
        let args = args.naming(named);
        self.drop_slots(slots);
        self.store_input();
        let Expander { engine, builtins, .. } = self.expander;
        let result = action(engine, builtins, &args);
        self.load_input();
        result
    }

    #[inline(always)]
    pub fn view_slots(&self, slots: &Slots) -> Args<'_> {
        // SAFETY: the borrow keeps them as they are.
        unsafe { self.arguments_from(slots.first_bound, Location::NOWHERE) }
    }

    #[inline(always)]
    pub fn drop_slots(&mut self, slots: Slots) {
        (self.top, self.bound) = (slots.top, slots.first_bound);
    }

    /// Makes them a call, which is open at the end of its last argument.
    #[inline(always)]
    pub fn frame_slots(&mut self, slots: Slots, body: Option<Rc<Body>>, builtin: BuiltinId) {
        let (top, bound, location) = (self.top, self.bound, self.engine().input.text_location());
        (self.top, self.bound) = (slots.top, slots.first_bound);
        self.open(0, body, builtin, location);
        (self.top, self.bound) = (top, bound.wrapping_sub(1));
    }

    /// Adds a few bytes that are not padded.
    #[inline(always)]
    pub fn append_few(&mut self, text: &[u8]) -> bool {
        for &byte in text {
            assert!(self.has_arena_room());
            // SAFETY: it fits.
            unsafe { *self.top = byte };
            self.top = self.top.wrapping_add(1);
        }
        true
    }

    #[inline(always)]
    pub fn writes_sync_lines(&self) -> bool {
        self.is_outside_calls() && self.engine().output.syncs()
    }

    /// Writes any sync line that a token from the next byte needs.
    #[inline(always)]
    pub fn begin_line(&mut self) -> Outcome {
        if !self.sync_lines().is_at_line_start() {
            return Ok(());
        }
        if let Ok(line) = self.copy_directive() {
            self.sync_lines().resume_at(line);
            return Ok(());
        }
        cold_path();
        self.flush()?;
        self.with_engine(|engine| engine.write_sync_line())
    }
}
