//! Looks at input a block at a time: with AVX2 where the processor has it, else byte by byte.
//!
//! Every buffer that is scanned or copied from has [`BLOCK`] spare bytes at each end, so that a
//! whole block can be read and written wherever a part of one is wanted.

use std::ops::Range;

use super::syntax::ByteQuotes;
use crate::text::{continues_word, starts_word};

pub const BLOCK: usize = 32;
pub type Block = [u8; BLOCK];

/// The block at `at`, for one comparison where slicing takes two.
#[inline(always)]
pub fn try_block(text: &[u8], at: usize) -> Option<&Block> {
    // SAFETY: the comparison shows that a block of bytes from `at` lies within `text`.
    (at < text.len().saturating_sub(BLOCK - 1)).then(|| unsafe { &*text.as_ptr().add(at).cast() })
}

#[inline(always)]
pub fn try_block_mut(text: &mut [u8], at: usize) -> Option<&mut Block> {
    // SAFETY: as above.
    (at < text.len().saturating_sub(BLOCK - 1)).then(|| unsafe { &mut *text.as_mut_ptr().add(at).cast() })
}

#[inline(always)]
pub fn block(text: &[u8], at: usize) -> &Block {
    try_block(text, at).expect("buffers are padded")
}

#[inline(always)]
pub fn block_mut(text: &mut [u8], at: usize) -> &mut Block {
    try_block_mut(text, at).expect("buffers are padded")
}

/// Copies part of a padded `source` to `top` in `arena`, and gives the new top if there was room.
#[inline(always)]
pub fn copy_up(arena: &mut [u8], top: usize, source: &[u8], range: Range<usize>) -> Option<usize> {
    let (length, mut done) = (range.end - range.start, 0);
    loop {
        *try_block_mut(arena, top + done)? = *try_block(source, range.start + done)?;
        done += BLOCK;
        if done >= length {
            return Some(top + length);
        }
    }
}

/// Copies part of a padded `source` to just before `end` in `buffer`, with some of what precedes
/// it, and gives where it starts there if there was room.
#[inline(always)]
pub fn try_copy_down(buffer: &mut [u8], end: usize, source: &[u8], range: Range<usize>) -> Option<usize> {
    let (length, mut done) = (range.end - range.start, 0);
    loop {
        done += BLOCK;
        *try_block_mut(buffer, end.wrapping_sub(done))? = *try_block(source, range.end.wrapping_sub(done))?;
        if done >= length {
            return Some(end - length);
        }
    }
}

/// Copies the string that opens at `at` to `top` in `arena`, and gives the positions after it in
/// both. `None` if it does not end where `source` has blocks, or if there is no room.
#[inline(always)]
pub fn copy_string(
    scan: impl Scan,
    source: &[u8],
    at: usize,
    arena: &mut [u8],
    top: usize,
    quotes: ByteQuotes,
) -> Option<(usize, usize)> {
    let (mut from, mut to, mut depth) = (at + 1, top, 1);
    loop {
        let bytes = *try_block(source, from)?;
        *try_block_mut(arena, to)? = bytes;
        if let Some(length) = scan.closing_quote(&bytes, BLOCK, quotes, &mut depth) {
            return try_block(source, from + length).map(|_| (from + length + 1, to + length));
        }
        (from, to) = (from + BLOCK, to + BLOCK);
    }
}

/// Whether part of a padded `text` closes just the quotes that it opens.
#[inline(always)]
pub fn is_balanced(scan: impl Scan, text: &[u8], mut range: Range<usize>, quotes: ByteQuotes) -> bool {
    let mut depth = 1;
    while range.start < range.end {
        if scan.closing_quote(block(text, range.start), range.end - range.start, quotes, &mut depth).is_some()
        {
            return false;
        }
        range.start += BLOCK;
    }
    depth == 1
}

/// The position after the next newline.
#[inline(always)]
pub fn line_end(text: &[u8], at: usize) -> Option<usize> {
    let rest = text.get(at..)?;
    Some(at + 1 + if rest.first() == Some(&b'\n') { 0 } else { memchr::memchr(b'\n', rest)? })
}

/// One bit for each byte of a block.
#[derive(Debug, Default, PartialEq)]
pub struct Masks {
    /// Letters, digits and underscores.
    pub word: u32,
    pub digit: u32,
    pub stop: u32,
}

pub trait Scan: Copy {
    /// Runs a job as a function of its own.
    fn run<J: Job>(self, job: J) -> J::Output;

    /// How many bytes at the start can be part of a word.
    fn word_length(self, block: &Block) -> usize;

    /// Finds the quote that closes a string `depth` deep, among the first `valid` bytes. If there
    /// is none, `depth` becomes the depth after them.
    fn closing_quote(
        self,
        block: &Block,
        valid: usize,
        quotes: ByteQuotes,
        depth: &mut usize,
    ) -> Option<usize>;

    fn masks(self, block: &Block, stops: [u8; 3]) -> Masks;

    /// The length of the first byte and of those after it that start no word, are no parenthesis or
    /// comma, and are not among `stops`.
    fn inert_length(self, block: &Block, stops: [u8; 2]) -> usize;
}

#[derive(Clone, Copy)]
pub struct Portable;

impl Scan for Portable {
    #[inline(never)]
    fn run<J: Job>(self, job: J) -> J::Output {
        job.run(self)
    }

    #[inline(always)]
    fn inert_length(self, block: &Block, stops: [u8; 2]) -> usize {
        let is_inert = |byte: &&u8| !starts_word(**byte) && !b"(),".contains(byte) && !stops.contains(byte);
        1 + block[1..].iter().take_while(is_inert).count()
    }

    #[inline(always)]
    fn word_length(self, block: &Block) -> usize {
        block.iter().take_while(|&&byte| continues_word(byte)).count()
    }

    #[inline(always)]
    fn closing_quote(
        self,
        block: &Block,
        valid: usize,
        quotes: ByteQuotes,
        depth: &mut usize,
    ) -> Option<usize> {
        block.iter().take(valid).position(|&byte| {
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

/// Work that is compiled once for each way to scan.
pub trait Job {
    type Output;
    /// Mark it `#[inline(always)]`, or it is compiled without the vector instructions.
    fn run(self, scan: impl Scan) -> Self::Output;
}

/// Runs `job` with the best scanner that this processor has, if `vectors` allows.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn dispatch<J: Job>(vectors: bool, job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if vectors && let Some(avx2) = super::avx2::Avx2::detect() {
        return avx2.run(job);
    }
    Portable.run(job)
}

/// The end of the text from `start` that needs no attention: up to a stop byte, a word that
/// `may_be_macro`, or a word that might go on past `limit`. `start` is not inside a word.
#[inline(always)]
pub fn prose_end(
    scan: impl Scan,
    text: &[u8],
    start: usize,
    limit: usize,
    stops: [u8; 3],
    may_be_macro: impl Fn(u8, u8, usize) -> bool,
) -> usize {
    let mut at = start;
    while at < limit {
        let bytes = block(text, at);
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

#[cfg(test)]
mod tests {
    use super::*;

    struct AgreesWithPortable;

    impl Job for AgreesWithPortable {
        type Output = ();

        fn run(self, scan: impl Scan) {
            let mut random = fastrand::Rng::with_seed(1);
            for _ in 0..50_000 {
                let quotes = random
                    .choice([ByteQuotes { open: b'[', close: b']' }, ByteQuotes { open: 0xab, close: 0 }]);
                let quotes = quotes.unwrap();
                let common = [quotes.open, quotes.close, quotes.close, b'a', b'Z', b'_', b'9'];
                let (from, noise) = (random.usize(..common.len()), random.u8(..));
                let block: Block = std::array::from_fn(|_| {
                    if random.u8(..) < noise {
                        random.u8(..)
                    } else {
                        common[random.usize(from..common.len())]
                    }
                });
                assert_eq!(scan.word_length(&block), Portable.word_length(&block));
                let stops = [quotes.open, b'#', random.u8(..)];
                assert_eq!(
                    scan.inert_length(&block, [stops[0], stops[2]]),
                    Portable.inert_length(&block, [stops[0], stops[2]])
                );
                assert_eq!(scan.masks(&block, stops), Portable.masks(&block, stops));
                let (valid, depth) =
                    (random.usize(..40), random.choice([1, 1, 2, 3, 9, 32, 33, 257]).unwrap());
                let (mut own, mut plain) = (depth, depth);
                let found = scan.closing_quote(&block, valid, quotes, &mut own);
                assert_eq!(found, Portable.closing_quote(&block, valid, quotes, &mut plain), "{block:?}");
                assert!(found.is_some() || own == plain, "{block:?}");
            }
        }
    }

    #[test]
    fn blocks_agree_with_slices() {
        for length in 0..3 * BLOCK {
            let mut text: Vec<_> = (0..length as u8).collect();
            for at in (0..4 * BLOCK).chain(usize::MAX - 2 * BLOCK..=usize::MAX) {
                let slice = text.get(at..).and_then(<[u8]>::first_chunk::<BLOCK>).copied();
                assert_eq!(try_block(&text, at).copied(), slice);
                assert_eq!(try_block_mut(&mut text, at).copied(), slice);
            }
        }
    }

    #[test]
    fn vectors_agree_with_the_portable_scanner() {
        dispatch(true, AgreesWithPortable);
    }
}
