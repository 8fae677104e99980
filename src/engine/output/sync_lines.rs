//! Keeps track of sync lines: which input line a reader of the output takes each line for.

use std::ops::Range;

use super::scan::BLOCK;
use crate::text::{count_newlines, decimal};

pub(super) struct Lines {
    pub at_line_start: bool,
    /// Of the output line that was last begun; negative if the reader has to be told the file.
    pub line: i64,
    /// The last directive, without a file name, ends the first block. One expansion needs no other.
    directive: [u8; 2 * BLOCK],
    directive_start: usize,
    directive_line: Option<u32>,
}

impl Lines {
    pub fn new() -> Lines {
        Lines {
            at_line_start: true,
            line: -1,
            directive: [b'\n'; 2 * BLOCK],
            directive_start: BLOCK,
            directive_line: None,
        }
    }

    /// What must precede text from input line `line`, if it is nothing or the last directive again.
    #[inline(always)]
    pub fn known_directive(&self, line: u32) -> Option<(&[u8], Range<usize>)> {
        if self.line + 1 == i64::from(line) {
            return Some((&self.directive, BLOCK..BLOCK));
        }
        (self.line >= 0 && self.directive_line == Some(line))
            .then_some((&self.directive, self.directive_start..BLOCK))
    }

    /// Begins an output line with text from input line `line`, and gives what must precede it.
    pub fn begin<'a>(&'a mut self, line: u32, file: &'a [u8]) -> [&'a [u8]; 4] {
        self.at_line_start = false;
        let before = std::mem::replace(&mut self.line, line.into());
        if before + 1 == self.line {
            return [b""; 4];
        }
        let digits = self
            .directive
            .first_chunk_mut::<{ BLOCK - 1 }>()
            .map_or(0, |digits| decimal(line.into(), digits));
        (self.directive_start, self.directive_line) = (digits - "#line ".len(), Some(line));
        self.directive[self.directive_start..digits].copy_from_slice(b"#line ");
        let number = &self.directive[self.directive_start..BLOCK - 1];
        if before >= 0 { [number, b"", b"", b"\n"] } else { [number, b" \"", file, b"\"\n"] }
    }

    /// Takes account of a token that is being output.
    pub fn count(&mut self, token: &[u8]) {
        if let [before @ .., last] = token {
            self.line += count_newlines(before) as i64;
            self.at_line_start = *last == b'\n';
        }
    }
}
