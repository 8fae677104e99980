//! Reads one token of any kind, wherever its pieces lie: the plain twin of the fast paths.
//!
//! A token is first copied to the top of the arena. Inside a call it simply
//! stays there; outside, it is shipped to the output.

use std::rc::Rc;

use super::calls::Embedded;
use super::expand::Step;
use super::read::{Next, Within};
use super::scan::{BLOCK, Job, Scan, block, block_mut};
use super::syntax::{Class, PLAIN_CLASSES};
use super::{Expander, Name, Outcome, Site};
use crate::text::{bytes, continues_word};

pub(super) struct Token<'x, 'a>(pub &'x mut Expander<'a>);

impl Job for Token<'_, '_> {
    type Output = Outcome<Step>;

    #[inline(always)]
    fn run(self, scan: impl Scan) -> Outcome<Step> {
        self.0.token(scan)
    }
}

impl Expander<'_> {
    #[inline(always)]
    fn token(&mut self, scan: impl Scan) -> Outcome<Step> {
        let input = &self.engine.input;
        if input.at >= input.limit {
            return Ok(if self.cross_barrier()? { Step::Read } else { Step::End });
        }
        let (byte, start) = (input.buffer[input.at], self.calls.top);
        let collecting = !self.calls.frames.is_empty();
        if !collecting && self.engine.output.wants_line() {
            self.token_line = self.engine.input.location_before(input.at + 1).line;
        }
        let mut class = self.engine.syntax.class(byte);
        if class == Class::Delimiter {
            if self.delimited()? {
                return self.end_token(start).map(|()| Step::Read);
            }
            class = PLAIN_CLASSES[usize::from(byte)];
        }
        match class {
            Class::Word => {
                let next = self.word(scan)?;
                self.name_start = start;
                if let Some(symbol) =
                    self.engine.symbols.find(Name::padded(&self.calls.text, start..self.calls.top))
                {
                    return Ok(Step::Name {
                        symbol,
                        has_arguments: next == Some(b'(') && self.parenthesis_opens()?,
                    });
                }
                self.end_token(start)?;
            }
            Class::Quote => {
                self.string(scan)?;
                self.end_token(start)?;
            }
            _ if !collecting => {
                self.calls.append(&[byte])?;
                self.engine.input.at += 1;
                self.end_token(start)?;
            }
            Class::Comma if self.calls.argument.parentheses == 0 => self.begin_argument()?,
            Class::Close if self.calls.argument.parentheses == 0 => {
                self.engine.input.at += 1;
                return Ok(Step::Complete);
            }
            _ => {
                let open = &mut self.calls.argument.parentheses;
                *open = *open + usize::from(class == Class::Open) - usize::from(class == Class::Close);
                self.calls.append(&[byte])?;
                self.engine.input.at += 1;
            }
        }
        Ok(Step::Read)
    }

    /// Sends the token from `start` in the arena on its way.
    pub(super) fn end_token(&mut self, start: usize) -> Outcome {
        if !self.calls.frames.is_empty() {
            return Ok(());
        }
        let (engine, end) = (&mut self.engine, std::mem::replace(&mut self.calls.top, start));
        let file = if engine.output.wants_line() { engine.input.location().file } else { 0 };
        engine.output.write_token(&self.calls.text[start..end], self.token_line, engine.sources.name(file))
    }

    /// Reads the `(` or `,` before an argument, and the white space after it.
    #[inline(always)]
    pub(super) fn begin_argument(&mut self) -> Outcome {
        if self.engine.input.at >= self.engine.input.limit {
            self.engine.fill(Within::Nothing)?;
        }
        let input = &mut self.engine.input;
        input.at += 1;
        self.calls.argument.location = input.location();
        self.calls.cut()?;
        self.skip_space()
    }

    #[inline(always)]
    pub(super) fn skip_space(&mut self) -> Outcome {
        match self.engine.input.ready() {
            [b' ', b'!'..=b'~', ..] if self.engine.syntax.class(b' ') == Class::Space => {
                self.engine.input.at += 1
            }
            [b'!'..=b'~', ..] => {}
            _ => self.skip_any_space()?,
        }
        Ok(())
    }

    fn skip_any_space(&mut self) -> Outcome {
        while let Some(byte) = self.engine.peek()?
            && PLAIN_CLASSES[usize::from(byte)] == Class::Space
            && self.engine.syntax.class(byte) != Class::Quote
            && self.engine.fill(Within::Nothing)?
            && !(self.engine.syntax.class(byte) == Class::Delimiter && self.delimited()?)
        {
            self.engine.input.at += 1;
        }
        Ok(())
    }

    /// Copies a word to the arena, and gives the byte after it.
    #[inline(always)]
    fn word(&mut self, scan: impl Scan) -> Outcome<Option<u8>> {
        let input = &mut self.engine.input;
        loop {
            let bytes = block(&input.buffer, input.at);
            let length = scan.word_length(bytes);
            if input.at + length >= input.limit {
                return self.word_across_barriers();
            }
            self.calls.append_block(bytes, length)?;
            input.at += length;
            if let Some(&next) = bytes.get(length) {
                return Ok(Some(next));
            }
        }
    }

    #[cold]
    fn word_across_barriers(&mut self) -> Outcome<Option<u8>> {
        loop {
            let ready = self.engine.input.ready();
            let length = ready.iter().take_while(|&&byte| continues_word(byte)).count();
            self.calls.append(&ready[..length])?;
            self.engine.input.at += length;
            match self.engine.peek()? {
                Some(byte) if continues_word(byte) => self.engine.fill(Within::Nothing)?,
                next => return Ok(next),
            };
        }
    }

    /// Whether the `(` that comes next is not the start of a comment or a string.
    #[inline(always)]
    fn parenthesis_opens(&mut self) -> Outcome<bool> {
        match self.engine.syntax.class(b'(') {
            Class::Delimiter => self.delimiter_follows().map(|follows| !follows),
            class => Ok(class == Class::Open),
        }
    }

    #[cold]
    fn delimiter_follows(&mut self) -> Outcome<bool> {
        let engine = &mut self.engine;
        for open in [engine.syntax.comments(), engine.syntax.quotes()].map(|pair| Rc::clone(&pair.open)) {
            if engine.fill(Within::Nothing)? && engine.take_delimiter(&open, Within::Nothing)? {
                let location = engine.input.location();
                engine.input.begin(location)?;
                return engine.input.push(&open).map(|()| true);
            }
        }
        Ok(false)
    }

    /// Copies a string between one-byte quotes to the arena.
    #[inline(always)]
    fn string(&mut self, scan: impl Scan) -> Outcome {
        let (opening, quotes) = (self.engine.input.at + 1, self.engine.syntax.first_quotes);
        let (mut at, mut top, mut depth, mut within) = (opening, self.calls.top, 1, Within::Nothing);
        loop {
            self.calls.reserve(top, BLOCK)?;
            let input = &mut self.engine.input;
            let (bytes, valid) = (block(&input.buffer, at), input.limit - at);
            *block_mut(&mut self.calls.text, top) = *bytes;
            if let Some(length) = scan.closing_quote(bytes, valid, quotes, &mut depth) {
                (input.at, self.calls.top) = (at + length + 1, top + length);
                return Ok(());
            }
            if valid > BLOCK {
                (at, top) = (at + BLOCK, top + BLOCK);
                continue;
            }
            (input.at, self.calls.top) = (at + valid, top + valid);
            if within == Within::Nothing {
                within = self.engine.within("string", opening);
            }
            self.cross_barrier_within(within)?;
            (at, top) = (self.engine.input.at, self.calls.top);
        }
    }

    /// Copies a comment or a string of any delimiters to the arena, if one comes next.
    fn delimited(&mut self) -> Outcome<bool> {
        let engine = &mut self.engine;
        let first = engine.input.ready().first().copied();
        if first == engine.syntax.comment_start() {
            let (comments, within) =
                (engine.syntax.comments().clone(), engine.within("comment", engine.input.at + 1));
            if engine.take_delimiter(&comments.open, Within::Nothing)? {
                self.calls.append(&comments.open)?;
                return self
                    .rest_of_delimited(&[], &comments.close, within)
                    .and_then(|()| self.calls.append(&comments.close))
                    .map(|()| true);
            }
        }
        if first == engine.syntax.quote_start() {
            let (quotes, within) =
                (engine.syntax.quotes().clone(), engine.within("string", engine.input.at + 1));
            if engine.take_delimiter(&quotes.open, Within::Nothing)? {
                return self.rest_of_delimited(&quotes.open, &quotes.close, within).map(|()| true);
            }
        }
        Ok(false)
    }

    /// Copies up to `close` and reads that. Each `nested` on the way needs a `close` of its own.
    fn rest_of_delimited(&mut self, nested: &[u8], close: &[u8], within: Within) -> Outcome {
        let mut depth = 1usize;
        loop {
            let ready = self.engine.input.ready();
            let stop = match (close.first(), nested.first().or(close.first())) {
                (Some(&close), Some(&nested)) => memchr::memchr2(close, nested, ready),
                _ => None,
            };
            self.calls.append(&ready[..stop.unwrap_or(ready.len())])?;
            self.engine.input.at += stop.unwrap_or(ready.len());
            if stop.is_none() {
                self.cross_barrier_within(within)?;
            } else if self.engine.take_delimiter(close, within)? {
                depth -= 1;
                if depth == 0 {
                    return Ok(());
                }
                self.calls.append(close)?;
            } else if self.engine.take_delimiter(nested, within)? {
                depth += 1;
                self.calls.append(nested)?;
            } else {
                self.calls.append(&self.engine.input.ready()[..1])?;
                self.engine.input.at += 1;
            }
        }
    }

    /// Gets past a barrier between tokens. False at the end of the input.
    #[inline(never)]
    fn cross_barrier(&mut self) -> Outcome<bool> {
        let collecting = !self.calls.frames.is_empty();
        match self.engine.advance(Within::Nothing)? {
            Next::Text => {}
            Next::End => return Ok(false),
            Next::Token(builtin) if collecting => self.calls.embed(Embedded::Token(builtin))?,
            Next::Token(builtin) => {
                let location = self.engine.input.location();
                self.engine.observe_stray_token(builtin, Site::call(location, b""))?;
            }
            Next::List(list) => {
                let (input, syntax) = (&mut self.engine.input, &self.engine.syntax);
                let location = input.location();
                let argument = &mut self.calls.argument;
                if collecting && argument.parentheses == 0 && syntax.list_quotes == Some(list.quotes()) {
                    argument.location = location;
                    let next = input.ready().first().map(|&byte| syntax.class(byte));
                    self.calls.adopt(&list, matches!(next, Some(Class::Comma | Class::Close)))?;
                } else {
                    input.push(list.spelled())?;
                }
            }
        }
        Ok(true)
    }

    /// Gets past a barrier inside a string or a comment.
    #[inline(never)]
    fn cross_barrier_within(&mut self, within: Within) -> Outcome {
        let Within::Delimited(what, start) = within else { return Ok(()) };
        let collecting = !self.calls.frames.is_empty();
        match self.engine.advance(within)? {
            Next::List(list)
                if collecting
                    && what == "string"
                    && self.engine.syntax.list_quotes == Some(list.quotes()) =>
            {
                self.calls.embed(Embedded::List(list))
            }
            Next::List(list) => self.engine.input.push(list.spelled()),
            Next::Token(builtin) if collecting => self.calls.embed(Embedded::Token(builtin)),
            Next::Text | Next::Token(_) => Ok(()),
            Next::End => Err(self.engine.fatal(start, &bytes!("ERROR: end of file in ", what))),
        }
    }
}
