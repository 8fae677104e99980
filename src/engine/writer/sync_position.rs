//! Tracks which input line a compiler would take the current output line for, given the sync lines so far.

use crate::engine::base::{BLOCK, Block};
use crate::text::decimal;

pub struct SyncPosition {
    is_at_line_start: bool,
    /// The input line of the output line that was begun last. It is negative if the next sync line has to
    /// name its file.
    line: i64,
    /// The input line of the current output line, in the layout that counts only newlines and directives.
    line_by_newlines: i64,
    /// The last directive that was formatted, padded to a block. All lines of one expansion need the same.
    directive: Block,
    directive_length: usize,
    directive_line: Option<u32>,
}

impl SyncPosition {
    pub fn new() -> SyncPosition {
        SyncPosition {
            is_at_line_start: true,
            line: -1,
            line_by_newlines: 0,
            directive: [0; BLOCK],
            directive_length: 0,
            directive_line: None,
        }
    }

    #[inline(always)]
    pub fn is_at_line_start(&self) -> bool {
        self.is_at_line_start
    }

    /// Whether the next sync line can leave out the name of its file.
    #[inline(always)]
    pub fn knows_file(&self) -> bool {
        self.line >= 0
    }

    pub fn forget(&mut self) {
        self.line = -1;
    }

    /// Begins an output line with text from input line `line`. Returns whether that needs a sync line.
    #[inline(always)]
    pub fn begin_line(&mut self, line: u32) -> bool {
        let follows_on = self.line + 1 == i64::from(line);
        (self.is_at_line_start, self.line) = (false, line.into());
        !follows_on
    }

    /// Takes account of text that ends in `last_byte`, and has `inner_newlines` before that.
    #[inline(always)]
    pub fn advance(&mut self, inner_newlines: usize, last_byte: u8) {
        self.line += inner_newlines as i64;
        self.is_at_line_start = last_byte == b'\n';
    }

    /// Returns a block that starts with the directive for `line`, without a file name, and its length.
    #[inline(always)]
    pub fn directive(&mut self, line: u32) -> (Block, usize) {
        if self.directive_line != Some(line) {
            self.format_directive(line);
        }
        (self.directive, self.directive_length)
    }

    #[inline(never)]
    fn format_directive(&mut self, line: u32) {
        let mut digits = [0; 10];
        let start = decimal(line.into(), &mut digits);
        self.directive_length = 0;
        for part in [b"#line ", &digits[start..], b"\n"] {
            self.directive[self.directive_length..][..part.len()].copy_from_slice(part);
            self.directive_length += part.len();
        }
        self.directive_line = Some(line);
    }

    /// Takes account of one newline, in the layout that counts only those. Returns the line after it.
    pub fn count_newline(&mut self) -> i64 {
        self.line_by_newlines += 1;
        self.line_by_newlines
    }

    pub fn set_line_by_newlines(&mut self, line: u32) {
        self.line_by_newlines = line.into();
    }
}
