//! Looks at input a block at a time: with AVX2 where the processor has it, else byte by byte.
//!
//! Every buffer that is scanned or copied from has [`BLOCK`] spare bytes at each end, so that a
//! whole block can be read and written wherever a part of one is wanted.

use super::syntax::ByteQuotes;
use crate::text::continues_word;

pub const BLOCK: usize = 32;
pub type Block = [u8; BLOCK];

#[inline(always)]
pub fn block(text: &[u8], at: usize) -> &Block {
    text[at..at + BLOCK].try_into().expect("the range is one block long")
}

#[inline(always)]
pub fn block_mut(text: &mut [u8], at: usize) -> &mut Block {
    (&mut text[at..at + BLOCK]).try_into().expect("the range is one block long")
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
}

#[derive(Clone, Copy)]
pub struct Portable;

impl Scan for Portable {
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
    job.run(Portable)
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
    fn vectors_agree_with_the_portable_scanner() {
        dispatch(true, AgreesWithPortable);
    }
}
