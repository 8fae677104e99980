//! Which line of the input a dialect takes itself to be on, for `__line__` and for sync lines.

use super::Engine;
use crate::engine::base::{Location, Outcome};
use crate::engine::watch::{About, Subject};
use crate::profile::{LineNumbers, SyncLines};
use crate::text::count_newlines;

impl Engine<'_> {
    /// A `part` of the place that `__file__` and `__line__` give.
    pub fn place_of_call(&mut self, about: About, part: fn(Location) -> u32) -> Outcome<u32> {
        if !self.may_matter::<LineNumbers>() {
            return Ok(part(about.site.location));
        }
        // Other dialects do not note what they have looked at, so a watcher hears of the worst case.
        let ahead = self.input.place_ahead(self.policies().line_numbers != LineNumbers::Ahead);
        let reached = self.input.place_reached();
        self.decide(about, |policy| match policy {
            LineNumbers::Call => part(about.site.location),
            LineNumbers::Reading => part(reached),
            LineNumbers::Ahead => part(ahead),
        })
    }

    pub fn start_sync_lines(&mut self) -> Outcome {
        // The fast paths know only GNU m4's layout.
        if self.ask::<SyncLines>(About::at(Location::NOWHERE, Subject::Call))? != SyncLines::Tokens {
            self.syntax.turn_off_fast_paths();
        }
        self.output.start_sync_lines();
        Ok(())
    }

    /// The line of the next byte, if the token that it starts may need a sync line.
    #[inline(always)]
    pub(in crate::engine) fn line_of_token(&mut self) -> u32 {
        match self.policies().sync_lines {
            SyncLines::Tokens if self.output.wants_line() => self.input.next_location().line,
            SyncLines::Newlines if self.output.syncs() => self.input.place_ahead(false).line,
            _ => 0,
        }
    }

    /// Outputs a token that began on `line`, with any sync lines that it needs.
    #[inline(always)]
    pub(in crate::engine) fn write_token(&mut self, token: &[u8], line: u32) -> Outcome {
        self.tell_of_text(token)?;
        match self.policies().sync_lines {
            SyncLines::Lines if self.output.syncs() => self.write_by_lines(token),
            SyncLines::Newlines if self.output.has_sync_lines() => self.write_by_newlines(token, line),
            _ => {
                let file = if self.output.wants_line() { self.input.location().file } else { 0 };
                self.output.write_token(token, line, self.sources.name(file))
            }
        }
    }

    /// Writes only the sync line for a token that starts with the next byte.
    #[inline(never)]
    pub(in crate::engine) fn write_sync_line(&mut self) -> Outcome {
        let Location { file, line } = self.input.next_location();
        self.output.write_token(b"", line, self.sources.name(file))
    }

    #[cold]
    fn write_by_lines(&mut self, token: &[u8]) -> Outcome {
        let Location { file, line } = self.input.place_reached();
        let mut lines = token.split_inclusive(|&byte| byte == b'\n');
        lines.try_for_each(|text| self.output.write_token(text, line, self.sources.name(file)))
    }

    #[cold]
    fn write_by_newlines(&mut self, token: &[u8], first_line: u32) -> Outcome {
        let (last, mut newlines) = (self.input.place_ahead(false), count_newlines(token) as u32);
        for text in token.split_inclusive(|&byte| byte == b'\n') {
            self.output.write(text)?;
            if text.ends_with(b"\n") {
                // Only the last newlines of a token can come from the file.
                newlines -= 1;
                let line = last.line.saturating_sub(newlines).max(first_line);
                self.output.follow_newline(line, self.sources.name(last.file))?;
            }
        }
        Ok(())
    }

    /// Some dialects name the file again after `divert`, even if the diversion stays the same.
    #[inline]
    pub fn sync_after_divert(&mut self) {
        if self.policies().sync_lines == SyncLines::Lines {
            self.output.forget_line();
        }
    }

    /// Writes the sync line that some dialects give whenever a file is opened or left.
    pub(super) fn sync_at_change_of_file(&mut self) -> Outcome {
        if self.policies().sync_lines != SyncLines::Newlines || !self.output.has_sync_lines() {
            return Ok(());
        }
        let Location { file, line } = self.input.place_ahead(false);
        self.output.write_directive(line, self.sources.name(file))
    }
}
