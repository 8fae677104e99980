//! The block searches for x86-64 processors with AVX2. [`Portable`](super::vectors::Portable) is its twin.

use std::arch::x86_64::*;

use super::vectors::{Masks, Vectors};
use crate::engine::base::{BLOCK, Block};
use crate::engine::syntax::ByteQuotes;

/// Proof that the processor has the instructions used here.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Avx2> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Avx2(()))
    }

    #[inline(always)]
    fn load(self, block: &Block) -> __m256i {
        // SAFETY: `self` proves the features, and a block is as long as a vector.
        unsafe { _mm256_loadu_si256(block.as_ptr().cast()) }
    }

    #[inline(always)]
    fn equal(self, bytes: __m256i, byte: u8) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn bits(self, flags: __m256i) -> u32 {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_movemask_epi8(flags) as u32 }
    }

    /// Flags the `count` values from `low` on, by moving them to the bottom of the signed range.
    #[inline(always)]
    fn within(self, bytes: __m256i, low: u8, count: i8) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            let moved = _mm256_add_epi8(bytes, _mm256_set1_epi8(0x80u8.wrapping_sub(low) as i8));
            _mm256_cmpgt_epi8(_mm256_set1_epi8(i8::MIN + count), moved)
        }
    }

    #[inline(always)]
    fn either(self, one: __m256i, other: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_or_si256(one, other) }
    }

    #[inline(always)]
    fn letters(self, bytes: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        let lower_case = self.either(bytes, unsafe { _mm256_set1_epi8(32) });
        self.within(lower_case, b'a', 26)
    }

    #[inline(always)]
    fn word_bits(self, bytes: __m256i) -> u32 {
        self.bits(
            self.either(
                self.letters(bytes),
                self.either(self.within(bytes, b'0', 10), self.equal(bytes, b'_')),
            ),
        )
    }

    /// For each byte, the closing quotes less the opening ones up to and including it.
    #[inline(always)]
    fn levels_closed(self, opens: __m256i, closes: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            let mut sums = _mm256_sub_epi8(opens, closes);
            sums = _mm256_add_epi8(sums, _mm256_slli_si256::<1>(sums));
            sums = _mm256_add_epi8(sums, _mm256_slli_si256::<2>(sums));
            sums = _mm256_add_epi8(sums, _mm256_slli_si256::<4>(sums));
            sums = _mm256_add_epi8(sums, _mm256_slli_si256::<8>(sums));
            let totals = _mm256_shuffle_epi8(sums, _mm256_set1_epi8(15));
            _mm256_add_epi8(sums, _mm256_permute2x128_si256::<0x08>(totals, totals))
        }
    }
}

impl Vectors for Avx2 {
    #[inline(always)]
    fn call_with_features<A, T>(self, argument: &mut A, work: impl FnOnce(&mut A) -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        #[inline(never)]
        fn call<A, T>(argument: &mut A, work: impl FnOnce(&mut A) -> T) -> T {
            work(argument)
        }
        // SAFETY: `self` proves the features.
        unsafe { call(argument, work) }
    }

    #[inline(always)]
    fn punctuation_length(self, block: &Block, [first, second]: [u8; 2]) -> usize {
        let bytes = self.load(block);
        let words = self.either(self.letters(bytes), self.equal(bytes, b'_'));
        let punctuation = self.either(self.within(bytes, b'(', 2), self.equal(bytes, b','));
        let stops = self.either(self.equal(bytes, first), self.equal(bytes, second));
        (self.bits(self.either(self.either(words, punctuation), stops)) & !1).trailing_zeros() as usize
    }

    #[inline(always)]
    fn word_length(self, block: &Block) -> usize {
        self.word_bits(self.load(block)).trailing_ones() as usize
    }

    #[inline(always)]
    fn closing_quote(self, block: &Block, quotes: ByteQuotes, depth: &mut usize) -> Option<usize> {
        let bytes = self.load(block);
        let (opens, closes) = (self.equal(bytes, quotes.open), self.equal(bytes, quotes.close));
        let (open_bits, close_bits) = (self.bits(opens), self.bits(closes));
        if *depth == 1 && close_bits.trailing_zeros() < open_bits.trailing_zeros() {
            return Some(close_bits.trailing_zeros() as usize);
        }
        let ends = self.bits(self.equal(self.levels_closed(opens, closes), (*depth).min(BLOCK + 1) as u8));
        if ends != 0 {
            return Some(ends.trailing_zeros() as usize);
        }
        *depth = *depth + open_bits.count_ones() as usize - close_bits.count_ones() as usize;
        None
    }

    #[inline(always)]
    fn masks(self, block: &Block, [first, second, third]: [u8; 3]) -> Masks {
        let bytes = self.load(block);
        Masks {
            word: self.word_bits(bytes),
            digit: self.bits(self.within(bytes, b'0', 10)),
            stop: self.bits(self.either(
                self.either(self.equal(bytes, first), self.equal(bytes, second)),
                self.equal(bytes, third),
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::vectors::Portable;
    use super::*;

    #[test]
    fn vectors_agree_with_the_portable_scanner() {
        let scan =
            Avx2::detect().expect("this test needs AVX2; without that, pass `--skip avx2` to the tests");
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let quotes =
                random.choice([ByteQuotes { open: b'[', close: b']' }, ByteQuotes { open: 0xab, close: 0 }]);
            let quotes = quotes.unwrap();
            let common = [quotes.open, quotes.close, quotes.close, b'a', b'Z', b'_', b'9'];
            let (from, noise) = (random.usize(..common.len()), random.u8(..));
            let block: Block = std::array::from_fn(|_| {
                if random.u8(..) < noise { random.u8(..) } else { common[random.usize(from..common.len())] }
            });
            assert_eq!(scan.word_length(&block), Portable.word_length(&block));
            let stops = [quotes.open, b'#', random.u8(..)];
            assert_eq!(
                scan.punctuation_length(&block, [stops[0], stops[2]]),
                Portable.punctuation_length(&block, [stops[0], stops[2]])
            );
            assert_eq!(scan.masks(&block, stops), Portable.masks(&block, stops));
            let depth = random.choice([1, 1, 2, 3, 9, 32, 33, 257]).unwrap();
            let (mut own, mut plain) = (depth, depth);
            let found = scan.closing_quote(&block, quotes, &mut own);
            assert_eq!(found, Portable.closing_quote(&block, quotes, &mut plain), "{block:?}");
            assert!(found.is_some() || own == plain, "{block:?}");
        }
    }
}
