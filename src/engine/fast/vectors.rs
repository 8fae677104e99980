//! Looks at the input a block at a time: with AVX2 where the processor has it, and otherwise byte by byte.

use crate::engine::base::Block;
use crate::engine::syntax::ByteQuotes;
use crate::text::{continues_word, starts_word};

/// Each mask has one bit for each byte of a block, with the first byte in the lowest bit.
#[derive(Debug, PartialEq)]
pub struct Masks {
    /// Letters, digits and underscores.
    pub word: u32,
    pub digit: u32,
    /// The bytes that the caller asked about.
    pub stop: u32,
}

/// The searches within a block that vector instructions can speed up.
pub trait Vectors: Copy {
    /// Calls `work` inside a function that is compiled for these vector instructions. The closure must be
    /// marked `#[inline(always)]`, or it is compiled without them.
    fn call_with_features<A, T>(self, argument: &mut A, work: impl FnOnce(&mut A) -> T) -> T;

    /// Returns how many bytes at the start of the block can be part of a word.
    fn word_length(self, block: &Block) -> usize;

    /// Returns the offset of the quote that closes a string which is `depth` quotes deep. If the block has
    /// none, `depth` becomes the depth at its end.
    fn closing_quote(self, block: &Block, quotes: ByteQuotes, depth: &mut usize) -> Option<usize>;

    fn masks(self, block: &Block, stops: [u8; 3]) -> Masks;

    /// Returns the offset of the first byte, after the block's very first, that starts a word, is a
    /// parenthesis or a comma, or is one of `stops`. Returns the size of a block if there is none.
    fn punctuation_length(self, block: &Block, stops: [u8; 2]) -> usize;
}

/// The searches in plain Rust, for any processor.
#[derive(Clone, Copy)]
pub struct Portable;

impl Vectors for Portable {
    #[inline(never)]
    fn call_with_features<A, T>(self, argument: &mut A, work: impl FnOnce(&mut A) -> T) -> T {
        work(argument)
    }

    #[inline(always)]
    fn word_length(self, block: &Block) -> usize {
        block.iter().take_while(|&&byte| continues_word(byte)).count()
    }

    #[inline(always)]
    fn closing_quote(self, block: &Block, quotes: ByteQuotes, depth: &mut usize) -> Option<usize> {
        block.iter().position(|&byte| {
            *depth = *depth + usize::from(byte == quotes.open) - usize::from(byte == quotes.close);
            *depth == 0
        })
    }

    #[inline(always)]
    fn masks(self, block: &Block, stops: [u8; 3]) -> Masks {
        // The tests use `|` and not `||`, so that the compiler can use whatever vectors the target has.
        Masks {
            word: mask(block, |byte| {
                ((byte | 32).wrapping_sub(b'a') < 26) | byte.is_ascii_digit() | (byte == b'_')
            }),
            digit: mask(block, |byte| byte.is_ascii_digit()),
            stop: mask(block, |byte| (byte == stops[0]) | (byte == stops[1]) | (byte == stops[2])),
        }
    }

    #[inline(always)]
    fn punctuation_length(self, block: &Block, stops: [u8; 2]) -> usize {
        let is_punctuation =
            |byte: &&u8| !starts_word(**byte) && !b"(),".contains(byte) && !stops.contains(byte);
        1 + block[1..].iter().take_while(is_punctuation).count()
    }
}

/// Returns a mask of the bytes that pass `test`.
#[inline(always)]
fn mask(block: &Block, test: impl Fn(u8) -> bool) -> u32 {
    let flags = block.map(|byte| u8::from(test(byte)));
    // The multiplication moves the lowest bit of each of eight bytes into the top byte.
    let gather =
        |eight: &[u8; 8]| (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32;
    flags.as_chunks().0.iter().rev().fold(0, |bits, eight| bits << 8 | gather(eight))
}
