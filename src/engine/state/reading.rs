//! Reading on past the barriers in the input: the end of a chunk or a file, a list, or a mark.

use super::Engine;
use crate::engine::arguments::ListRef;
use crate::engine::base::{Location, Outcome};
use crate::engine::input::{Ahead, Barrier};
use crate::engine::macros::Mark;
use crate::engine::watch::{About, Subject, Topic};
use crate::profile::FileBoundaries;

/// What the scanner is in the middle of.
#[derive(Clone, Copy, PartialEq)]
pub enum Within {
    Nothing,
    /// A string, a comment or the line after `dnl`, and where it began.
    Delimited(&'static str, Location),
}

/// What lies beyond a barrier.
pub enum Next {
    Text,
    List(ListRef),
    Mark(Mark),
    End,
}

impl Engine<'_> {
    /// Gets past the barrier that the input has reached. On `Text`, there is some ready.
    pub(in crate::engine) fn advance(&mut self, within: Within) -> Outcome<Next> {
        while self.input.ready().is_empty() {
            match self.input.take_barrier() {
                Some(Barrier::File) if self.refill()? || self.leave_file(within)? => {}
                Some(Barrier::File) | None => return Ok(Next::End),
                Some(Barrier::List(list)) => return Ok(Next::List(list)),
                Some(Barrier::Mark(mark)) => return Ok(Next::Mark(mark)),
            }
        }
        Ok(Next::Text)
    }

    /// Closes the innermost file, and tells whether reading may go on in what included it.
    fn leave_file(&mut self, within: Within) -> Outcome<bool> {
        let split_call = self.close_file()?;
        if self.input.is_exhausted() {
            return Ok(false);
        }
        if let Within::Delimited(what, start) = within {
            return self.may_span_files(what, start);
        }
        if let Some(end) = split_call {
            self.mention(Topic::SplitCall, About::at(end, Subject::Call))?;
        }
        Ok(true)
    }

    fn may_span_files(&mut self, what: &'static str, start: Location) -> Outcome<bool> {
        self.decide(About::at(start, Subject::Unfinished(what)), |policy| FileBoundaries::Includes == policy)
    }

    /// Whether the next byte `is_wanted` to go on with the `what` before it.
    #[inline]
    pub(in crate::engine) fn goes_on(
        &mut self,
        what: &'static str,
        is_wanted: fn(u8) -> bool,
    ) -> Outcome<bool> {
        if let Some(&byte) = self.input.ready().first() {
            return Ok(is_wanted(byte));
        }
        let (is_next, location) = (self.peek()?.is_some_and(is_wanted), self.input.location());
        Ok(is_next && (!self.input.is_at_end_of_file() || self.may_span_files(what, location)?))
    }

    /// Makes text ready, spelling out lists and dropping what is marked. False at the end.
    #[inline]
    pub(in crate::engine) fn fill(&mut self, within: Within) -> Outcome<bool> {
        while self.input.ready().is_empty() {
            match self.advance(within)? {
                Next::Text => {}
                Next::Mark(mark) => self.input.skip(mark.length()),
                Next::List(list) => self.input.push(list.spelled())?,
                Next::End => return Ok(false),
            }
        }
        Ok(true)
    }

    /// The next byte, if text comes next. Files that have ended stay open.
    #[inline]
    pub(in crate::engine) fn peek(&mut self) -> Outcome<Option<u8>> {
        loop {
            match self.input.ready().first().map_or_else(|| self.input.peek(), |&byte| Ahead::Byte(byte)) {
                Ahead::Byte(byte) => return Ok(Some(byte)),
                Ahead::File(index) => self.read_ahead(index)?,
                Ahead::NoText => return Ok(None),
            }
        }
    }

    /// Notes that a string or a comment begins with the next byte.
    pub(in crate::engine) fn within(&mut self, what: &'static str) -> Within {
        self.settle_history(self.input.height() - 1);
        Within::Delimited(what, self.input.next_location())
    }

    /// Reads `delimiter` if it comes next. Its first byte, or another, is ready.
    #[inline]
    pub(in crate::engine) fn take_delimiter(&mut self, delimiter: &[u8], within: Within) -> Outcome<bool> {
        let ready = self.input.ready();
        let matched = ready.iter().zip(delimiter).take_while(|(ready, wanted)| ready == wanted).count();
        if matched == delimiter.len() {
            self.input.skip(matched);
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
        self.input.skip(1);
        let first = self.input.location();
        let mut taken = 1;
        while taken < delimiter.len() && self.peek()? == Some(delimiter[taken]) && self.fill(within)? {
            self.input.skip(1);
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
            self.input.skip(1);
            return Ok(true);
        }
        let within = Within::Delimited("`dnl`", self.input.location());
        while self.fill(within)? {
            if let Some(newline) = memchr::memchr(b'\n', self.input.ready()) {
                self.input.skip(newline + 1);
                return Ok(true);
            }
            self.input.skip(self.input.ready().len());
        }
        Ok(false)
    }
}
