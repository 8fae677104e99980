//! Reads one token of any kind, wherever its pieces lie.
//!
//! A token is a word, a quoted string, a comment, or any other single byte. Its text, without the
//! outer quotes of a string, is put at the top of the stack's arena.

mod joining;
mod lists;

use std::rc::Rc;

use crate::engine::arguments::Embedded;
use crate::engine::base::Outcome;
use crate::engine::calls::Stack;
use crate::engine::macros::Mark;
use crate::engine::state::{END_IN_CALL, END_IN_STRING, Engine, Next, Within};
use crate::engine::syntax::{Class, PLAIN_CLASSES};
use crate::engine::watch::{About, Site, Subject, Topic};
use crate::profile::{CallPrecedence, DollarHash, LineNumbers, Measure, UnclosedText, WordStart};
use crate::text::continues_word;

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: Kind,
    /// Where its text starts in the arena.
    pub start: usize,
    /// The line on which it began, if a sync line may need that.
    pub line: u32,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Word,
    Open,
    Comma,
    Close,
    /// A string, a comment, literal text or any other byte.
    Text,
    /// The scanner has only got past a barrier.
    Nothing,
    End,
}

pub struct Scanner<'s, 'a> {
    engine: &'s mut Engine<'a>,
    stack: &'s mut Stack,
}

impl<'s, 'a> Scanner<'s, 'a> {
    pub fn new(engine: &'s mut Engine<'a>, stack: &'s mut Stack) -> Self {
        Scanner { engine, stack }
    }

    #[inline]
    pub fn token(&mut self) -> Outcome<Token> {
        let start = self.stack.top();
        let Some(&byte) = self.engine.input.ready().first() else { return self.token_at_barrier() };
        let line = self.sync_line();
        let may_be_delimiter = matches!(self.engine.syntax.class(byte), Class::Quote | Class::Delimiter);
        let kind = if may_be_delimiter && self.comment_or_string()? {
            Kind::Text
        } else if PLAIN_CLASSES[usize::from(byte)] == Class::Word {
            self.word()?;
            Kind::Word
        } else {
            self.copy(1)?;
            match byte {
                b'(' => Kind::Open,
                b',' => Kind::Comma,
                b')' => Kind::Close,
                b'$' if self.engine.may_matter::<DollarHash>() => self.after_dollar().map(|()| Kind::Text)?,
                0xc0.. if self.engine.may_matter::<WordStart>() => {
                    self.after_lead_byte(start).map(|()| Kind::Text)?
                }
                _ => Kind::Text,
            }
        };
        Ok(Token { kind, start, line })
    }

    /// The line of the next byte, if it is output and may need a sync line.
    #[inline(always)]
    fn sync_line(&mut self) -> u32 {
        if self.stack.is_empty() { self.engine.line_of_token() } else { 0 }
    }

    /// Reads `length` bytes that are ready into the arena.
    #[inline]
    fn copy(&mut self, length: usize) -> Outcome {
        self.stack.append(&self.engine.input.ready()[..length])?;
        self.engine.input.skip(length);
        Ok(())
    }

    /// A word may start in one expansion and go on in the text after it.
    #[inline(always)]
    fn word(&mut self) -> Outcome {
        let start = self.stack.top();
        loop {
            self.copy(self.engine.input.ready().iter().take_while(|&&byte| continues_word(byte)).count())?;
            if !self.engine.goes_on("word", continues_word)? {
                break;
            }
            self.engine.fill(Within::Nothing)?;
        }
        if self.engine.may_matter::<LineNumbers>() { self.after_word(start) } else { Ok(()) }
    }

    /// Notes what only some dialects and watchers care about.
    #[cold]
    fn after_word(&mut self, start: usize) -> Outcome {
        if self.engine.policies().line_numbers == LineNumbers::Ahead && self.engine.peek()? == Some(b'\n') {
            self.engine.input.look_at_newline();
        }
        let site = Site::at(self.engine.input.location());
        self.engine.measure(Measure::WordBytes, self.stack.top() - start, site)
    }

    /// Whether a `(` comes next that is not the start of a comment or a string.
    #[inline]
    pub fn parenthesis_follows(&mut self) -> Outcome<bool> {
        if !self.engine.goes_on("start of a call", |byte| byte == b'(')? {
            return Ok(false);
        }
        Ok(self.engine.syntax.class(b'(') == Class::Open || self.is_parenthesis_free()?)
    }

    /// The same, once a `(` is known to come next, and some delimiter to start with one.
    #[cold]
    fn is_parenthesis_free(&mut self) -> Outcome<bool> {
        let (location, syntax) = (self.engine.input.location(), &self.engine.syntax);
        let is_taken = [syntax.quote_start(), syntax.comment_start_in_call()].contains(&Some(b'('));
        match (self.delimiter_follows()?, self.are_calls_first()) {
            // The real programs open the call, read the delimiter too, and never find the end.
            (true, true) if is_taken => Err(self.engine.fatal(location, END_IN_CALL)),
            (is_delimiter, are_calls_first) => Ok(are_calls_first || !is_delimiter),
        }
    }

    /// Watchers hear of this when such a delimiter is set.
    fn are_calls_first(&self) -> bool {
        self.engine.policies().call_precedence == CallPrecedence::Calls
    }

    #[cold]
    fn delimiter_follows(&mut self) -> Outcome<bool> {
        let engine = &mut *self.engine;
        if engine.syntax.class(b'(') == Class::Quote {
            return Ok(true);
        }
        for open in [engine.syntax.comments(), engine.syntax.quotes()].map(|pair| Rc::clone(&pair.open)) {
            if engine.fill(Within::Nothing)? && engine.take_delimiter(&open, Within::Nothing)? {
                let location = engine.input.location();
                engine.input.begin(location)?;
                return engine.input.push(&open).map(|()| true);
            }
        }
        Ok(false)
    }

    /// Reads the `(` that was seen to follow.
    pub fn skip_parenthesis(&mut self) -> Outcome {
        self.engine.fill(Within::Nothing)?;
        self.engine.input.skip(1);
        Ok(())
    }

    /// Reads the white space before an argument, up to any that starts a string or a comment.
    pub fn skip_space(&mut self) -> Outcome {
        while let Some(byte) = self.engine.peek()?
            && PLAIN_CLASSES[usize::from(byte)] == Class::Space
            && let class = if self.are_calls_first() { Class::Space } else { self.engine.syntax.class(byte) }
            && class != Class::Quote
            && self.engine.fill(Within::Nothing)?
            && !(class == Class::Delimiter && self.comment_or_string()?)
        {
            self.engine.input.skip(1);
        }
        Ok(())
    }

    /// Reads a comment or a string, if one comes next.
    fn comment_or_string(&mut self) -> Outcome<bool> {
        let are_quotes_first = self.engine.syntax.are_quotes_first();
        Ok(are_quotes_first && self.string()? || self.comment()? || !are_quotes_first && self.string()?)
    }

    fn comment(&mut self) -> Outcome<bool> {
        let syntax = &self.engine.syntax;
        let first =
            if self.stack.is_empty() { syntax.comment_start() } else { syntax.comment_start_in_call() };
        if self.engine.input.ready().first().copied() != first {
            return Ok(false);
        }
        let (comments, within, start) =
            (syntax.comments().clone(), self.engine.within("comment"), self.stack.top());
        let (height, location) = (self.engine.input.height(), self.engine.input.next_location());
        if !self.engine.take_delimiter(&comments.open, Within::Nothing)? {
            return Ok(false);
        }
        self.stack.append(&comments.open)?;
        match self.up_to(&comments.close, &[], within)? {
            true => self.stack.append(&comments.close),
            false => self.unclosed(within, start),
        }?;
        if !self.stack.is_empty() {
            self.engine.tell_of_comment(self.stack.text_from(start), height, location)?;
        }
        Ok(true)
    }

    fn string(&mut self) -> Outcome<bool> {
        if self.engine.input.ready().first().copied() != self.engine.syntax.quote_start() {
            return Ok(false);
        }
        let (quotes, within, start) =
            (self.engine.syntax.quotes().clone(), self.engine.within("string"), self.stack.top());
        if !self.engine.take_delimiter(&quotes.open, Within::Nothing)? {
            return Ok(false);
        }
        if !self.up_to(&quotes.close, &quotes.open, within)? {
            self.unclosed(within, start)?;
        }
        Ok(true)
    }

    /// Deals with a string or a comment, from `start` in the arena, that has run into the end of a file.
    #[cold]
    fn unclosed(&mut self, within: Within, start: usize) -> Outcome {
        let Within::Delimited(what, location) = within else { return Ok(()) };
        let (is_output, about) = (self.stack.is_empty(), About::at(location, Subject::Unfinished(what)));
        let (is_written, is_error) = self.engine.decide(about, |policy| match policy {
            UnclosedText::Drop => (false, true),
            UnclosedText::Write => (is_output, true),
            UnclosedText::Comments => (is_output, what == "string"),
        })?;
        if !is_error {
            return Ok(());
        }
        if is_written {
            self.engine.write_token(self.stack.text_from(start), location.line)?;
        }
        Err(self
            .engine
            .fatal(location, if what == "string" { END_IN_STRING } else { b"ERROR: end of file in comment" }))
    }

    /// Copies up to `close` and reads that. Each `nested` on the way needs a `close` of its own.
    /// False if a file ends first.
    fn up_to(&mut self, close: &[u8], nested: &[u8], within: Within) -> Outcome<bool> {
        let mut depth = 1usize;
        loop {
            let ready = self.engine.input.ready();
            let stop = match (close.first(), nested.first().or(close.first())) {
                (Some(&close), Some(&nested)) => memchr::memchr2(close, nested, ready),
                _ => None,
            };
            self.copy(stop.unwrap_or(ready.len()))?;
            if stop.is_none() {
                if !self.cross_barrier_within(within)? {
                    return Ok(false);
                }
            } else if self.engine.take_delimiter(close, within)? {
                depth -= 1;
                if depth == 0 {
                    return Ok(true);
                }
                self.stack.append(close)?;
            } else if self.engine.take_delimiter(nested, within)? {
                depth += 1;
                self.stack.append(nested)?;
            } else {
                self.copy(1)?;
            }
        }
    }

    /// Gets past a barrier between tokens.
    #[inline(never)]
    fn token_at_barrier(&mut self) -> Outcome<Token> {
        let mut token = Token { kind: Kind::Nothing, start: self.stack.top(), line: 0 };
        match self.engine.advance(Within::Nothing)? {
            Next::Text => {}
            Next::End => token.kind = Kind::End,
            Next::List(list) => self.list(&list)?,
            Next::Mark(Mark::Token(builtin)) if self.stack.is_empty() => {
                let site = Site::call(self.engine.input.location());
                self.engine.mention(
                    Topic::DroppedToken,
                    About { site, subject: Subject::Token(builtin), args: None },
                )?;
            }
            Next::Mark(mark) => {
                (token.kind, token.line) = (Kind::Text, self.sync_line());
                self.marked(mark)?;
            }
        }
        Ok(token)
    }

    /// Gets past a barrier inside a string or a comment, unless that is the end.
    #[inline(never)]
    fn cross_barrier_within(&mut self, within: Within) -> Outcome<bool> {
        match self.engine.advance(within)? {
            Next::Text => {}
            Next::List(list) if matches!(within, Within::Delimited("string", _)) && self.can_keep(&list) => {
                self.stack.embed(Embedded::List(list))?;
            }
            Next::List(list) => self.engine.input.push(list.spelled())?,
            Next::Mark(mark) => self.marked(mark)?,
            Next::End => return Ok(false),
        }
        Ok(true)
    }

    /// Reads what a mark covers. In an argument the mark stays with it.
    fn marked(&mut self, mark: Mark) -> Outcome {
        if !self.stack.is_empty() {
            self.stack.embed(Embedded::Mark(mark))?;
        }
        self.copy(mark.length())
    }
}
