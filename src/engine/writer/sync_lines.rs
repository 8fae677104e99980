//! Writes sync lines: the `#line` directives of `-s`, in the layout of each dialect.
//!
//! | layout | a directive may come |
//! |---|---|
//! | `Tokens` (GNU m4) | before the first token of an output line |
//! | `Lines` (macOS) | before each output line, even inside a token |
//! | `Newlines` (the BSDs) | after each newline, and whenever a file is opened or left |

use super::Writer;
use crate::engine::base::{Location, Outcome};
use crate::engine::reader::Reader;
use crate::profile::SyncLines;
use crate::text::{bytes, count_newlines};

/// A sync line that has been written.
pub struct Directive {
    pub text: Vec<u8>,
    pub diversion: i32,
    /// How many bytes of the token that was being written came before the sync line.
    pub offset_in_token: usize,
}

impl Writer<'_> {
    /// Returns the sync lines that have been written since the last call, if a watcher follows the sync lines.
    #[inline]
    pub(in crate::engine) fn take_untold_directives(&mut self) -> Vec<Directive> {
        self.untold_directives.as_mut().map(std::mem::take).unwrap_or_default()
    }

    #[inline(always)]
    pub(in crate::engine) fn has_untold_directives(&self) -> bool {
        self.untold_directives.as_ref().is_some_and(|untold| !untold.is_empty())
    }

    pub fn start_sync_lines(&mut self) {
        self.has_sync_lines = true;
    }

    pub(in crate::engine) fn has_sync_lines(&self) -> bool {
        self.has_sync_lines
    }

    /// Whether the text that is written now gets sync lines.
    #[inline(always)]
    pub(in crate::engine) fn is_syncing(&self) -> bool {
        self.has_sync_lines && !self.is_discarding
    }

    /// Whether the next token starts an output line, and so may need a sync line before it.
    #[inline(always)]
    pub(in crate::engine) fn may_need_sync_line(&self) -> bool {
        self.is_syncing() && self.sync_position.is_at_line_start()
    }

    /// Makes the next sync line name its file.
    pub(in crate::engine) fn forget_sync_position(&mut self) {
        self.sync_position.forget();
    }

    /// Returns the line to pass to [`Self::write_token`] for the token that starts with the next byte.
    #[inline(always)]
    pub(in crate::engine) fn line_of_next_token(&self, reader: &mut Reader) -> u32 {
        match self.sync_layout {
            SyncLines::Tokens if self.may_need_sync_line() => reader.next_location().line,
            SyncLines::Newlines if self.is_syncing() => reader.location_ahead().line,
            _ => 0,
        }
    }

    /// Writes the token that was just read, with any sync lines that it needs. It began on input line `line`.
    #[inline(always)]
    pub(in crate::engine) fn write_token(&mut self, token: &[u8], line: u32, reader: &mut Reader) -> Outcome {
        match self.sync_layout {
            SyncLines::Tokens if self.is_syncing() => {
                let file = if self.may_need_sync_line() { reader.location().file } else { 0 };
                self.write_synced(token, 0, line, reader.sources().name(file))
            }
            SyncLines::Lines if self.is_syncing() => self.write_with_sync_before_lines(token, reader),
            SyncLines::Newlines if self.has_sync_lines => {
                self.write_with_sync_after_newlines(token, line, reader)
            }
            _ => self.write(token),
        }
    }

    /// Begins an output line with text from input line `line`, and writes its sync line if it needs one.
    /// Returns false, and does nothing, if that sync line would have to name the file. The output line starts at
    /// `offset` in its token.
    #[inline(always)]
    pub(in crate::engine) fn begin_line_in_same_file(&mut self, offset: usize, line: u32) -> Outcome<bool> {
        if !self.sync_position.knows_file() {
            return Ok(false);
        }
        if self.sync_position.begin_line(line) {
            let (directive, length) = self.sync_position.directive(line);
            self.write_directive(&directive, length, offset)?;
        }
        Ok(true)
    }

    /// Takes account of the newlines in text that a fast path writes without [`Self::write_token`].
    #[inline(always)]
    pub(in crate::engine) fn count_written_lines(&mut self, inner_newlines: usize, last_byte: u8) {
        self.sync_position.advance(inner_newlines, last_byte);
    }

    /// Prepares for the sync line that one layout writes after `divert`, even if the diversion stays the same.
    #[inline]
    pub fn sync_after_divert(&mut self) {
        if self.sync_layout == SyncLines::Lines {
            self.forget_sync_position();
        }
    }

    pub(in crate::engine) fn sync_before_include(&mut self, reader: &mut Reader) -> Outcome {
        self.sync_at_change_of_file(reader)?;
        self.sync_position.set_line_by_newlines(0);
        Ok(())
    }

    /// Writes the sync line that one layout has whenever a file is opened or left.
    pub(in crate::engine) fn sync_at_change_of_file(&mut self, reader: &mut Reader) -> Outcome {
        if self.sync_layout != SyncLines::Newlines || !self.has_sync_lines {
            return Ok(());
        }
        let Location { file, line } = reader.location_ahead();
        self.write_full_directive(0, line, reader.sources().name(file))
    }

    /// Writes text from input line `line` of `file`, after a sync line if it starts an output line and needs one.
    /// The text starts at `offset` in its token.
    fn write_synced(&mut self, text: &[u8], offset: usize, line: u32, file: &[u8]) -> Outcome {
        if self.sync_position.is_at_line_start() && !self.begin_line_in_same_file(offset, line)? {
            self.sync_position.begin_line(line);
            // Line 0 of no file is where some dialects read wrapped text.
            let name = if line == 0 && file.is_empty() { Vec::new() } else { bytes!(" \"", file, "\"") };
            let directive = bytes!("#line ", line.to_string(), name, "\n");
            self.write_directive(&directive, directive.len(), offset)?;
        }
        if let [before @ .., last] = text {
            self.sync_position.advance(count_newlines(before), *last);
        }
        self.write(text)
    }

    #[cold]
    fn write_with_sync_before_lines(&mut self, token: &[u8], reader: &mut Reader) -> Outcome {
        let Location { file, line } = reader.location_reached();
        let mut offset = 0;
        for text in token.split_inclusive(|&byte| byte == b'\n') {
            self.write_synced(text, offset, line, reader.sources().name(file))?;
            offset += text.len();
        }
        Ok(())
    }

    #[cold]
    fn write_with_sync_after_newlines(
        &mut self,
        token: &[u8],
        first_line: u32,
        reader: &mut Reader,
    ) -> Outcome {
        let (end, mut newlines_left) = (reader.location_ahead(), count_newlines(token) as u32);
        let mut offset = 0;
        for text in token.split_inclusive(|&byte| byte == b'\n') {
            self.write(text)?;
            offset += text.len();
            if text.ends_with(b"\n") {
                // Only the last newlines of a token can come from the file, and the others from an expansion.
                newlines_left -= 1;
                let line = end.line.saturating_sub(newlines_left).max(first_line);
                if self.sync_position.count_newline() != i64::from(line) {
                    self.write_full_directive(offset, line, reader.sources().name(end.file))?;
                }
            }
        }
        Ok(())
    }

    /// Writes a directive with the name of its file, even in the middle of an output line.
    fn write_full_directive(&mut self, offset_in_token: usize, line: u32, file: &[u8]) -> Outcome {
        self.sync_position.set_line_by_newlines(line);
        let directive = bytes!("#line ", line.to_string(), " \"", file, "\"\n");
        self.write_directive(&directive, directive.len(), offset_in_token)
    }

    /// Writes the sync line in the first `length` bytes of `padded`.
    #[inline(always)]
    fn write_directive(&mut self, padded: &[u8], length: usize, offset_in_token: usize) -> Outcome {
        if let Some(untold) = &mut self.untold_directives
            && !self.is_discarding
        {
            untold.push(Directive {
                text: padded[..length].to_vec(),
                diversion: self.current,
                offset_in_token,
            });
        }
        self.write_padded(padded, length)
    }
}
