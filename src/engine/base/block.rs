//! Most texts in m4 are short, and a fixed number of bytes is copied or compared much faster than an exact
//! number. So the engine's buffers are *padded*: they have a spare *block* before their text, and most have
//! one after it too. A whole block can then be read or written wherever a part of one is wanted.

use std::ops::Range;

/// The size of a block in bytes.
pub const BLOCK: usize = 32;
pub type Block = [u8; BLOCK];

/// Returns the block that starts at `position` in a padded buffer.
#[inline(always)]
pub fn block_mut(buffer: &mut [u8], position: usize) -> &mut Block {
    buffer[position..].first_chunk_mut().expect("the buffer is padded")
}

/// Copies part of a padded `source` so that it ends at position `end` in `buffer`, and returns where it starts
/// there. Up to a block before that start is overwritten too. Returns `None` if the buffer lacks the space.
#[inline(always)]
pub fn copy_before(buffer: &mut [u8], end: usize, source: &[u8], range: Range<usize>) -> Option<usize> {
    let (length, target) = (range.end - range.start, buffer.get_mut(..end)?);
    if length <= BLOCK {
        *target.last_chunk_mut::<BLOCK>()? = *source[..range.end].last_chunk().expect("the source is padded");
    } else {
        std::hint::cold_path();
        target.get_mut(end.checked_sub(length)?..)?.copy_from_slice(&source[range]);
    }
    Some(end - length)
}
