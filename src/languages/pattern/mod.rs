//! The patterns of `regexp` and `patsubst`: Emacs or POSIX extended syntax, leftmost-longest, with back-references.

mod cache;
mod matcher;
mod parse;
mod program;
mod search;
mod set;

pub use cache::Cache;
pub use matcher::Matcher;
use program::{Anchor, Program, Step};
pub use search::{Answer, Doubt, Failure, POLICIES, Search, Wanted};
pub use set::Multibyte;

use crate::profile::Patterns;

/// The steps that searching one text may take, beyond a fair number for each byte.
pub const MAX_STEPS: i64 = 400_000_000;

/// No pattern takes more memory than this for each of its bytes.
pub const MEMORY_PER_BYTE: usize = 128;

/// What a search ran into.
#[derive(Debug, PartialEq)]
pub enum Limit {
    Memory,
    Steps,
}

pub struct Pattern {
    program: Program,
    start: Start,
}

/// Where a match can begin, so that a search can pass over the rest.
enum Start {
    Anywhere,
    Line,
    Byte(u8),
    Bytes(Box<[bool; 256]>),
}

impl Start {
    fn of(program: &Program, multibyte: bool) -> Start {
        if program.steps.first() == Some(&Step::Anchor(Anchor::LineStart)) {
            return Start::Line;
        }
        let mut first = program.lookahead(0);
        if multibyte {
            first.bytes[0x80..].fill(true);
        }
        let mut members = (0..=u8::MAX).filter(|&byte| first.bytes[usize::from(byte)]);
        match (first.can_end, members.next(), members.next()) {
            (true, ..) => Start::Anywhere,
            (_, Some(only), None) => Start::Byte(only),
            _ => Start::Bytes(Box::new(first.bytes)),
        }
    }

    /// How much of `text` to pass over, or `None` if no match can begin in it.
    #[inline]
    fn skip(&self, text: &[u8], at_line_start: bool) -> Option<usize> {
        match self {
            Start::Anywhere => Some(0),
            Start::Line if at_line_start => Some(0),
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
        Ok(Pattern { start: Start::of(&program, multibyte), program })
    }

    /// How many steps it has, which an interval can make many more than its source has bytes.
    pub fn size(&self) -> usize {
        self.program.steps.len()
    }

    pub fn groups(&self) -> usize {
        self.program.groups
    }

    /// Prepares to search `text` within `room` bytes of memory. `multibyte` must be given exactly
    /// if the pattern was compiled for it.
    pub fn matcher<'a>(
        &'a self,
        text: &'a [u8],
        multibyte: Option<&'a dyn Multibyte>,
        room: usize,
    ) -> Matcher<'a> {
        Matcher::new(self, text, multibyte, room)
    }
}
