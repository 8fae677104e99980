//! The whole of m4, in one loop.
//!
//! Read a token. If it is the name of a macro, a call begins, and the tokens up to its closing
//! parenthesis are its arguments. When they are complete, the expansion is pushed back in front of
//! the input, to be read again: that is rescanning. Any other token is text, which becomes part of
//! the argument being read, or else is output.
//!
//! Calls nest, as an argument may hold another call. They wait on a stack, so nothing here recurses.

use crate::engine::base::{Location, Outcome};
use crate::engine::calls::{Builtins, Expander};
use crate::engine::scan::{Kind, Scanner, Token};
use crate::engine::state::END_IN_CALL;
use crate::engine::watch::{About, Subject};
use crate::host::Reader;
use crate::profile::{FileBoundaries, WrapOrder, WrapPieces};

impl<'a, B: Builtins> Expander<'a, B> {
    /// Expands all that is on the input stack.
    fn run(&mut self) -> Outcome {
        let mut fast = super::fast::Fast::new(self.engine.settings());
        loop {
            fast.run(self)?;
            self.engine.tell_of_pause(&|| self.stack.open_calls())?;
            let token = self.scanner().token()?;
            match token.kind {
                Kind::Word => self.word(token)?,
                Kind::Comma if self.stack.is_outside_parentheses() => {
                    self.stack.drop_text_from(token.start);
                    self.begin_argument()?;
                }
                Kind::Close if self.stack.is_outside_parentheses() => {
                    self.stack.drop_text_from(token.start);
                    self.finish_call()?;
                }
                Kind::Open if !self.stack.is_empty() => self.stack.argument().parentheses += 1,
                Kind::Close if !self.stack.is_empty() => self.stack.argument().parentheses -= 1,
                Kind::Open | Kind::Comma | Kind::Close | Kind::Text => self.text(token)?,
                Kind::Nothing => {}
                Kind::End => return Ok(()),
            }
        }
    }

    /// A word begins a call if it names a macro. Without a parenthesis, that call is complete at once.
    fn word(&mut self, word: Token) -> Outcome {
        let Some(symbol) = self.engine.symbols.find_macro(self.stack.name_from(word.start)) else {
            if self.stack.is_empty() {
                self.engine.tell_of_word(self.stack.text_from(word.start))?;
            }
            return self.text(word);
        };
        let has_arguments = self.scanner().parenthesis_follows()?;
        if !self.begin_call(symbol, word.start, has_arguments)? {
            self.text(word)
        } else if has_arguments {
            self.scanner().skip_parenthesis()?;
            self.begin_argument()
        } else {
            self.finish_call()
        }
    }

    /// An argument begins after a `(` or a `,`, and any white space.
    fn begin_argument(&mut self) -> Outcome {
        self.stack.begin_argument(self.engine.input.location())?;
        self.scanner().skip_space()
    }

    /// The scanner puts each token at the end of the argument being read. If there is none, it is output.
    fn text(&mut self, token: Token) -> Outcome {
        if self.stack.is_empty() {
            self.engine.write_token(self.stack.text_from(token.start), token.line)?;
            self.stack.drop_text_from(token.start);
        }
        Ok(())
    }

    fn scanner(&mut self) -> Scanner<'_, 'a> {
        Scanner::new(&mut self.engine, &mut self.stack)
    }

    /// Expands one operand to its end.
    pub fn expand_file(&mut self, reader: Reader<'a>, name: &[u8]) -> Outcome {
        self.engine.push_file(reader, name, Location::NOWHERE)?;
        self.run()?;
        let Some(call) = self.stack.innermost_location() else {
            self.engine.end_expansions();
            return Ok(());
        };
        let about = About::at(call, Subject::Unfinished("call"));
        if self.engine.decide(about, |policy| FileBoundaries::Calls == policy)? {
            Ok(())
        } else {
            self.reject_open_call()
        }
    }

    /// Ends the input: reads the text that `m4wrap` saved, and what that wraps in turn.
    pub fn expand_wrapped(&mut self) -> Outcome {
        self.reject_open_call()?;
        while !self.engine.wrapped.is_empty() {
            let saved = self.engine.wrapped.take(&self.engine.budget);
            let about = About::at(Location::NOWHERE, Subject::Number(saved.count() as i64));
            let is_reversed =
                !saved.is_palindrome() && self.engine.ask::<WrapOrder>(about)? == WrapOrder::Lifo;
            let are_apart = saved.count() > 1 && self.engine.ask::<WrapPieces>(about)? == WrapPieces::Apart;
            // What is pushed last is read first.
            for index in 0..saved.count() {
                let (text, location) =
                    saved.piece(if is_reversed != are_apart { index } else { saved.count() - 1 - index });
                self.engine.input.begin(location)?;
                self.engine.input.push(text)?;
                if are_apart {
                    self.run_to_end()?;
                }
            }
            drop(saved);
            self.run_to_end()?;
        }
        Ok(())
    }

    fn run_to_end(&mut self) -> Outcome {
        self.run()?;
        self.reject_open_call()?;
        self.engine.end_expansions();
        Ok(())
    }

    fn reject_open_call(&mut self) -> Outcome {
        if self.stack.is_empty() {
            return Ok(());
        }
        self.engine.return_to_open_call();
        Err(self.engine.fatal(self.stack.argument().location, END_IN_CALL))
    }
}
