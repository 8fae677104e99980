//! Keeps track of sync lines: which input line a reader of the output takes each line for.

use crate::engine::base::{BLOCK, Block, block};
use crate::text::{count_newlines, decimal};

pub struct SyncLines {
    at_line_start: bool,
    /// Of the output line that was last begun; negative if the reader has to be told the file.
    line: i64,
    /// The last directive, without a file name, ends the first block. One expansion needs no other.
    directive: [u8; 2 * BLOCK],
    directive_start: usize,
    directive_line: Option<u32>,
    /// The line that is being written, for a dialect that counts only newlines and directives.
    by_newlines: i64,
}

impl SyncLines {
    pub(super) fn new() -> SyncLines {
        SyncLines {
            at_line_start: true,
            line: -1,
            directive: [b'\n'; 2 * BLOCK],
            directive_start: BLOCK,
            directive_line: None,
            by_newlines: 0,
        }
    }

    #[inline(always)]
    pub fn is_at_line_start(&self) -> bool {
        self.at_line_start
    }

    /// Makes the next directive name its file.
    pub(super) fn forget(&mut self) {
        self.line = -1;
    }

    /// Begins an output line with text from input line `line`, whose directive has been written.
    #[inline(always)]
    pub fn resume_at(&mut self, line: u32) {
        (self.at_line_start, self.line) = (false, line.into());
    }

    /// Takes account of text that has no newline but perhaps its last byte.
    #[inline(always)]
    pub fn count_one_line(&mut self, last: u8) {
        self.at_line_start = last == b'\n';
    }

    /// What must precede text from input line `line`, if it is nothing or the last directive again:
    /// a block that starts with it, and its length.
    #[inline(always)]
    pub fn known_directive(&self, line: u32) -> Option<(&Block, usize)> {
        if self.line + 1 == i64::from(line) {
            return Some((block(&self.directive, 0), 0));
        }
        let is_known = self.line >= 0 && self.directive_line == Some(line);
        is_known.then(|| (block(&self.directive, self.directive_start), BLOCK - self.directive_start))
    }

    /// Begins an output line with text from input line `line`, and gives what must precede it.
    #[inline(always)]
    pub(super) fn begin<'a>(&'a mut self, line: u32, file: &'a [u8]) -> [&'a [u8]; 4] {
        self.at_line_start = false;
        let before = std::mem::replace(&mut self.line, line.into());
        // Line 0 is that of wrapped text in some dialects, which name no file for it.
        if before + 1 == self.line && line > 0 {
            return [b""; 4];
        }
        let digits = self
            .directive
            .first_chunk_mut::<{ BLOCK - 1 }>()
            .map_or(0, |digits| decimal(line.into(), digits));
        (self.directive_start, self.directive_line) = (digits - "#line ".len(), Some(line));
        self.directive[self.directive_start..digits].copy_from_slice(b"#line ");
        let number = &self.directive[self.directive_start..BLOCK - 1];
        if before >= 0 || line == 0 && file.is_empty() {
            [number, b"", b"", b"\n"]
        } else {
            [number, b" \"", file, b"\"\n"]
        }
    }

    pub(super) fn count_newline(&mut self) -> i64 {
        self.by_newlines += 1;
        self.by_newlines
    }

    pub fn set_newlines(&mut self, line: u32) {
        self.by_newlines = line.into();
    }

    /// Takes account of a token that is being output.
    #[inline]
    pub fn count(&mut self, token: &[u8]) {
        if let [before @ .., last] = token {
            self.line += count_newlines(before) as i64;
            self.count_one_line(*last);
        }
    }
}
