//! Reads strings and comments, whose delimiters may have any length and may be split by barriers.

use std::rc::Rc;

use super::Scanner;
use super::barriers::{Next, Within};
use crate::engine::arguments::Embedded;
use crate::engine::base::{Location, Outcome};
use crate::engine::messages::{END_IN_STRING, Fatal};
use crate::engine::stack::CallStack;
use crate::engine::syntax::Class;
use crate::engine::watch::{About, Site, Subject};
use crate::profile::UnclosedText;

const STRING: &str = "string";
const COMMENT: &str = "comment";

impl Scanner<'_, '_> {
    /// Reads a comment or a string, and returns false if neither comes next.
    pub(super) fn comment_or_string(&mut self, stack: &mut CallStack) -> Outcome<bool> {
        let are_quotes_first = self.reader.syntax().are_quotes_first();
        Ok(are_quotes_first && self.string(stack)?
            || self.comment(stack)?
            || !are_quotes_first && self.string(stack)?)
    }

    fn comment(&mut self, stack: &mut CallStack) -> Outcome<bool> {
        let syntax = self.reader.syntax();
        let first_byte =
            if stack.is_empty() { syntax.comment_start() } else { syntax.comment_start_in_call() };
        if self.reader.ready().first().copied() != first_byte {
            return Ok(false);
        }
        let (comments, start) = (syntax.comments().clone(), stack.top());
        let Some(site) = self.read_opening_delimiter(&comments.open, stack)? else { return Ok(false) };
        if !self.copy_through(&comments.close, &[], Within::Delimited(COMMENT, site), stack)? {
            self.end_unclosed(COMMENT, site, start, stack)?;
        }
        if !stack.is_empty() {
            self.reporter().tell_of_comment(&stack.passage_from(start))?;
        }
        Ok(true)
    }

    fn string(&mut self, stack: &mut CallStack) -> Outcome<bool> {
        if self.reader.ready().first().copied() != self.reader.syntax().quote_start() {
            return Ok(false);
        }
        let (quotes, start) = (self.reader.syntax().quotes().clone(), stack.top());
        let Some(site) = self.read_opening_delimiter(&quotes.open, stack)? else { return Ok(false) };
        stack.drop_text_from(start);
        if self.copy_through(&quotes.close, &quotes.open, Within::Delimited(STRING, site), stack)? {
            stack.drop_text_from(stack.top() - quotes.close.len());
        } else {
            self.end_unclosed(STRING, site, start, stack)?;
        }
        Ok(true)
    }

    /// Reads the delimiter `open` into the arena and returns its site, if it comes next. The call history is brought
    /// up to that point too, so that the backtrace of an unclosed string shows the calls in which it opened.
    fn read_opening_delimiter(&mut self, open: &[u8], stack: &mut CallStack) -> Outcome<Option<Site>> {
        self.watch.end_expansions_above(self.reader.height() - 1);
        let (location, start) = (self.reader.next_location(), stack.top());
        let is_next = self.read_delimiter(open, Within::Nothing, stack)?;
        Ok(is_next.then(|| Site::text(location, stack.passage_from(start).first_span())))
    }

    /// Copies text up to and including the delimiter `close`. Each `nested` delimiter on the way needs a
    /// `close` of its own. Returns false if a file ends first.
    fn copy_through(
        &mut self,
        close: &[u8],
        nested: &[u8],
        within: Within,
        stack: &mut CallStack,
    ) -> Outcome<bool> {
        let mut depth = 1usize;
        loop {
            let ready = self.reader.ready();
            let candidate = match (close.first(), nested.first().or(close.first())) {
                (Some(&close), Some(&nested)) => memchr::memchr2(close, nested, ready),
                _ => None,
            };
            self.copy(candidate.unwrap_or(ready.len()), stack)?;
            if candidate.is_none() {
                if !self.cross_barrier_within(within, stack)? {
                    return Ok(false);
                }
            } else if self.read_delimiter(close, within, stack)? {
                depth -= 1;
                if depth == 0 {
                    return Ok(true);
                }
            } else if self.read_delimiter(nested, within, stack)? {
                depth += 1;
            } else {
                self.copy(1, stack)?;
            }
        }
    }

    /// Gets past a barrier inside a string or a comment. Returns false if the text cannot go on there.
    #[inline(never)]
    fn cross_barrier_within(&mut self, within: Within, stack: &mut CallStack) -> Outcome<bool> {
        match self.cross_barrier(within)? {
            Next::Text => {}
            Next::List(list)
                if matches!(within, Within::Delimited(STRING, _)) && self.can_keep(&list, stack) =>
            {
                stack.embed(Embedded::List(list))?;
            }
            Next::List(list) => self.reader.push_passage(list.spelled())?,
            Next::Mark(mark) => self.marked_text(mark, stack)?,
            Next::End => return Ok(false),
        }
        Ok(true)
    }

    /// Deals with a string or a comment that has run into the end of a file. It opened at `site`, and
    /// its text starts at `start` in the arena.
    #[cold]
    fn end_unclosed(&mut self, kind: &'static str, site: Site, start: usize, stack: &CallStack) -> Outcome {
        let about = About { site, subject: Subject::Unfinished(kind), args: None };
        let (is_written, is_error) = self.reporter().ask_outcome(about, |policy| match policy {
            UnclosedText::Drop => (false, true),
            UnclosedText::Write => (stack.is_empty(), true),
            UnclosedText::Comments => (stack.is_empty(), kind == STRING),
        })?;
        if !is_error {
            return Ok(());
        }
        if is_written {
            self.output().write_token(stack.passage_from(start), site.location.line)?;
        }
        let message = if kind == STRING { END_IN_STRING } else { b"ERROR: end of file in comment" };
        Err(self.reporter().abort_at(Fatal::Error, site, message))
    }

    /// Whether a whole opening delimiter comes next, given that its first byte is the `(` that follows. The
    /// delimiter is left to be read.
    #[cold]
    pub(super) fn delimiter_follows(&mut self, stack: &mut CallStack) -> Outcome<bool> {
        let syntax = self.reader.syntax();
        if syntax.class(b'(') == Class::Quote {
            return Ok(true);
        }
        for open in [syntax.comments(), syntax.quotes()].map(|pair| Rc::clone(&pair.open)) {
            if self.make_text_ready(Within::Nothing)? && self.read_delimiter(&open, Within::Nothing, stack)? {
                let location = self.reader.location();
                self.push_back(stack.top() - open.len(), location, stack)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads `delimiter` into the arena and returns true, if it comes next. At least one byte must be ready.
    #[inline]
    fn read_delimiter(&mut self, delimiter: &[u8], within: Within, stack: &mut CallStack) -> Outcome<bool> {
        let ready = self.reader.ready();
        let matched = ready.iter().zip(delimiter).take_while(|(ready, wanted)| ready == wanted).count();
        if matched == delimiter.len() {
            self.copy(matched, stack)?;
            return Ok(matched > 0);
        }
        if matched == 0 || matched == 1 && ready.len() > 1 {
            Ok(false)
        } else {
            self.read_delimiter_bytewise(delimiter, within, stack)
        }
    }

    /// Like `read_delimiter`, for a delimiter whose first byte is next. If the rest does not follow, the
    /// bytes that were read are pushed back. As in GNU m4, they get the location that reading had reached.
    #[cold]
    fn read_delimiter_bytewise(
        &mut self,
        delimiter: &[u8],
        within: Within,
        stack: &mut CallStack,
    ) -> Outcome<bool> {
        let start = stack.top();
        self.copy(1, stack)?;
        let first_location = self.reader.location();
        while let Some(&wanted) = delimiter.get(stack.top() - start)
            && self.peek()? == Some(wanted)
            && self.make_text_ready(within)?
        {
            self.copy(1, stack)?;
        }
        if stack.top() - start == delimiter.len() {
            return Ok(true);
        }
        if stack.top() > start + 1 {
            let last_location = self.reader.location();
            self.push_back(start + 1, last_location, stack)?;
        }
        self.push_back(start, first_location, stack)?;
        Ok(false)
    }

    /// Moves the text from `start` in the arena back to the input, where it has this `location`.
    fn push_back(&mut self, start: usize, location: Location, stack: &mut CallStack) -> Outcome {
        self.reader.begin_expansion(location)?;
        self.reader.push_passage(stack.passage_from(start))?;
        stack.drop_text_from(start);
        Ok(())
    }
}
