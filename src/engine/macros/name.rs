//! A name to look up, in the form that the symbol table compares fastest.

use std::ops::Range;

use super::SymbolId;

pub(super) const HEAD: usize = 16;

/// A name to look up. Most fit in `head`, and are hashed and compared as two words.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a [u8],
    /// Its first bytes, and whatever follows them.
    head: &'a [u8],
    /// Its symbol, if that needs no looking up.
    pub(super) known: Option<SymbolId>,
}

impl<'a> Name<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Name { text, head: text, known: None }
    }

    /// A name in a buffer that has spare bytes after it.
    #[inline(always)]
    pub fn padded(source: &'a [u8], range: Range<usize>) -> Self {
        Name { head: &source[range.start..], text: &source[range], known: None }
    }

    #[inline(always)]
    pub fn known_as(self, known: Option<SymbolId>) -> Self {
        Name { known, ..self }
    }

    /// The first `length` bytes, of at most `HEAD`, and zeros after them.
    #[inline(always)]
    pub(super) fn start(&self, length: usize) -> [u64; 2] {
        const MASKS: [[u8; HEAD]; 2] = [[0xff; HEAD], [0; HEAD]];
        let head = if self.head.len() >= HEAD { words(self.head) } else { padded_words(self.head) };
        let mask = words(&MASKS.as_flattened()[HEAD - length..]);
        [head[0] & mask[0], head[1] & mask[1]]
    }
}

#[cold]
fn padded_words(bytes: &[u8]) -> [u64; 2] {
    let mut padded = [0; HEAD];
    padded[..bytes.len()].copy_from_slice(bytes);
    words(&padded)
}

/// The first 16 bytes, as two numbers.
#[inline(always)]
pub(super) fn words(bytes: &[u8]) -> [u64; 2] {
    let halves = bytes.as_chunks().0;
    [u64::from_ne_bytes(halves[0]), u64::from_ne_bytes(halves[1])]
}
