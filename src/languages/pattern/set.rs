//! Sets of characters, and what a pattern needs to know about the locale.

use crate::text::{continues_word, first_char, is_space};

/// The locale's view of characters beyond ASCII. Without one, every byte is a character.
pub trait Multibyte {
    fn is_alphanumeric(&self, character: char) -> bool;
    fn is_space(&self, character: char) -> bool;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Word,
    Space,
}

#[derive(Clone)]
pub struct Set {
    /// The members that are one byte long, after any negation.
    pub bytes: [bool; 256],
    /// For longer characters: the ranges and class that were listed, and whether to negate them.
    ranges: Vec<(u32, u32)>,
    class: Option<Class>,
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

    pub fn add_range(&mut self, low: u32, high: u32) {
        for code in low..=high.min(255) {
            self.bytes[code as usize] = true;
        }
        if high >= 0x80 {
            self.ranges.push((low, high));
        }
    }

    /// The length of the character at the start of `text`, if it is a member.
    #[inline]
    pub fn step(&self, text: &[u8], multibyte: Option<&dyn Multibyte>) -> Option<usize> {
        let first = *text.first()?;
        let Some(locale) = multibyte.filter(|_| !first.is_ascii()) else {
            return self.bytes[usize::from(first)].then_some(1);
        };
        let character = first_char(text)?;
        let listed = match self.class {
            Some(Class::Word) => locale.is_alphanumeric(character),
            Some(Class::Space) => locale.is_space(character),
            None => self.ranges.iter().any(|&(low, high)| (low..=high).contains(&character.into())),
        };
        (listed != self.negated).then_some(character.len_utf8())
    }
}
