//! A name to look up, and its hash.

use std::hash::BuildHasher;
use std::ops::Range;

use crate::engine::base::BLOCK;
use crate::hash::RandomState;

/// The length up to which a name is hashed and compared as two 64-bit numbers.
pub(super) const HEAD: usize = 16;

/// A name to look up.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a [u8],
    /// The name and whatever follows it in its buffer, so that `HEAD` bytes can be loaded at once.
    padded: &'a [u8],
}

impl<'a> Name<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Name { text, padded: text }
    }

    /// Makes a name of part of a buffer. It is faster to look up if the buffer has spare bytes after it.
    #[inline(always)]
    pub fn padded(source: &'a [u8], range: Range<usize>) -> Self {
        Name { padded: &source[range.start..], text: &source[range] }
    }

    /// Returns the first `length` bytes, which must be at most `HEAD`, followed by zeros.
    #[inline(always)]
    pub(super) fn head(&self, length: usize) -> [u64; 2] {
        const ONES_THEN_ZEROS: [[u8; HEAD]; 2] = [[0xff; HEAD], [0; HEAD]];
        let head =
            if self.padded.len() >= HEAD { load_head(self.padded) } else { load_short_head(self.padded) };
        let mask = load_head(&ONES_THEN_ZEROS.as_flattened()[HEAD - length..]);
        [head[0] & mask[0], head[1] & mask[1]]
    }
}

/// Returns the first `HEAD` bytes as two numbers.
#[inline(always)]
pub(super) fn load_head(bytes: &[u8]) -> [u64; 2] {
    let halves = bytes.as_chunks().0;
    [u64::from_ne_bytes(halves[0]), u64::from_ne_bytes(halves[1])]
}

#[cold]
fn load_short_head(bytes: &[u8]) -> [u64; 2] {
    let mut padded = [0; HEAD];
    padded[..bytes.len()].copy_from_slice(bytes);
    load_head(&padded)
}

/// Hashes names with random seeds, so that no input can be prepared to make them collide.
pub(super) struct NameHasher {
    seeds: [u64; 2],
    for_long_names: RandomState,
}

impl NameHasher {
    pub fn new() -> NameHasher {
        let state = RandomState::default();
        NameHasher { seeds: [state.hash_one(0), state.hash_one(1)], for_long_names: state }
    }

    /// Returns a hash that is never 0. Names that differ only in their last byte, as numbered names do, get
    /// hashes near each other, and so share cache lines of the table.
    #[inline(always)]
    pub fn hash(&self, name: Name) -> u32 {
        let (last, stem) = name.text.split_last().unwrap_or((&0, &[]));
        let hash = match stem.len() {
            ..HEAD => self.mix(name.head(stem.len())),
            length @ ..BLOCK => {
                self.mix(load_head(stem)).rotate_left(13) ^ self.mix(load_head(&stem[length - HEAD..]))
            }
            _ => self.for_long_names.hash_one(stem) as u32,
        };
        hash.wrapping_add(2 * u32::from(*last)) | 1 << 31
    }

    /// Multiplies the two numbers, and folds the product to 32 bits.
    #[inline(always)]
    fn mix(&self, [low, high]: [u64; 2]) -> u32 {
        let product = u128::from(low ^ self.seeds[0]) * u128::from(high ^ self.seeds[1]);
        let folded = (product >> 64) as u64 ^ product as u64;
        (folded >> 32) as u32 ^ folded as u32
    }
}
