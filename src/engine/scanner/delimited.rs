//! Reads strings and comments, whose delimiters may have any length and may be split by barriers.

use std::rc::Rc;

use super::Scanner;
use super::barriers::{Next, Within};
use crate::engine::arguments::Embedded;
use crate::engine::base::{Location, Outcome};
use crate::engine::messages::{END_IN_STRING, Fatal};
use crate::engine::stack::CallStack;
use crate::engine::syntax::Class;
use crate::engine::watch::{About, Subject};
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
        let (comments, start, height) = (syntax.comments().clone(), stack.top(), self.reader.height());
        let location = self.location_of_delimiter();
        if !self.take_delimiter(&comments.open, Within::Nothing)? {
            return Ok(false);
        }
        stack.append(&comments.open)?;
        if self.copy_up_to(&comments.close, &[], Within::Delimited(COMMENT, location), stack)? {
            stack.append(&comments.close)?;
        } else {
            self.end_unclosed(COMMENT, location, start, stack)?;
        }
        if !stack.is_empty() {
            self.reporter().tell_of_comment(stack.text_from(start), height, location)?;
        }
        Ok(true)
    }

    fn string(&mut self, stack: &mut CallStack) -> Outcome<bool> {
        if self.reader.ready().first().copied() != self.reader.syntax().quote_start() {
            return Ok(false);
        }
        let (quotes, start) = (self.reader.syntax().quotes().clone(), stack.top());
        let location = self.location_of_delimiter();
        if !self.take_delimiter(&quotes.open, Within::Nothing)? {
            return Ok(false);
        }
        if !self.copy_up_to(&quotes.close, &quotes.open, Within::Delimited(STRING, location), stack)? {
            self.end_unclosed(STRING, location, start, stack)?;
        }
        Ok(true)
    }

    /// Returns the location of the opening delimiter that comes next. The call history is brought up to
    /// that point too, so that the backtrace of an unclosed string shows the calls in which it opened.
    fn location_of_delimiter(&mut self) -> Location {
        self.watch.end_expansions_above(self.reader.height() - 1);
        self.reader.next_location()
    }

    /// Copies text up to the delimiter `close`, and skips that. Each `nested` delimiter on the way needs a
    /// `close` of its own. Returns false if a file ends first.
    fn copy_up_to(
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
            } else if self.take_delimiter(close, within)? {
                depth -= 1;
                if depth == 0 {
                    return Ok(true);
                }
                stack.append(close)?;
            } else if self.take_delimiter(nested, within)? {
                depth += 1;
                stack.append(nested)?;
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
            Next::List(list) => self.reader.push(list.spelled())?,
            Next::Mark(mark) => self.marked_text(mark, stack)?,
            Next::End => return Ok(false),
        }
        Ok(true)
    }

    /// Deals with a string or a comment that has run into the end of a file. It opened at `location`, and
    /// its text starts at `start` in the arena.
    #[cold]
    fn end_unclosed(
        &mut self,
        kind: &'static str,
        location: Location,
        start: usize,
        stack: &CallStack,
    ) -> Outcome {
        let about = About::at(location, Subject::Unfinished(kind));
        let (is_written, is_error) = self.reporter().ask_outcome(about, |policy| match policy {
            UnclosedText::Drop => (false, true),
            UnclosedText::Write => (stack.is_empty(), true),
            UnclosedText::Comments => (stack.is_empty(), kind == STRING),
        })?;
        if !is_error {
            return Ok(());
        }
        if is_written {
            self.output().write_token(stack.text_from(start), location.line)?;
        }
        let message = if kind == STRING { END_IN_STRING } else { b"ERROR: end of file in comment" };
        Err(self.reporter().abort(Fatal::Error, location, message))
    }

    /// Whether a whole opening delimiter comes next, given that its first byte is the `(` that follows. The
    /// delimiter is left to be read.
    #[cold]
    pub(super) fn delimiter_follows(&mut self) -> Outcome<bool> {
        let syntax = self.reader.syntax();
        if syntax.class(b'(') == Class::Quote {
            return Ok(true);
        }
        for open in [syntax.comments(), syntax.quotes()].map(|pair| Rc::clone(&pair.open)) {
            if self.make_text_ready(Within::Nothing)? && self.take_delimiter(&open, Within::Nothing)? {
                let location = self.reader.location();
                self.reader.begin_expansion(location)?;
                self.reader.push(&open)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Skips `delimiter` and returns true if it comes next. At least one byte must be ready.
    #[inline]
    fn take_delimiter(&mut self, delimiter: &[u8], within: Within) -> Outcome<bool> {
        let ready = self.reader.ready();
        let matched = ready.iter().zip(delimiter).take_while(|(ready, wanted)| ready == wanted).count();
        if matched == delimiter.len() {
            self.reader.skip(matched);
            return Ok(matched > 0);
        }
        if matched == 0 || matched == 1 && ready.len() > 1 {
            Ok(false)
        } else {
            self.take_delimiter_bytewise(delimiter, within)
        }
    }

    /// Like `take_delimiter`, for a delimiter whose first byte is next. If the rest does not follow, the
    /// bytes that were read are pushed back. As in GNU m4, they get the location that reading had reached.
    #[cold]
    fn take_delimiter_bytewise(&mut self, delimiter: &[u8], within: Within) -> Outcome<bool> {
        self.reader.skip(1);
        let first_location = self.reader.location();
        let mut taken = 1;
        while taken < delimiter.len()
            && self.peek()? == Some(delimiter[taken])
            && self.make_text_ready(within)?
        {
            self.reader.skip(1);
            taken += 1;
        }
        if taken == delimiter.len() {
            return Ok(true);
        }
        if taken > 1 {
            let last_location = self.reader.location();
            self.reader.begin_expansion(last_location)?;
            self.reader.push(&delimiter[1..taken])?;
        }
        self.reader.begin_expansion(first_location)?;
        self.reader.push_byte(delimiter[0])?;
        Ok(false)
    }
}
