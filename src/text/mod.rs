//! Functions on bytes that every module shares: C's character classes, numbers, and text for messages.

mod display;

#[cfg(feature = "cli")]
pub use display::is_unsafe_to_show;
pub use display::{counted, excerpt, printable, width};

/// Returns whether a byte is white space, as C's `isspace` does in the C locale.
#[inline(always)]
pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

#[inline(always)]
pub const fn starts_word(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

#[inline(always)]
pub const fn continues_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Returns whether a byte continues a UTF-8 character, rather than starting one.
#[inline(always)]
pub const fn is_continuation_byte(byte: u8) -> bool {
    matches!(byte, 0x80..0xc0)
}

/// Returns the word in a run of letters, digits and underscores. Digits before a word are not part of it.
#[inline]
pub fn without_leading_digits(run: &[u8]) -> &[u8] {
    &run[run.iter().take_while(|byte| byte.is_ascii_digit()).count()..]
}

pub fn is_word(text: &[u8]) -> bool {
    text.first().copied().is_some_and(starts_word) && text.iter().copied().all(continues_word)
}

/// Returns whether a word looks like a macro call: the `next` byte is `(`, or the word is last on its line
/// and either ends in `dnl` or is in capitals with an underscore.
#[inline]
pub fn looks_like_call(word: &[u8], next: Option<u8>) -> bool {
    next == Some(b'(')
        || matches!(next, None | Some(b'\n' | b'\r'))
            && (word.ends_with(b"dnl") || word.contains(&b'_') && !word.iter().any(u8::is_ascii_lowercase))
}

/// Returns the UTF-8 character at the start of `text`, or `None` if there is no valid one.
pub fn first_char(text: &[u8]) -> Option<char> {
    match text.first()? {
        &byte @ ..0x80 => Some(byte.into()),
        _ => text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next(),
    }
}

/// Returns whether `text` has the first two bytes of a multibyte UTF-8 character.
#[inline]
pub fn has_multibyte(text: &[u8]) -> bool {
    !text.is_ascii() && text.windows(2).any(|pair| matches!(pair, [0xc2..=0xf4, 0x80..=0xbf]))
}

/// A number that was parsed from the start of a text.
#[derive(Clone, Copy, Debug)]
pub struct Leading<T> {
    pub value: T,
    /// The number of bytes that were parsed, or 0 if the text starts with no number.
    pub length: usize,
    pub out_of_range: bool,
}

/// Parses the integer at the start of `text`, as C's `strtol` does in base 10.
#[inline]
pub fn leading_integer(text: &[u8]) -> Leading<i64> {
    let mut at = text.iter().take_while(|&&byte| is_space(byte)).count();
    let negative = text.get(at) == Some(&b'-');
    at += usize::from(matches!(text.get(at), Some(b'-' | b'+')));
    let start = at;
    let mut magnitude = 0u64;
    while let Some(digit @ b'0'..=b'9') = text.get(at) {
        magnitude = magnitude.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
        at += 1;
    }
    let exact = if negative { -i128::from(magnitude) } else { i128::from(magnitude) };
    let value = exact.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
    Leading { value, length: if at == start { 0 } else { at }, out_of_range: i128::from(value) != exact }
}

/// Returns the value of a text of one to nine digits, which all dialects read alike. Returns `None` for any
/// other text.
#[inline(always)]
pub fn plain_number(text: &[u8]) -> Option<i32> {
    let add = |sum: i32, digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + i32::from(digit - b'0'));
    (1..10).contains(&text.len()).then(|| text.iter().try_fold(0, add)).flatten()
}

/// Writes `value` in decimal at the end of `digits`, and returns the index at which it starts.
#[inline]
pub fn decimal<const N: usize>(value: i64, digits: &mut [u8; N]) -> usize {
    const PAIRS: [[u8; 2]; 100] = {
        let (mut pairs, mut number) = ([[0; 2]; 100], 0);
        while number < 100 {
            pairs[number as usize] = [b'0' + number / 10, b'0' + number % 10];
            number += 1;
        }
        pairs
    };
    let mut start = N;
    let mut rest = value.unsigned_abs();
    while rest >= 10 {
        start -= 2;
        digits[start..start + 2].copy_from_slice(&PAIRS[(rest % 100) as usize]);
        rest /= 100;
    }
    if rest > 0 || start == N {
        start -= 1;
        digits[start] = b'0' + rest as u8;
    }
    if value < 0 {
        start -= 1;
        digits[start] = b'-';
    }
    start
}

/// Joins strings and byte strings into one message. The user's text stays bytes, since it need not be
/// UTF-8.
macro_rules! bytes {
    ($($part:expr),+ $(,)?) => {
        [$(AsRef::<[u8]>::as_ref(&$part)),+].concat()
    };
}
pub(crate) use bytes;

#[inline]
pub fn count_newlines(text: &[u8]) -> usize {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    let Some(last) = text.last_chunk() else { return text.iter().filter(|&&byte| byte == b'\n').count() };
    if text.len() > 128 {
        return memchr::memchr_iter(b'\n', text).count();
    }
    // Turns eight bytes at once into a 1 for each newline and a 0 for every other byte.
    let flags = |bytes: &[u8; 8]| {
        let word = u64::from_le_bytes(*bytes) ^ u64::from_ne_bytes([b'\n'; 8]);
        !(((word & LOW_BITS) + LOW_BITS) | word | LOW_BITS) >> 7
    };
    let (words, rest) = text.as_chunks();
    let sums = words.iter().map(flags).sum::<u64>() + flags(last).unbounded_shr(64 - 8 * rest.len() as u32);
    (sums.wrapping_mul(u64::from_ne_bytes([1; 8])) >> 56) as usize
}

/// Returns whether two texts are equal. This avoids a call of `memcmp` when the lengths or the last bytes
/// differ, as they usually do.
#[inline(always)]
pub fn same(left: &[u8], right: &[u8]) -> bool {
    left.len() == right.len() && left.last() == right.last() && (left.len() < 2 || left == right)
}

/// Returns the UTF-8 characters of `text`. A byte that is not part of a valid character is returned alone.
pub fn characters(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || text.split_off(..first_char(text).map_or(1, char::len_utf8)))
}

/// Counts the characters of `text`. A sequence of bytes that is not UTF-8 counts as one.
pub fn count_characters(text: &[u8]) -> usize {
    if text.is_ascii() { text.len() } else { String::from_utf8_lossy(text).chars().count() }
}

pub fn contains(text: &[u8], part: &[u8]) -> bool {
    find(text, part).is_some()
}

/// Returns the offset of the first occurrence of `part` in `text`, or `None`.
#[inline(never)]
pub fn find(text: &[u8], part: &[u8]) -> Option<usize> {
    // Setting up `memmem` takes longer than most searches, so look for the first byte first.
    let first = part.first().map_or(Some(0), |&byte| memchr::memchr(byte, text))?;
    if part.len() > 1 {
        memchr::memmem::find(&text[first..], part).map(|offset| first + offset)
    } else {
        Some(first)
    }
}
