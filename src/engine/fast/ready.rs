//! The ready text as a slice that can be read a block at a time.

use crate::engine::base::{BLOCK, Block};
use crate::engine::reader::Reader;

/// The ready text, followed by one byte less than a block of whatever comes next in the buffer. So a whole
/// block can be read exactly where at least its first byte is ready, and one bounds check covers both.
#[derive(Clone, Copy)]
pub struct Ready<'r>(&'r [u8]);

impl<'r> Ready<'r> {
    #[inline(always)]
    pub fn of(reader: &'r Reader) -> Self {
        Ready(reader.ready_and(BLOCK - 1))
    }

    /// Returns how many bytes are ready.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.len().saturating_sub(BLOCK - 1)
    }

    /// Returns only the bytes that are ready.
    #[inline(always)]
    pub fn text(self) -> &'r [u8] {
        &self.0[..self.len()]
    }

    /// Returns the ready bytes with the padding after them.
    #[inline(always)]
    pub fn padded(self) -> &'r [u8] {
        self.0
    }

    /// Returns the block that starts with the next byte, if that byte is ready.
    #[inline(always)]
    pub fn block(self) -> Option<&'r Block> {
        self.0.first_chunk()
    }

    /// Returns the next byte, if it is ready.
    #[inline(always)]
    pub fn byte(self) -> Option<u8> {
        self.block().map(|block| block[0])
    }

    /// Returns what is left after `length` bytes. Those must be ready, or lie in a block that starts with a
    /// ready byte.
    #[inline(always)]
    pub fn after(self, length: usize) -> Self {
        Ready(&self.0[length..])
    }

    /// Returns how many bytes lie between here and `rest`, which [`Self::after`] made from this.
    #[inline(always)]
    pub fn distance_to(self, rest: Ready) -> usize {
        self.0.len() - rest.0.len()
    }
}
