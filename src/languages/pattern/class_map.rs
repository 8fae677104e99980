//! The locale's character classes as a few ranges, which the automata can be built from.
//!
//! A locale only answers for one character at a time, and asking it about all of Unicode takes as long as
//! thousands of searches. The true `\w` also has hundreds of ranges, which makes a large automaton. So the
//! locale is asked only about the characters that occur in the searched texts, and any other character is
//! assumed to be in the same classes as the nearest known character below it. The assumption is checked
//! against every text before the automata search that text.

use super::set::Multibyte;

const FIRST_NON_ASCII: char = '\u{80}';

/// The classes that one character belongs to.
#[derive(Clone, Copy, Default, PartialEq)]
struct Classes {
    is_alphanumeric: bool,
    is_space: bool,
}

impl Classes {
    fn of(character: char, locale: &dyn Multibyte) -> Classes {
        Classes { is_alphanumeric: locale.is_alphanumeric(character), is_space: locale.is_space(character) }
    }
}

/// A substitute for the locale, which is right about every character in the texts that it has learned.
#[derive(Default)]
pub struct ClassMap {
    /// One bit for each code point, set if the character has occurred in a text.
    known: Vec<u64>,
    /// The first character of each range, in order, with the classes of the range. A range ends where the
    /// next begins. Characters before the first range are in no class.
    ranges: Vec<(char, Classes)>,
}

impl ClassMap {
    /// Makes the map right about every character in `text`. Returns `true` if that changed the ranges, so
    /// that automata which were built from the old ranges must not search `text`.
    pub fn learn(&mut self, text: &[u8], locale: &dyn Multibyte) -> bool {
        let mut was_wrong = false;
        for character in text.utf8_chunks().flat_map(|chunk| chunk.valid().chars()) {
            if character >= FIRST_NON_ASCII && self.mark_known(character) {
                was_wrong |= self.classes(character) != Classes::of(character, locale);
            }
        }
        if was_wrong {
            self.ranges = self.known().map(|character| (character, Classes::of(character, locale))).collect();
            self.ranges.dedup_by_key(|(_, classes)| *classes);
            self.ranges.shrink_to_fit();
        }
        was_wrong
    }

    /// Returns the code points at which the classes may change, in order.
    pub fn boundaries(&self) -> impl ExactSizeIterator<Item = u32> {
        self.ranges.iter().map(|&(first, _)| first.into())
    }

    /// Returns how many bytes the map has allocated.
    pub fn memory_used(&self) -> usize {
        size_of_val(&self.known[..]) + size_of_val(&self.ranges[..])
    }

    /// Records that `character` has occurred. Returns `true` the first time.
    fn mark_known(&mut self, character: char) -> bool {
        let (index, bit) = (character as usize / 64, 1 << (character as usize % 64));
        if index >= self.known.len() {
            self.known.resize(index + 1, 0);
        }
        let is_new = self.known[index] & bit == 0;
        self.known[index] |= bit;
        is_new
    }

    /// Returns the characters that have occurred, in order.
    fn known(&self) -> impl Iterator<Item = char> {
        let words = (0u32..).zip(&self.known).filter(|&(_, &word)| word != 0);
        let codes = words.flat_map(|(index, &word)| {
            (0..64).filter(move |bit| word & 1 << bit != 0).map(move |bit| 64 * index + bit)
        });
        codes.filter_map(char::from_u32)
    }

    fn classes(&self, character: char) -> Classes {
        let started = self.ranges.partition_point(|&(first, _)| first <= character);
        self.ranges[..started].last().map(|&(_, classes)| classes).unwrap_or_default()
    }
}

impl Multibyte for ClassMap {
    fn is_alphanumeric(&self, character: char) -> bool {
        self.classes(character).is_alphanumeric
    }

    fn is_space(&self, character: char) -> bool {
        self.classes(character).is_space
    }
}
