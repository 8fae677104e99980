//! Sets of characters, such as `.`, `\w` and `[a-z]`, and the decoding of characters for patterns.

use std::ops::Range;

use crate::text::{continues_word, first_char, is_space};

/// A UTF-8 locale, which classifies the characters beyond ASCII. Without a locale, each byte is a character.
pub trait Multibyte {
    fn is_alphanumeric(&self, character: char) -> bool;
    fn is_space(&self, character: char) -> bool;
}

/// A class of characters whose members beyond ASCII depend on the locale.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    /// `\w`: letters, digits and the underscore.
    Word,
    /// `\s`: white space.
    Space,
}

/// A set of characters, of which a pattern matches any one.
#[derive(Clone)]
pub struct Set {
    /// For each byte, whether it is a member, with any negation already applied. In UTF-8, the entries beyond
    /// ASCII say instead whether the set may have multibyte members.
    pub bytes: [bool; 256],
    /// The first and last code of each listed range that reaches beyond ASCII.
    ranges: Vec<(u32, u32)>,
    /// The class that defines the set, in which case `ranges` is empty.
    class: Option<Class>,
    /// Whether the multibyte members are the characters outside `ranges` or `class`.
    negated: bool,
}

impl Set {
    pub const EMPTY: Set = Set { bytes: [false; 256], ranges: Vec::new(), class: None, negated: false };

    pub fn of_byte(byte: u8) -> Set {
        let mut set = Set::EMPTY;
        set.bytes[usize::from(byte)] = true;
        set
    }

    pub fn of_class(class: Class) -> Set {
        let member = if class == Class::Word { continues_word } else { is_space };
        Set { bytes: std::array::from_fn(|byte| member(byte as u8)), class: Some(class), ..Set::EMPTY }
    }

    pub fn negate(mut self) -> Set {
        self.bytes = self.bytes.map(|member| !member);
        self.negated = !self.negated;
        self
    }

    /// Adds the characters from `low` to `high`, inclusive. The set must not have been negated yet.
    pub fn add_range(&mut self, low: u32, high: u32) {
        for code in low..=high.min(255) {
            self.bytes[code as usize] = true;
        }
        if high >= 0x80 {
            self.ranges.push((low, high));
        }
    }

    /// Prepares a finished set for UTF-8, where a byte beyond ASCII can only begin a longer character.
    pub fn for_utf8(mut self) -> Set {
        let may_match = self.may_have_multibyte_members();
        self.bytes[0x80..].fill(may_match);
        self
    }

    /// Returns `false` if the set is certain to have only ASCII members in UTF-8.
    pub fn may_have_multibyte_members(&self) -> bool {
        self.negated || self.class.is_some() || !self.ranges.is_empty()
    }

    /// Returns the length of the first character of `text` if that character is a member, and `None`
    /// otherwise.
    #[inline]
    pub fn match_length(&self, text: &[u8], multibyte: Option<&dyn Multibyte>) -> Option<usize> {
        let first = *text.first()?;
        let Some(locale) = multibyte.filter(|_| !first.is_ascii()) else {
            return self.bytes[usize::from(first)].then_some(1);
        };
        let character = decode(text)?;
        self.has_beyond_ascii(character, locale).then_some(character.len_utf8())
    }

    #[inline]
    fn has_beyond_ascii(&self, character: char, locale: &dyn Multibyte) -> bool {
        let listed = match self.class {
            Some(Class::Word) => locale.is_alphanumeric(character),
            Some(Class::Space) => locale.is_space(character),
            None => self.ranges.iter().any(|&(low, high)| (low..=high).contains(&character.into())),
        };
        listed != self.negated
    }

    /// Returns whether the set is a [`Class`] or its negation, so that its members depend on the locale.
    pub fn is_class(&self) -> bool {
        self.class.is_some()
    }

    /// Returns the members beyond ASCII, in order. `locale` must give the same answers for all characters
    /// between two of the `class_boundaries`.
    pub fn ranges_beyond_ascii(
        &self,
        locale: &dyn Multibyte,
        class_boundaries: impl Iterator<Item = u32>,
    ) -> Vec<Range<u32>> {
        const END: u32 = char::MAX as u32 + 1;
        let is_member = |range: &Range<u32>| {
            char::from_u32(range.start).is_some_and(|first| self.has_beyond_ascii(first, locale))
        };
        // Between two neighbouring cuts, either all characters are members or none is. The surrogates, from
        // 0xd800 to 0xdfff, are not characters.
        let mut cuts = vec![0x80, 0xd800, 0xe000, END];
        cuts.extend(self.ranges.iter().flat_map(|&(low, high)| [low.max(0x80), high + 1]));
        if self.is_class() {
            cuts.extend(class_boundaries);
        }
        cuts.sort_unstable();
        cuts.dedup();
        joined(cuts.windows(2).map(|cut| cut[0]..cut[1]).filter(is_member))
    }

    /// Returns the single-byte members below `end`, as ranges in ascending order.
    pub fn byte_ranges(&self, end: u32) -> Vec<Range<u32>> {
        joined((0..end).filter(|&byte| self.bytes[byte as usize]).map(|byte| byte..byte + 1))
    }
}

/// Returns the character at the start of `text` as [`first_char`] does, but faster for two and three bytes.
#[inline]
pub fn decode(text: &[u8]) -> Option<char> {
    let bits = |byte: u8, mask: u8| u32::from(byte & mask);
    match *text {
        [first @ 0xc2..=0xdf, second @ 0x80..=0xbf, ..] => {
            char::from_u32(bits(first, 0x1f) << 6 | bits(second, 0x3f))
        }
        [first @ 0xe1..=0xef, second @ 0x80..=0xbf, third @ 0x80..=0xbf, ..] => {
            char::from_u32(bits(first, 0x0f) << 12 | bits(second, 0x3f) << 6 | bits(third, 0x3f))
        }
        _ => first_char(text),
    }
}

/// Returns the code and the length of the first character of `text`, which must not be empty. A single byte
/// counts as a character if `multibyte` is false, or if the byte does not begin valid UTF-8.
pub fn first_code(text: &[u8], multibyte: bool) -> (u32, usize) {
    match first_char(text).filter(|_| multibyte) {
        Some(character) => (character.into(), character.len_utf8()),
        None => (text[0].into(), 1),
    }
}

/// Returns whether `byte` can only be a later byte of a UTF-8 character, and never its first.
#[inline]
pub fn is_continuation(byte: u8) -> bool {
    matches!(byte, 0x80..=0xbf)
}

/// Returns the sorted `ranges`, with those that touch merged into one.
fn joined(ranges: impl Iterator<Item = Range<u32>>) -> Vec<Range<u32>> {
    let mut joined: Vec<Range<u32>> = Vec::new();
    for range in ranges {
        match joined.last_mut() {
            Some(last) if last.end == range.start => last.end = range.end,
            _ => joined.push(range),
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decode_agrees_with_first_char() {
        for pair in 0..=u16::MAX {
            let [first, second] = pair.to_be_bytes();
            for third in [0x7f, 0x80, 0x95, 0xbf, 0xc0] {
                let text = [first, second, third, 0x80];
                for length in 1..=text.len() {
                    assert_eq!(decode(&text[..length]), first_char(&text[..length]), "{text:x?}");
                }
            }
        }
    }
}
