//! A compiled pattern, with the state that it keeps from one search to the next.

use std::cell::{Cell, RefCell};

use super::automata::Automata;
use super::class_map::ClassMap;
use super::parse;
use super::program::{Anchor, Program, Step};
use super::set::Multibyte;
use crate::profile::Patterns;

/// No pattern takes more memory than this for each of its bytes.
pub const MEMORY_PER_BYTE: usize = 128;

pub struct Pattern {
    pub(super) program: Program,
    pub(super) start: Start,
    /// After a failed attempt, the search can go on from the end of the attempt's first run.
    pub(super) skips_first_run: bool,
    /// The steps that the backtracker may yet waste before it is worth building the automata.
    pub(super) credit: Cell<i64>,
    pub(super) automata: RefCell<Option<Box<Automata>>>,
    /// The classes that the automata are built from, if the pattern is for UTF-8.
    pub(super) class_map: RefCell<ClassMap>,
    /// The time that it takes to build the automata, in steps of the backtracker, if `class_map` is empty.
    base_cost: i64,
    /// The time that each range in `class_map` adds to `base_cost`. It is 0 if the pattern needs no classes.
    cost_per_range: i64,
    #[cfg(test)]
    pub(super) leaves_groups_to_automata: bool,
}

/// Where a match can begin, so that a search can pass over the rest.
pub(super) enum Start {
    Anywhere,
    Line,
    Byte(u8),
    Bytes(Box<[bool; 256]>),
}

impl Start {
    fn of(program: &Program) -> Start {
        if program.steps.first() == Some(&Step::Anchor(Anchor::LineStart)) {
            return Start::Line;
        }
        let first = program.lookahead(0);
        let mut members = (0..=u8::MAX).filter(|&byte| first.bytes[usize::from(byte)]);
        match (first.can_end, members.next(), members.next()) {
            (true, ..) => Start::Anywhere,
            (_, Some(only), None) => Start::Byte(only),
            _ => Start::Bytes(Box::new(first.bytes)),
        }
    }

    /// How much to pass over from `start` on, or `None` if no match can begin there or later.
    #[inline]
    pub(super) fn skip(&self, whole: &[u8], start: usize) -> Option<usize> {
        let text = whole.get(start..)?;
        match self {
            Start::Anywhere => Some(0),
            Start::Line if start == 0 || whole[start - 1] == b'\n' => Some(0),
            Start::Line => memchr::memchr(b'\n', text).map(|newline| newline + 1),
            Start::Byte(byte) => memchr::memchr(*byte, text),
            Start::Bytes(members) => text.iter().position(|&byte| members[usize::from(byte)]),
        }
    }
}

impl Pattern {
    /// Compiles `source` for bytes, or for UTF-8 if `multibyte`. An error is the C library's text.
    pub fn new(source: &[u8], syntax: Patterns, multibyte: bool) -> Result<Pattern, &'static str> {
        if source.len() > u32::MAX as usize / 8 {
            return Err("Regular expression too big");
        }
        let program = parse::parse(source, syntax, multibyte)?;
        // In UTF-8, every use of a set is spelled out as sequences of bytes, range by range.
        let (mut base_cost, mut cost_per_range) = (10_000 + 200 * program.steps.len() as i64, 0);
        for set in program.uses_of_sets().filter(|_| multibyte) {
            base_cost += if set.bytes[0x80] { 4000 } else { 0 };
            cost_per_range += if set.is_class() { 1000 } else { 0 };
        }
        Ok(Pattern {
            start: Start::of(&program),
            // A stray byte in the pattern can match inside a character, where no run ends.
            skips_first_run: program.begins_with_run() && (!multibyte || str::from_utf8(source).is_ok()),
            program,
            credit: base_cost.into(),
            class_map: RefCell::default(),
            base_cost,
            cost_per_range,
            automata: RefCell::default(),
            #[cfg(test)]
            leaves_groups_to_automata: false,
        })
    }

    /// Checks that the automata would put each character of `text` in the right classes. If not, corrects
    /// the classes, drops any automata, renews the credit for building them, and returns `true`.
    pub(super) fn learn_classes(&self, text: &[u8], locale: &dyn Multibyte) -> bool {
        let mut class_map = self.class_map.borrow_mut();
        let has_changed = self.cost_per_range > 0 && class_map.learn(text, locale);
        if has_changed {
            self.automata.take();
            self.credit.set(self.base_cost + self.cost_per_range * class_map.boundaries().len() as i64);
        }
        has_changed
    }

    /// How long the backtracker may look for the groups in `length` bytes.
    pub(super) fn steps_for_groups(&self, length: usize) -> i64 {
        #[cfg(test)]
        if self.leaves_groups_to_automata {
            return -1;
        }
        (self.size() + 32 * length) as i64
    }

    /// That of its automata, which grows as they are used.
    pub(super) fn memory_used(&self) -> usize {
        let of_automata = self.automata.borrow().as_ref().map_or(0, |automata| automata.memory_used());
        of_automata + self.class_map.borrow().memory_used()
    }

    /// How many steps it has, which an interval can make many more than its source has bytes.
    pub fn size(&self) -> usize {
        self.program.steps.len()
    }

    pub fn groups(&self) -> usize {
        self.program.groups
    }
}
