//! The whole of m4, in one loop.
//!
//! Read a token. If it is the name of a macro, a call begins, and the tokens up to its closing
//! parenthesis are its arguments. When they are complete, the expansion is pushed back in front of
//! the input, to be read again: that is rescanning. Any other token is text, which becomes part of
//! the argument being read, or else is output.
//!
//! Calls nest, as an argument may hold another call. They wait on a stack, so nothing here recurses.

use crate::engine::base::{Location, Outcome};
use crate::engine::calls::{BuiltinRunner, Expander};
use crate::engine::fast::FastPath;
use crate::engine::messages::{END_IN_CALL, Fatal};
use crate::engine::scanner::{Token, TokenKind};
use crate::engine::watch::{About, Site, Subject};
use crate::host::InputStream;
use crate::profile::{FileBoundaries, WrapOrder, WrapPieces};

impl<'a, B: BuiltinRunner> Expander<'a, B> {
    /// Expands everything on the input stack.
    fn expand_input(&mut self) -> Outcome {
        let fast_path = FastPath::new(&self.engine);
        loop {
            if !self.stack.has_token_arguments() {
                fast_path.expand_usual_tokens(self)?;
            }
            self.engine.reporter().tell_of_pause(&|| self.stack.open_calls())?;
            let token = self.engine.scanner().token(&mut self.stack)?;
            match token.kind {
                TokenKind::Word => self.word(token)?,
                TokenKind::Comma if self.stack.can_end_argument() => {
                    self.stack.drop_text_from(token.start);
                    self.check_end_of_argument()?;
                    self.begin_argument()?;
                }
                TokenKind::Close if self.stack.can_end_argument() => {
                    self.stack.drop_text_from(token.start);
                    self.check_end_of_argument()?;
                    self.finish_call()?;
                }
                TokenKind::Open if !self.stack.is_empty() => self.stack.open_parenthesis(),
                TokenKind::Close if !self.stack.is_empty() => self.stack.close_parenthesis(),
                TokenKind::Open | TokenKind::Comma | TokenKind::Close | TokenKind::Text => {
                    self.text(token)?
                }
                TokenKind::Builtin => self.check_builtin_token()?,
                TokenKind::Nothing => {}
                TokenKind::End => return Ok(()),
            }
        }
    }

    /// Begins a call if the word names a macro. Without a parenthesis, that call is complete at once.
    fn word(&mut self, word: Token) -> Outcome {
        let Some(symbol) = self.engine.macros.find_macro(self.stack.name_from(word.start)) else {
            if self.stack.is_empty() {
                self.engine.scanner().tell_of_unknown_word(self.stack.passage_from(word.start))?;
            }
            return self.text(word);
        };
        let has_arguments = self.engine.scanner().parenthesis_follows(&mut self.stack)?;
        if !self.begin_call(symbol, word.start, has_arguments)? {
            self.text(word)
        } else if has_arguments {
            self.engine.scanner().skip_parenthesis(&mut self.stack)?;
            self.begin_argument()
        } else {
            self.finish_call()
        }
    }

    /// Begins an argument after a `(` or a `,`, and skips the white space before it.
    fn begin_argument(&mut self) -> Outcome {
        self.stack.begin_argument(self.engine.reader.location())?;
        self.engine.scanner().skip_space(&mut self.stack)
    }

    /// Outputs a token if no call is open. Otherwise the scanner has already added it to the argument.
    fn text(&mut self, token: Token) -> Outcome {
        if self.stack.is_empty() {
            self.engine.output().write_token(self.stack.passage_from(token.start), token.line)?;
            self.stack.drop_text_from(token.start);
        }
        Ok(())
    }

    /// Expands one operand to its end.
    pub fn expand_file(&mut self, stream: InputStream<'a>, name: &[u8]) -> Outcome {
        if !self.stack.is_empty() && self.ask_about_open_call(&[FileBoundaries::OpenCalls])? {
            self.drop_open_calls();
        }
        self.engine.scanner().push_file(stream, name, Location::NOWHERE)?;
        self.expand_input()?;
        self.end_input(&[FileBoundaries::Calls, FileBoundaries::OpenCalls])
    }

    /// Ends the input: expands the text that `m4wrap` saved, and any text that this wraps in turn.
    pub fn expand_wrapped(&mut self) -> Outcome {
        self.end_input(&[FileBoundaries::OpenCalls])?;
        while let Some(wrapped) = self.engine.writer.take_wrapped() {
            let count = wrapped.count();
            let about = About::at(Location::NOWHERE, Subject::Number(count as i64));
            let mut reporter = self.engine.reporter();
            let is_last_first =
                !wrapped.is_palindrome() && reporter.ask::<WrapOrder>(about)? == WrapOrder::Lifo;
            let are_read_apart = count > 1 && reporter.ask::<WrapPieces>(about)? == WrapPieces::Apart;
            // If all the pieces are pushed before any is read, the piece pushed last is read first.
            let is_pushed_in_order = is_last_first != are_read_apart;
            for turn in 0..count {
                let (text, location) =
                    wrapped.piece(if is_pushed_in_order { turn } else { count - 1 - turn });
                self.engine.reader.begin_expansion(location)?;
                self.engine.reader.push_passage(text)?;
                if are_read_apart {
                    self.expand_last_input()?;
                }
            }
            // The input now has its own copy of the text, so this one need not count against the memory limit.
            drop(wrapped);
            self.expand_last_input()?;
        }
        Ok(())
    }

    /// Expands wrapped text, which in most dialects must close every call that it opens.
    fn expand_last_input(&mut self) -> Outcome {
        self.expand_input()?;
        self.end_input(&[FileBoundaries::OpenCalls])
    }

    /// Ends an operand or wrapped text. An open call ends the run, unless the dialect's policy is one of `lenient`.
    fn end_input(&mut self, lenient: &[FileBoundaries]) -> Outcome {
        if self.stack.is_empty() {
            self.engine.watch.end_all_expansions();
            return Ok(());
        }
        if self.ask_about_open_call(lenient)? {
            return Ok(());
        }
        self.engine.watch.end_all_expansions();
        Err(self.engine.reporter().abort(Fatal::Error, self.stack.argument_location(), END_IN_CALL))
    }

    /// Returns whether the dialect's policy for the innermost call, which has reached the end of a file, is one of
    /// `values`.
    fn ask_about_open_call(&mut self, values: &[FileBoundaries]) -> Outcome<bool> {
        let site = Site::text(self.stack.innermost().location, self.stack.name_of_innermost().first_span());
        let about = About { site, subject: Subject::Unfinished("call"), args: None };
        self.engine.reporter().ask_outcome(about, |policy| values.contains(&policy))
    }

    /// Drops every open call. To the watchers, each expands to nothing.
    #[cold]
    fn drop_open_calls(&mut self) {
        for _ in 0..self.stack.depth() {
            self.engine.watch.begin_expansion(&self.engine.reader);
        }
        self.engine.watch.end_all_expansions();
        self.stack.clear();
    }
}
