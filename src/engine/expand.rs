//! The main loop: reads a token, then outputs it, adds it to an argument, or calls a macro.
//!
//! Every token but plain prose is first copied to the top of the arena. Inside a call it simply
//! stays there; outside, it is shipped to the output.

use std::rc::Rc;

use super::calls::{Calls, Embedded};
use super::read::{Next, Within};
use super::scan::{self, BLOCK, Job, Scan, block, block_mut};
use super::syntax::{ByteQuotes, Class, PLAIN_CLASSES};
use super::{Engine, Location, Name, Outcome, Site, Stop};
use crate::host::Reader;
use crate::profile::{FileBoundaries, Hazard};
use crate::text::{bytes, continues_word};

pub struct Expander<'a> {
    pub engine: Engine<'a>,
    pub(super) calls: Calls,
    /// The line on which the token being read began, when a sync line may need it.
    token_line: u32,
}

struct MainLoop<'x, 'a>(&'x mut Expander<'a>);

impl Job for MainLoop<'_, '_> {
    type Output = Outcome;

    #[inline(always)]
    fn run(self, scan: impl Scan) -> Outcome {
        self.0.main_loop(scan)
    }
}

impl<'a> Expander<'a> {
    pub fn new(mut engine: Engine<'a>) -> Self {
        engine.start_watching();
        Expander { calls: Calls::new(engine.budget.account()), engine, token_line: 0 }
    }

    /// Expands one operand to its end.
    pub fn expand(&mut self, reader: Reader<'a>, name: &[u8]) -> Outcome {
        if let Some(frame) = self.calls.frames.last() {
            self.observe_open_call(frame.location)?;
        }
        self.engine.push_file(reader, name, Location::NOWHERE)?;
        self.run()?;
        match self.calls.frames.last() {
            Some(frame) if self.engine.policies.file_boundaries == FileBoundaries::Includes => {
                self.observe_open_call(frame.location)?;
                self.reject_open_call()
            }
            _ => Ok(()),
        }
    }

    /// Ends the input: reads the wrapped text, and what that wraps in turn.
    pub fn expand_wrapped(&mut self) -> Outcome {
        self.reject_open_call()?;
        while self.engine.push_wrapped()? {
            self.run()?;
            self.reject_open_call()?;
        }
        Ok(())
    }

    fn observe_open_call(&mut self, location: Location) -> Outcome {
        let describe = || "this call is still open at the end of its file".to_owned();
        self.engine.observe(
            Hazard::FileBoundary,
            Site::at(location),
            |policies| policies.file_boundaries,
            describe,
        )
    }

    fn reject_open_call(&mut self) -> Outcome {
        let Some(frame) = self.calls.frames.last() else { return Ok(()) };
        self.engine.return_to_open_call();
        Err(self.engine.fatal(frame.argument_location, b"ERROR: end of file in argument list"))
    }

    fn run(&mut self) -> Outcome {
        let outcome = scan::dispatch(self.engine.settings.tuning.vectors, MainLoop(self));
        if outcome.is_ok() && self.calls.frames.is_empty() {
            self.engine.settle_chain(0);
        }
        outcome
    }

    /// Reports what `outcome` leaves to report, writes all that is pending, and gives the status.
    pub fn close(&mut self, outcome: Outcome) -> u8 {
        let engine = &mut self.engine;
        if outcome == Err(Stop::Memory) {
            let location =
                self.calls.frames.last().map_or_else(|| engine.input.location(), |frame| frame.location);
            engine.refuse_memory(location);
        }
        engine.hand_back_stdin();
        let flushed = engine.flush();
        engine.report_write_failure();
        match outcome.and(flushed) {
            Ok(()) | Err(Stop::Exit(0)) => (engine.failed || flushed.is_err()).into(),
            Err(Stop::Exit(status)) if flushed.is_ok() => status,
            Err(_) => 1,
        }
    }

    #[inline(always)]
    fn main_loop(&mut self, scan: impl Scan) -> Outcome {
        loop {
            let input = &self.engine.input;
            if input.at >= input.limit {
                if self.cross_barrier()? {
                    continue;
                }
                return Ok(());
            }
            let byte = input.buffer[input.at];
            let collecting = !self.calls.frames.is_empty();
            if !collecting && self.engine.output.wants_line() {
                self.token_line = self.engine.input.location_before(input.at + 1).line;
            }
            let start = self.calls.top;
            let mut class = self.engine.syntax.class(byte);
            if class == Class::Delimiter {
                if self.delimited()? {
                    self.end_token(start, collecting)?;
                    continue;
                }
                class = PLAIN_CLASSES[usize::from(byte)];
            }
            match class {
                Class::Quote => {
                    self.string(scan, self.engine.syntax.byte_quotes.unwrap_or_default())?;
                    self.end_token(start, collecting)?;
                    continue;
                }
                Class::Word => {
                    let next = self.word(scan)?;
                    let symbols = &self.engine.symbols;
                    let name = Name::padded(&self.calls.text, start..self.calls.top);
                    let Some(symbol) = symbols.find(name) else {
                        self.end_token(start, collecting)?;
                        continue;
                    };
                    let has_arguments = next == Some(b'(') && self.parenthesis_opens()?;
                    if !self.begin_call(symbol, start, has_arguments)? {
                        self.end_token(start, collecting)?;
                        continue;
                    }
                    if has_arguments {
                        if self.engine.input.ready().is_empty() {
                            self.engine.fill(Within::Nothing)?;
                        }
                        self.begin_argument()?;
                        continue;
                    }
                }
                _ if !collecting => {
                    self.prose(scan, byte)?;
                    continue;
                }
                Class::Comma if self.calls.parentheses == 0 => {
                    self.begin_argument()?;
                    continue;
                }
                Class::Close if self.calls.parentheses == 0 => self.engine.input.at += 1,
                _ => {
                    self.punctuation(class)?;
                    continue;
                }
            }
            self.finish_call()?;
        }
    }

    /// Sends the token from `start` in the arena on its way.
    #[inline(always)]
    fn end_token(&mut self, start: usize, collecting: bool) -> Outcome {
        if collecting {
            return Ok(());
        }
        self.sync_line()?;
        let end = std::mem::replace(&mut self.calls.top, start);
        self.engine.output.write_token(&self.calls.text, start..end)
    }

    #[inline(always)]
    fn sync_line(&mut self) -> Outcome {
        let engine = &mut self.engine;
        if engine.output.wants_line() {
            let file = engine.input.location().file;
            engine.output.start_line(self.token_line, || engine.sources.name(file))?;
        }
        Ok(())
    }

    /// Outputs the `first` byte, and all that follows it and plainly needs no attention.
    #[inline(always)]
    fn prose(&mut self, scan: impl Scan, first: u8) -> Outcome {
        let engine = &mut self.engine;
        let start = engine.input.at;
        let limit = if engine.watching { engine.prose_limit() } else { engine.input.limit };
        let (buffer, by_line) = (&engine.input.buffer, engine.output.syncs());
        let mut end = start + 1;
        if let Some([quote, comment]) = engine.syntax.prose_stops
            && !(by_line && first == b'\n')
        {
            let stops = [quote, comment, if by_line { b'\n' } else { quote }];
            let may_be_macro = |first, last, length| engine.symbols.may_have(first, last, length);
            end = scan::prose_end(scan, buffer, end, limit, stops, may_be_macro);
            end += usize::from(
                by_line && end < limit && buffer[end] == b'\n' && engine.syntax.class(b'\n') == Class::Space,
            );
        }
        engine.input.at = start + 1;
        self.sync_line()?;
        let engine = &mut self.engine;
        engine.input.at = end;
        engine.output.write_token(&engine.input.buffer, start..end)
    }

    /// Adds a byte of `class` to the argument, with any after it that cannot matter.
    #[inline(always)]
    fn punctuation(&mut self, class: Class) -> Outcome {
        let (input, syntax) = (&mut self.engine.input, &self.engine.syntax);
        self.calls.parentheses =
            self.calls.parentheses + usize::from(class == Class::Open) - usize::from(class == Class::Close);
        let bytes = block(&input.buffer, input.at);
        let is_inert = |byte: &&u8| matches!(syntax.class(**byte), Class::Other | Class::Space);
        let length = (1 + bytes[1..].iter().take_while(is_inert).count()).min(input.limit - input.at);
        self.calls.append_block(bytes, length)?;
        input.at += length;
        Ok(())
    }

    /// Reads the `(` or `,` before an argument, and the white space after it.
    #[inline(always)]
    fn begin_argument(&mut self) -> Outcome {
        let (input, syntax) = (&mut self.engine.input, &self.engine.syntax);
        let mut at = input.at + 1;
        let location = input.location_before(at);
        if let Some(frame) = self.calls.frames.last_mut() {
            frame.argument_location = location;
        }
        self.calls.cut()?;
        while at < input.limit {
            match syntax.class(input.buffer[at]) {
                Class::Space => at += 1,
                Class::Delimiter => break,
                _ => {
                    input.at = at;
                    return Ok(());
                }
            }
        }
        input.at = at;
        self.skip_space_slowly()
    }

    fn skip_space_slowly(&mut self) -> Outcome {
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
    fn string(&mut self, scan: impl Scan, quotes: ByteQuotes) -> Outcome {
        let opening = self.engine.input.at + 1;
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
                match self.calls.frames.last_mut() {
                    Some(frame)
                        if self.calls.parentheses == 0 && syntax.list_quotes == Some(list.quotes()) =>
                    {
                        frame.argument_location = location;
                        let next = input.ready().first().map(|&byte| syntax.class(byte));
                        self.calls.adopt(&list, matches!(next, Some(Class::Comma | Class::Close)))?;
                    }
                    _ => input.push(list.spelled())?,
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
