//! Reads on past the barriers in the input: the end of a chunk or of a file, a list reference, or a mark.

use super::Scanner;
use crate::engine::arguments::ListRef;
use crate::engine::base::Outcome;
use crate::engine::macros::Mark;
use crate::engine::reader::{Barrier, Lookahead};
use crate::engine::watch::{About, Site, Subject, Topic};
use crate::profile::FileBoundaries;

/// What the scanner is in the middle of. Some dialects do not let a token go on past the end of a file.
#[derive(Clone, Copy)]
pub enum Within {
    Nothing,
    /// A string, a comment or the line after `dnl`: its name in messages, and where it began.
    Delimited(&'static str, Site),
}

/// What lies beyond a barrier.
pub enum Next {
    /// Some text is ready.
    Text,
    List(ListRef),
    Mark(Mark),
    /// The end of the input, or the end of a file that the token may not go past.
    End,
}

impl Scanner<'_, '_> {
    /// Gets past the barrier that reading has come to.
    pub(super) fn cross_barrier(&mut self, within: Within) -> Outcome<Next> {
        while self.reader.ready().is_empty() {
            match self.reader.take_barrier() {
                Some(Barrier::File) if self.load_next_chunk()? || self.leave_file(within)? => {}
                Some(Barrier::File) | None => return Ok(Next::End),
                Some(Barrier::List(list)) => return Ok(Next::List(list)),
                Some(Barrier::Mark(mark)) => return Ok(Next::Mark(mark)),
            }
        }
        Ok(Next::Text)
    }

    /// Makes sure that some text is ready, by spelling out lists and dropping marked text on the way.
    /// Returns false at the end.
    #[inline]
    pub(super) fn make_text_ready(&mut self, within: Within) -> Outcome<bool> {
        while self.reader.ready().is_empty() {
            match self.cross_barrier(within)? {
                Next::Text => {}
                Next::Mark(mark) => self.reader.skip(mark.length()),
                Next::List(list) => self.reader.push_passage(list.spelled())?,
                Next::End => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Returns the next byte without reading it, or `None` if no text comes next. Files that have ended
    /// stay open.
    #[inline]
    pub(in crate::engine) fn peek(&mut self) -> Outcome<Option<u8>> {
        if let Some(&byte) = self.reader.ready().first() {
            return Ok(Some(byte));
        }
        loop {
            match self.reader.look_ahead() {
                Lookahead::Byte(byte) => return Ok(Some(byte)),
                Lookahead::File(index) => self.read_next_chunk(index)?,
                Lookahead::NoText => return Ok(None),
            }
        }
    }

    /// Whether the next byte `is_wanted`, and may go on with the text before it. Messages call that text `what`.
    #[inline]
    pub(super) fn is_continued(&mut self, what: &'static str, is_wanted: fn(u8) -> bool) -> Outcome<bool> {
        if let Some(&byte) = self.reader.ready().first() {
            return Ok(is_wanted(byte));
        }
        let (is_next, location) = (self.peek()?.is_some_and(is_wanted), self.reader.location());
        if !is_next || !self.reader.is_at_end_of_file() {
            return Ok(is_next);
        }
        self.may_span_files(what, Site::text(location, self.reader.origin_of_last_byte().span(1)))
    }

    /// Discards the input up to and including the next newline, as `dnl` does. Returns false if there is none.
    #[inline]
    pub fn skip_line(&mut self) -> Outcome<bool> {
        if self.reader.ready().first() == Some(&b'\n') {
            self.reader.skip(1);
            return Ok(true);
        }
        let within = Within::Delimited("`dnl`", Site::call(self.reader.location()));
        while self.make_text_ready(within)? {
            if let Some(newline) = memchr::memchr(b'\n', self.reader.ready()) {
                self.reader.skip(newline + 1);
                return Ok(true);
            }
            self.reader.skip(self.reader.ready().len());
        }
        Ok(false)
    }

    /// Closes the innermost file. Returns whether reading may go on in the text that included it.
    fn leave_file(&mut self, within: Within) -> Outcome<bool> {
        let Some(file) = self.reader.close_file() else { return Ok(false) };
        self.after_closing_file(file.next_location())?;
        if self.reader.is_exhausted() {
            return Ok(false);
        }
        if let Within::Delimited(what, start) = within {
            return self.may_span_files(what, start);
        }
        if file.open_calls() != self.watch.open_calls() {
            self.reporter().tell(Topic::SplitCall, About::at(file.location(), Subject::Call))?;
        }
        Ok(true)
    }

    /// Whether the dialect lets `what`, which began at `start`, go on past the end of an included file.
    fn may_span_files(&mut self, what: &'static str, start: Site) -> Outcome<bool> {
        let about = About { site: start, subject: Subject::Unfinished(what), args: None };
        self.reporter().ask_outcome(about, |policy| FileBoundaries::Includes == policy)
    }
}
