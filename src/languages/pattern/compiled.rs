//! A compiled pattern, with the state that it keeps from one search to the next.

use std::cell::{Cell, RefCell};

use super::automata::Automata;
use super::class_map::ClassMap;
use super::parse;
use super::program::{Anchor, Program, Step};
use super::set::Multibyte;
use super::syntax::Syntax;

/// The memory that is charged for a compiled pattern, for each byte of its source.
pub const MEMORY_PER_BYTE: usize = 128;

/// A compiled pattern. It builds automata for itself once it has been used enough to pay for them.
pub struct Pattern {
    pub(super) program: Program,
    pub(super) start_filter: StartFilter,
    /// Whether a search may resume at the end of the first run of a failed attempt. See
    /// [`Program::begins_with_run`].
    pub(super) skips_first_run: bool,
    /// How many more steps the backtracker may take, beyond those of a linear search, before it is worth
    /// building the automata. If the credit is negative, a search goes straight to the automata.
    pub(super) credit: Cell<i64>,
    /// The automata, or `None` if they have not been built.
    pub(super) automata: RefCell<Option<Box<Automata>>>,
    /// The classes that the automata are built from, if the pattern is for UTF-8.
    pub(super) class_map: RefCell<ClassMap>,
    /// The time that it takes to build the automata, in steps of the backtracker, if `class_map` is empty.
    base_cost: i64,
    /// The time that each range in `class_map` adds to `base_cost`. It is 0 if the pattern needs no classes.
    cost_per_range: i64,
    /// Whether to find groups with an automaton even in short matches, so that tests reach that code.
    #[cfg(test)]
    pub(super) leaves_groups_to_automata: bool,
}

/// A quick test for the positions where a match can begin, so that a search can skip all others.
pub(super) enum StartFilter {
    Anywhere,
    /// A match can begin only at the start of a line.
    Line,
    /// Every match begins with this byte.
    Byte(u8),
    /// Every match begins with a byte whose entry is `true`.
    Bytes(Box<[bool; 256]>),
}

impl StartFilter {
    fn of(program: &Program) -> StartFilter {
        if program.steps.first() == Some(&Step::Anchor(Anchor::LineStart)) {
            return StartFilter::Line;
        }
        let first = program.lookahead(0);
        let mut members = (0..=u8::MAX).filter(|&byte| first.bytes[usize::from(byte)]);
        match (first.can_end, members.next(), members.next()) {
            (true, ..) => StartFilter::Anywhere,
            (_, Some(only), None) => StartFilter::Byte(only),
            _ => StartFilter::Bytes(Box::new(first.bytes)),
        }
    }

    /// Returns the distance from `start` to the next position in `whole` where a match could begin, or `None`
    /// if there is no such position.
    #[inline]
    pub(super) fn skip(&self, whole: &[u8], start: usize) -> Option<usize> {
        let text = whole.get(start..)?;
        match self {
            StartFilter::Anywhere => Some(0),
            StartFilter::Line if start == 0 || whole[start - 1] == b'\n' => Some(0),
            StartFilter::Line => memchr::memchr(b'\n', text).map(|newline| newline + 1),
            StartFilter::Byte(byte) => memchr::memchr(*byte, text),
            StartFilter::Bytes(members) => text.iter().position(|&byte| members[usize::from(byte)]),
        }
    }
}

impl Pattern {
    /// Compiles `source` for bytes, or for UTF-8 if `multibyte` is true. An error is the C library's message.
    pub fn new(source: &[u8], syntax: Syntax, multibyte: bool) -> Result<Pattern, &'static str> {
        if source.len() > u32::MAX as usize / 8 {
            return Err("Regular expression too big");
        }
        let program = parse::parse(source, syntax, multibyte)?;
        // The costs are estimates. In UTF-8, the automata spell out every use of a set as sequences of bytes,
        // range by range, which is much more work than a set of single bytes.
        let (mut base_cost, mut cost_per_range) = (10_000 + 200 * program.steps.len() as i64, 0);
        for set in program.uses_of_sets().filter(|_| multibyte) {
            base_cost += if set.may_have_multibyte_members() { 4000 } else { 0 };
            cost_per_range += if set.is_class() { 1000 } else { 0 };
        }
        Ok(Pattern {
            start_filter: StartFilter::of(&program),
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

    /// Returns how many steps the backtracker may take to find the groups in `length` bytes, before an
    /// automaton takes over.
    pub(super) fn steps_for_groups(&self, length: usize) -> i64 {
        #[cfg(test)]
        if self.leaves_groups_to_automata {
            return -1;
        }
        (self.size() + 32 * length) as i64
    }

    /// Returns the memory that the automata and their classes use, in bytes. The amount grows with use.
    pub(super) fn memory_used(&self) -> usize {
        let of_automata = self.automata.borrow().as_ref().map_or(0, |automata| automata.memory_used());
        of_automata + self.class_map.borrow().memory_used()
    }

    /// Returns the number of steps in the program. An interval such as `{1000}` makes that much larger than
    /// the length of the source.
    pub fn size(&self) -> usize {
        self.program.steps.len()
    }

    /// Returns the number of groups, not counting the whole match.
    pub fn groups(&self) -> usize {
        self.program.groups
    }
}
