//! Measures *prose*: a stretch of input that holds no macro and no delimiter, and so can be copied at once.

use std::ops::Range;

use super::ready::Ready;
use super::vectors::{Masks, Vectors};
use crate::engine::base::BLOCK;
use crate::engine::macros::Macros;

use crate::text::{continues_word, is_continuation_byte, looks_like_call, without_leading_digits};

/// Returns the offset in the ready text at which the prose in `range` ends: at one of the `stops`, at a word
/// that may be a macro, or at a word that may go on after the range. The range must not start inside a word.
#[inline(always)]
pub fn prose_length(
    vectors: impl Vectors,
    input: Ready,
    range: Range<usize>,
    stops: [u8; 3],
    macros: &Macros,
) -> usize {
    let mut offset = range.start;
    while offset < range.end
        && let Some(block) = input.after(offset).block()
    {
        let masks = vectors.masks(block, stops);
        let (mut starts, mut ends) = word_edges(&masks);
        let available = (range.end - offset).min(BLOCK);
        let first_stop = (masks.stop.trailing_zeros() as usize).min(available);
        let mut length = first_stop;
        starts &= (1 << first_stop) - 1;
        while starts != 0 {
            let (start, end) = (starts.trailing_zeros() as usize, ends.trailing_zeros() as usize);
            if end >= available {
                // The next block starts with this word.
                length = start;
                break;
            }
            if macros.may_have(block, start..end) {
                return offset + start;
            }
            starts &= starts - 1;
            ends &= ends - 1;
        }
        offset += length;
        if first_stop < BLOCK || length == 0 {
            break;
        }
    }
    offset
}

/// Returns one mask with a bit for the first byte of each word, and one with a bit for the byte after each.
#[inline(always)]
fn word_edges(masks: &Masks) -> (u64, u64) {
    let (runs, digits) = (u64::from(masks.word), u64::from(masks.digit));
    // Digits at the start of a run are not part of its word. Adding one at the first of them carries
    // through them all, and so flips exactly their bits.
    let leading_digits = ((digits + (digits & !(runs << 1))) ^ digits) & digits;
    let words = runs & !leading_digits;
    (words & !(words << 1), !words & (words << 1))
}

/// Shortens `length` bytes of prose so that they do not end in a character that some dialect joins with the
/// next token: the `$` of `$#`, or a non-ASCII character that is incomplete or stands before a word. Returns
/// `None` if nothing is left.
#[inline(always)]
pub fn length_before_joined_character(ready: &[u8], length: usize) -> Option<usize> {
    let (text, next) = (&ready[..length], ready.get(length).copied());
    let before_digits = &text[..length - text.iter().rev().take_while(|byte| byte.is_ascii_digit()).count()];
    let shortened = match (text, before_digits) {
        ([before @ .., b'$'], _) if next.is_none_or(|next| next == b'#') => before.len(),
        (_, [.., 0x80..=0xff])
            if next.is_none_or(|next| continues_word(next) || is_continuation_byte(next)) =>
        {
            // Continuation bytes that follow no first byte are not a character, and join nothing.
            let first_byte = before_digits.iter().rposition(|&byte| !is_continuation_byte(byte));
            first_byte.filter(|&start| !before_digits[start].is_ascii()).unwrap_or(length)
        }
        _ => length,
    };
    (shortened > 0).then_some(shortened)
}

/// Shortens `length` bytes of prose so that they hold no word that is written like a call, since the lint
/// must be told of each such word. Returns `None` if nothing is left.
#[inline(always)]
pub fn length_before_seeming_call(vectors: impl Vectors, input: Ready, length: usize) -> Option<usize> {
    /// A word that looks like a call is followed by one of these bytes.
    const FOLLOWERS: [u8; 3] = *b"(\n\r";
    let ready = input.text();
    for block_start in (0..=length).step_by(BLOCK) {
        let masks = vectors.masks(input.after(block_start).block()?, FOLLOWERS);
        // The first byte of the block may follow a word in the block before.
        let mut word_ends = masks.stop & (masks.word << 1 | 1);
        while word_ends != 0
            && let end = block_start + word_ends.trailing_zeros() as usize
            && end <= length
        {
            word_ends &= word_ends - 1;
            let run_start =
                ready[..end].iter().rposition(|&byte| !continues_word(byte)).map_or(0, |before| before + 1);
            let word = without_leading_digits(&ready[run_start..end]);
            if !word.is_empty() && looks_like_call(word, ready.get(end).copied()) {
                return Some(end - word.len()).filter(|&start| start > 0);
            }
        }
    }
    Some(length)
}
