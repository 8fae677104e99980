//! Most texts in m4 are short, and a fixed number of bytes is copied or compared much faster than
//! an exact one. So the engine's buffers are *padded*: they have a spare block at each end, and a
//! whole block can be read or written wherever a part of one is wanted.

use std::ops::Range;

pub const BLOCK: usize = 32;
pub type Block = [u8; BLOCK];

#[inline(always)]
pub fn block(text: &[u8], at: usize) -> &Block {
    text[at..].first_chunk().expect("buffers are padded")
}

#[inline(always)]
pub fn block_mut(text: &mut [u8], at: usize) -> &mut Block {
    text[at..].first_chunk_mut().expect("buffers are padded")
}

/// Copies part of a padded `source` to just before `end` in `buffer`, and gives where it starts
/// there. Up to a block before that is overwritten, so there must be room for it.
#[inline(always)]
pub fn copy_before(buffer: &mut [u8], end: usize, source: &[u8], range: Range<usize>) -> usize {
    let length = range.end - range.start;
    if length <= BLOCK {
        buffer[end - BLOCK..end].copy_from_slice(&source[range.end - BLOCK..range.end]);
    } else {
        buffer[end - length..end].copy_from_slice(&source[range]);
    }
    end - length
}
