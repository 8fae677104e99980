//! Reading across barriers, a byte at a time: the slow path under the scanner.

use super::input::Kind;
use super::list::ListRef;
use super::{BuiltinId, Engine, Location, Outcome, Site};
use crate::profile::{FileBoundaries, Hazard};

/// What the scanner is in the middle of.
#[derive(Clone, Copy, PartialEq)]
pub enum Within {
    Nothing,
    /// A `string` or a `comment`, and where it began.
    Delimited(&'static str, Location),
}

/// What lies beyond a barrier.
pub enum Next {
    Text,
    List(ListRef),
    Token(BuiltinId),
    End,
}

impl Engine<'_> {
    /// Gets past the barrier that the input has reached. On `Text`, there is some ready.
    pub(super) fn advance(&mut self, within: Within) -> Outcome<Next> {
        while self.input.ready().is_empty() {
            self.input.barriers_met += 1;
            self.input.pop_text_before(self.input.at + 1);
            if !matches!(self.input.layers.last().map(|layer| &layer.kind), Some(Kind::File)) {
                return Ok(match self.input.pop_layer() {
                    Some(Kind::List(list)) => Next::List(list),
                    Some(Kind::Token(builtin)) => Next::Token(builtin),
                    _ => Next::End,
                });
            }
            if !self.refill()? && !self.leave_file(within)? {
                return Ok(Next::End);
            }
        }
        Ok(Next::Text)
    }

    /// Closes the file on top, and tells whether reading may go on in what included it.
    fn leave_file(&mut self, within: Within) -> Outcome<bool> {
        let split_call = self.close_file()?;
        if self.input.layers.is_empty() {
            return Ok(false);
        }
        if let Within::Delimited(what, start) = within {
            let describe = || format!("this {what} runs on past the end of its file");
            self.observe(
                Hazard::FileBoundary,
                Site::at(start),
                |policies| policies.file_boundaries,
                describe,
            )?;
            return Ok(self.policies.file_boundaries == FileBoundaries::Includes);
        }
        if let Some(end) = split_call {
            let describe = || "a call runs across the edge of this included file".to_owned();
            self.observe(Hazard::FileBoundary, Site::at(end), |_| (), describe)?;
        }
        Ok(true)
    }

    /// Makes text ready, spelling out lists and dropping builtin tokens. False at the end.
    #[inline]
    pub(super) fn fill(&mut self, within: Within) -> Outcome<bool> {
        while self.input.ready().is_empty() {
            match self.advance(within)? {
                Next::Text | Next::Token(_) => {}
                Next::List(list) => self.input.push(list.spelled())?,
                Next::End => return Ok(false),
            }
        }
        Ok(true)
    }

    /// The next byte, if text comes next. Files that have ended stay open.
    pub(super) fn peek(&mut self) -> Outcome<Option<u8>> {
        let mut files = self.input.files.len();
        for index in (0..self.input.layers.len()).rev() {
            let layer = &self.input.layers[index];
            match &layer.kind {
                _ if self.input.at < layer.end => return Ok(Some(self.input.buffer[self.input.at])),
                Kind::Text(_) => {}
                Kind::List(list) => return Ok(Some(list.quotes().open)),
                Kind::Token(_) => break,
                Kind::File => {
                    files -= 1;
                    if let Some(byte) = self.peek_file(files)? {
                        return Ok(Some(byte));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Reads `delimiter` if it comes next. Its first byte, or another, is ready.
    #[inline]
    pub(super) fn take_delimiter(&mut self, delimiter: &[u8], within: Within) -> Outcome<bool> {
        let ready = self.input.ready();
        let matched = ready.iter().zip(delimiter).take_while(|(ready, wanted)| ready == wanted).count();
        if matched == delimiter.len() {
            self.input.at += matched;
            return Ok(matched > 0);
        }
        if matched == 0 || matched == 1 && ready.len() > 1 {
            Ok(false)
        } else {
            self.take_piecemeal(delimiter, within)
        }
    }

    /// What is read of a delimiter that does not follow goes back, from where reading got to.
    #[cold]
    fn take_piecemeal(&mut self, delimiter: &[u8], within: Within) -> Outcome<bool> {
        self.input.at += 1;
        let first = self.input.location();
        let mut taken = 1;
        while taken < delimiter.len() && self.peek()? == Some(delimiter[taken]) && self.fill(within)? {
            self.input.at += 1;
            taken += 1;
        }
        if taken == delimiter.len() {
            return Ok(true);
        }
        if taken > 1 {
            let last = self.input.location();
            self.input.begin(last)?;
            self.input.push(&delimiter[1..taken])?;
        }
        self.input.begin(first)?;
        self.input.push_byte(delimiter[0]).map(|()| false)
    }

    /// Discards input up to and including a newline, and tells whether there was one.
    #[inline]
    pub fn skip_line(&mut self) -> Outcome<bool> {
        if self.input.ready().first() == Some(&b'\n') {
            self.input.at += 1;
            return Ok(true);
        }
        while self.fill(Within::Nothing)? {
            if let Some(newline) = memchr::memchr(b'\n', self.input.ready()) {
                self.input.at += newline + 1;
                return Ok(true);
            }
            self.input.at = self.input.limit;
        }
        Ok(false)
    }
}
