//! The fast loop, and its way through calls: their names, arguments and punctuation.

use super::delimited::{copy_string, find_delimited};
use super::fast_loop::{FastLoop, Flow, Leave, require, usual};
use super::prose::length_before_joined_character;
use super::vectors::Vectors;
use crate::engine::base::{BLOCK, Outcome};
use crate::engine::calls::BuiltinRunner;
use crate::engine::macros::{Definition, Macros, Name, Native, Symbol, SymbolId};
use crate::engine::stack::Callee;
use crate::engine::syntax::Class;
use crate::text::continues_word;

/// Whether a token was the last of its call.
#[derive(PartialEq)]
enum Call {
    GoesOn,
    IsComplete,
}

impl<B: BuiltinRunner, V: Vectors, const CAREFUL: bool> FastLoop<'_, '_, B, V, CAREFUL> {
    /// Expands the input up to the next token that is not usual.
    #[inline(always)]
    pub fn run(mut self) -> Outcome {
        loop {
            match self.token() {
                Ok(Call::GoesOn) => {}
                Ok(Call::IsComplete) => self.expander.finish_call()?,
                Err(Leave::Unusual) => return Ok(()),
                Err(Leave::Stop(stop)) => return Err(stop),
            }
        }
    }

    #[inline(always)]
    fn token(&mut self) -> Flow<Call> {
        match self.class_of(self.next_block()?[0]) {
            Class::Word => self.word(),
            class if self.expander.stack.is_empty() => self.write_token(class).map(|()| Call::GoesOn),
            Class::Quote => self.quoted_arguments(),
            class => self.other_token_in_call(class),
        }
    }

    /// Reads a word, and begins a call if the word names a macro.
    #[inline(always)]
    fn word(&mut self) -> Flow<Call> {
        let (macros, block) = (&self.expander.engine.macros, self.next_block()?);
        let (length, entry) = match self.vectors.word_length(block) {
            length @ ..BLOCK => (length, macros.entry_of_word(block, length)),
            // Watchers may need to be told how long a word is.
            _ if CAREFUL => return Err(Leave::Unusual),
            _ => usual(look_up_long_word(macros, self.reader().ready()))?,
        };
        let has_arguments = self.byte_at(length)? == b'(';
        let Some((id, symbol)) = entry else { return self.word_as_text(length) };
        if !macros.is_called(symbol.definition(), has_arguments) {
            return require(!CAREFUL).and_then(|()| self.word_as_text(length));
        }
        require(self.expander.is_routine_call(symbol))?;
        require(!CAREFUL || !self.is_of_interest_to_watchers(symbol.definition(), has_arguments))?;
        if !CAREFUL
            && !has_arguments
            && let Some(length) = self.length_of_dnl(symbol, length)
        {
            self.expander.count_routine_call();
            self.skip(length);
            return Ok(Call::GoesOn);
        }
        self.begin_call(id, symbol.definition().clone(), length)?;
        if !has_arguments {
            return Ok(Call::IsComplete);
        }
        self.begin_argument()?;
        Ok(Call::GoesOn)
    }

    #[inline(always)]
    fn word_as_text(&mut self, length: usize) -> Flow<Call> {
        if self.expander.stack.is_empty() {
            self.write_prose(length)?
        } else {
            self.copy_to_arena(length)?
        }
        Ok(Call::GoesOn)
    }

    /// Whether a call of this definition is one that not every dialect would make.
    #[inline(always)]
    fn is_of_interest_to_watchers(&self, definition: &Definition, has_arguments: bool) -> bool {
        let builtins = self.expander.engine.macros.builtins();
        match *definition {
            Definition::Text(_) | Definition::Tiny(_) => false,
            Definition::Builtin { id, native } => {
                !has_arguments && builtins[id].needs_arguments
                    || native
                        && self.expander.engine.watch.needs().questions
                        && builtins.is_extension(Native::Builtin(id))
            }
            _ => true,
        }
    }

    /// If the next `name_length` bytes are a call of `dnl`, returns how many bytes it takes to the next line.
    #[inline(always)]
    fn length_of_dnl(&self, symbol: &Symbol, name_length: usize) -> Option<usize> {
        let Definition::Builtin { id, .. } = *symbol.definition() else { return None };
        if !self.expander.engine.macros.builtins()[id].is_dnl {
            return None;
        }
        let rest = &self.reader().ready()[name_length..];
        let newline = if rest.first() == Some(&b'\n') { 0 } else { memchr::memchr(b'\n', rest)? };
        Some(name_length + newline + 1)
    }

    /// Reads the next `length` bytes as the name of a call, and opens that call.
    #[inline(always)]
    fn begin_call(&mut self, symbol: SymbolId, definition: Definition, length: usize) -> Flow {
        let start = self.expander.stack.top();
        self.copy_to_arena(length)?;
        self.expander.count_routine_call();
        let engine = &mut self.expander.engine;
        let location = engine.reader.location();
        if CAREFUL {
            engine.watch.begin_call(symbol, &definition, location, &engine.reader)?;
        }
        let callee = Callee { symbol, definition, is_special: CAREFUL, trace_number: None };
        Ok(self.expander.stack.push(start, callee, location)?)
    }

    /// Reads the `(` or `,` that comes next and the white space after it, and starts an argument.
    #[inline(always)]
    fn begin_argument(&mut self) -> Outcome {
        self.skip(1);
        self.expander.stack.begin_argument(self.expander.engine.reader.location())?;
        loop {
            match self.reader().ready_byte(0) {
                Some(byte) if self.class_of(byte) == Class::Space => self.skip(1),
                Some(_) => return Ok(()),
                None => {
                    std::hint::cold_path();
                    return self.expander.engine.scanner().skip_space(&mut self.expander.stack);
                }
            }
        }
    }

    /// Reads a string, and then any further arguments that are each one string. Most calls have no others.
    #[inline(always)]
    fn quoted_arguments(&mut self) -> Flow<Call> {
        loop {
            let (reader, stack) = (&mut self.expander.engine.reader, &mut self.expander.stack);
            let length = usual(copy_string(self.vectors, reader, stack.spare()))?;
            stack.keep(length);
            reader.skip(length + 2);
            match reader.ready_byte(0) {
                Some(b')') if stack.can_end_argument() => {
                    self.skip(1);
                    return Ok(Call::IsComplete);
                }
                Some(b',') if stack.can_end_argument() => self.begin_argument()?,
                _ => return Ok(Call::GoesOn),
            }
            if self.class_of(self.byte_at(0)?) != Class::Quote {
                return Ok(Call::GoesOn);
            }
        }
    }

    /// Reads a token inside a call that is neither a word nor a string in one-byte quotes.
    #[inline(always)]
    fn other_token_in_call(&mut self, class: Class) -> Flow<Call> {
        match class {
            Class::Close if self.expander.stack.can_end_argument() => {
                self.skip(1);
                return Ok(Call::IsComplete);
            }
            Class::Comma if self.expander.stack.can_end_argument() => self.begin_argument()?,
            Class::Delimiter | Class::Comment => self.copy_delimited()?,
            Class::Unusual => return Err(Leave::Unusual),
            _ => {
                self.copy_punctuation()?;
                match class {
                    Class::Open => self.expander.stack.open_parenthesis(),
                    Class::Close => self.expander.stack.close_parenthesis(),
                    _ => {}
                }
            }
        }
        Ok(Call::GoesOn)
    }

    /// Copies the next byte to the arena, with the bytes after it that mean nothing to the scanner.
    #[inline(always)]
    fn copy_punctuation(&mut self) -> Flow {
        let reader = self.reader();
        let mut length =
            self.vectors.inert_length(self.next_block()?, reader.syntax().stops()).min(reader.ready_length());
        if CAREFUL {
            length = usual(length_before_joined_character(reader.ready(), length))?;
        }
        self.copy_to_arena(length)
    }

    /// Copies a comment, a string in quotes of any length, or a byte that turns out to start neither.
    #[inline(always)]
    fn copy_delimited(&mut self) -> Flow {
        let token = usual(find_delimited(self.vectors, self.reader()))?;
        // Watchers are told of comments in calls, and a lone byte may be one that some dialect joins.
        require(!CAREFUL || token.is_string)?;
        let (reader, stack) = (&mut self.expander.engine.reader, &mut self.expander.stack);
        stack.append_padded(&reader.buffered()[token.text.start..], token.text.len())?;
        reader.skip(token.length);
        Ok(())
    }

    /// Reads `length` ready bytes into the arena.
    #[inline(always)]
    fn copy_to_arena(&mut self, length: usize) -> Flow {
        let (reader, stack) = (&mut self.expander.engine.reader, &mut self.expander.stack);
        stack.append_padded(reader.buffered(), length)?;
        reader.skip(length);
        Ok(())
    }
}

/// Returns the length and the symbol of a word that fills a block, or `None` if it may go on after `text`.
#[inline(never)]
fn look_up_long_word<'m>(macros: &'m Macros, text: &[u8]) -> Option<(usize, Option<(SymbolId, &'m Symbol)>)> {
    let length = BLOCK + text.get(BLOCK..)?.iter().position(|&byte| !continues_word(byte))?;
    Some((length, macros.entry(Name::new(&text[..length]))))
}
