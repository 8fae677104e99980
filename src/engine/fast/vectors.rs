//! Looks at input a block at a time: with AVX2 where the processor has it, else byte by byte.

use std::ops::Range;

use crate::engine::base::{BLOCK, Block};
use crate::engine::syntax::ByteQuotes;
use crate::text::{continues_word, starts_word};

/// One bit for each byte of a block.
#[derive(Debug, Default, PartialEq)]
pub struct Masks {
    /// Letters, digits and underscores.
    pub word: u32,
    pub digit: u32,
    pub stop: u32,
}

pub trait Scan: Copy {
    /// Does `work` in a function of its own, so that it has the registers to itself. Mark it
    /// `#[inline(always)]`, or it is compiled without the vector instructions.
    fn apart<T>(self, work: impl FnOnce() -> T) -> T;

    /// How many bytes at the start can be part of a word.
    fn word_length(self, block: &Block) -> usize;

    /// Finds the quote that closes a string `depth` deep. If there is none, `depth` becomes the depth
    /// after the block.
    fn closing_quote(self, block: &Block, quotes: ByteQuotes, depth: &mut usize) -> Option<usize>;

    fn masks(self, block: &Block, stops: [u8; 3]) -> Masks;

    /// How many bytes at the start of two blocks are the same.
    fn common_length(self, one: &Block, other: &Block) -> usize;

    /// The length of the first byte and of those after it that start no word, are no parenthesis or
    /// comma, and are not among `stops`.
    fn inert_length(self, block: &Block, stops: [u8; 2]) -> usize;
}

#[derive(Clone, Copy)]
pub struct Portable;

impl Scan for Portable {
    #[inline(never)]
    fn apart<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn inert_length(self, block: &Block, stops: [u8; 2]) -> usize {
        let is_inert = |byte: &&u8| !starts_word(**byte) && !b"(),".contains(byte) && !stops.contains(byte);
        1 + block[1..].iter().take_while(is_inert).count()
    }

    #[inline(always)]
    fn common_length(self, one: &Block, other: &Block) -> usize {
        one.iter().zip(other).take_while(|(one, other)| one == other).count()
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
        /// Written so that the compiler can use whatever vectors the target has.
        #[inline(always)]
        fn mask(block: &Block, test: impl Fn(u8) -> bool) -> u32 {
            let flags = block.map(|byte| u8::from(test(byte)));
            let gather = |eight: &[u8; 8]| {
                (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
            };
            flags.as_chunks().0.iter().rev().fold(0, |bits, eight| bits << 8 | gather(eight))
        }
        Masks {
            word: mask(block, |byte| {
                ((byte | 32).wrapping_sub(b'a') < 26) | byte.is_ascii_digit() | (byte == b'_')
            }),
            digit: mask(block, |byte| byte.is_ascii_digit()),
            stop: mask(block, |byte| (byte == stops[0]) | (byte == stops[1]) | (byte == stops[2])),
        }
    }
}

/// Whether a range of some text has any of these bytes.
#[inline(always)]
pub fn has_any<'t>(
    scan: impl Scan,
    block: impl Fn(usize) -> &'t Block,
    Range { start: mut at, end }: Range<usize>,
    bytes: [u8; 3],
) -> bool {
    loop {
        let found = scan.masks(block(at), bytes).stop;
        if found != 0 || end - at <= BLOCK {
            return at + (found.trailing_zeros() as usize) < end;
        }
        at += BLOCK;
    }
}

/// Whether a range of some text closes just the quotes that it opens. Neither is a comma.
#[inline(always)]
pub fn is_balanced<'t>(
    scan: impl Scan,
    block: impl Fn(usize) -> &'t Block,
    Range { start: mut at, end }: Range<usize>,
    quotes: ByteQuotes,
) -> bool {
    const MASKS: [Block; 2] = [[0xff; BLOCK], [0; BLOCK]];
    let mut depth = 1;
    while end - at > BLOCK {
        if scan.closing_quote(block(at), quotes, &mut depth).is_some() {
            return false;
        }
        at += BLOCK;
    }
    if depth == 1 && !has_any(scan, &block, at..end, [quotes.open, quotes.close, quotes.close]) {
        return true;
    }
    // Commas take the place of what lies beyond the end.
    let (mask, mut last) = (&MASKS.as_flattened()[BLOCK - (end - at)..][..BLOCK], *block(at));
    for at in 0..BLOCK {
        last[at] = last[at] & mask[at] | b',' & !mask[at];
    }
    scan.closing_quote(&last, quotes, &mut depth).is_none() && depth == 1
}

/// How far into `range` the text needs no attention: up to a stop byte, a word that `may_be_macro`,
/// or a word that might go on past the end. The start is not inside a word.
#[inline(always)]
pub fn prose_length<'t>(
    scan: impl Scan,
    block: impl Fn(usize) -> Option<&'t Block>,
    Range { start: mut at, end: limit }: Range<usize>,
    stops: [u8; 3],
    may_be_macro: impl Fn(u8, u8, usize) -> bool,
) -> usize {
    while at < limit
        && let Some(bytes) = block(at)
    {
        let Masks { word, digit, stop } = scan.masks(bytes, stops);
        let (word, digit) = (u64::from(word), u64::from(digit));
        // Adding one at the first of some digits carries through them, and a word starts after.
        let leading_digits = ((digit + (digit & !(word << 1))) ^ digit) & digit;
        let word = word & !leading_digits;
        let (mut starts, mut ends) = (word & !(word << 1), !word & (word << 1));
        let valid = (limit - at).min(BLOCK);
        let first_stop = (stop.trailing_zeros() as usize).min(valid);
        let mut next = first_stop;
        starts &= (1 << first_stop) - 1;
        while starts != 0 {
            let (first, end) = (starts.trailing_zeros() as usize, ends.trailing_zeros() as usize);
            if end >= valid {
                next = first;
                break;
            }
            if may_be_macro(bytes[first % BLOCK], bytes[(end - 1) % BLOCK], end - first) {
                return at + first;
            }
            starts &= starts - 1;
            ends &= ends - 1;
        }
        at += next;
        if first_stop < BLOCK || next == 0 {
            break;
        }
    }
    at
}
