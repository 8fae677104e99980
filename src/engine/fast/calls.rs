//! The fast loop, and its way through calls: their names, arguments and punctuation.

use super::delimited::{copy_string, find_delimited};
use super::fast_loop::{FastLoop, Flow, Leave, require, usual};
use super::prose::length_before_joined_character;
use super::ready::Ready;
use super::vectors::Vectors;
use crate::engine::base::{BLOCK, Outcome};
use crate::engine::calls::BuiltinRunner;
use crate::engine::macros::{Definition, Macros, Name, Native, Symbol, SymbolId};
use crate::engine::stack::Callee;
use crate::engine::syntax::{Class, Syntax};
use crate::text::continues_word;

/// Whether a token was the last of its call.
enum Progress {
    GoesOn,
    IsComplete,
}

impl<B: BuiltinRunner, V: Vectors, const CAREFUL: bool> FastLoop<'_, '_, B, V, CAREFUL> {
    /// Expands the input up to the next token that is not usual.
    #[inline(always)]
    pub fn run(mut self) -> Outcome {
        loop {
            match self.token() {
                Ok(Progress::GoesOn) => {}
                Ok(Progress::IsComplete) => self.expander.finish_call()?,
                Err(Leave::Unusual) => return Ok(()),
                Err(Leave::Stop(stop)) => return Err(stop),
            }
        }
    }

    #[inline(always)]
    fn token(&mut self) -> Flow<Progress> {
        let reader = &self.expander.engine.reader;
        match reader.syntax().usual_class(usual(Ready::of(reader).byte())?) {
            Class::Word => self.word(),
            class if self.expander.stack.is_empty() => self.write_token(class).map(|()| Progress::GoesOn),
            Class::Quote => self.quoted_arguments(),
            class => self.other_token_in_call(class),
        }
    }

    /// Reads a word, and begins a call if the word names a macro.
    #[inline(always)]
    fn word(&mut self) -> Flow<Progress> {
        let (macros, input) = (&self.expander.engine.macros, Ready::of(&self.expander.engine.reader));
        let block = usual(input.block())?;
        let (length, entry) = match self.vectors.word_length(block) {
            length @ ..BLOCK => (length, macros.entry_of_word(block, length)),
            // Watchers may need to be told how long a word is.
            _ if CAREFUL => return Err(Leave::Unusual),
            _ => usual(look_up_long_word(macros, input.text()))?,
        };
        let rest = input.after(length);
        let has_arguments = usual(rest.byte())? == b'(';
        let Some((id, symbol)) =
            entry.filter(|(_, symbol)| macros.is_called(symbol.definition(), has_arguments))
        else {
            // The name of a builtin is text here, but may be a call in another dialect.
            require(!CAREFUL || entry.is_none())?;
            if self.expander.stack.is_empty() {
                self.write_prose(length)?
            } else {
                self.copy_to_arena(length)?
            }
            return Ok(Progress::GoesOn);
        };
        require(self.expander.is_routine_call(symbol))?;
        require(!CAREFUL || !self.is_of_interest_to_watchers(symbol.definition(), has_arguments))?;
        if !CAREFUL && !has_arguments {
            match *symbol.definition() {
                Definition::Tiny(tiny) => return self.call_tiny(tiny.text(), length),
                Definition::Builtin { id, .. } if macros.builtins()[id].is_dnl => {
                    return self.call_dnl(length + usual(rest_of_line(rest))?);
                }
                _ => {}
            }
        }
        let opening = if has_arguments { self.length_of_separator(rest)? } else { 0 };
        let callee = if CAREFUL { Callee::Special } else { usual(Callee::ordinary(symbol.definition()))? };
        let start = self.expander.stack.top();
        if CAREFUL {
            self.copy_part_to_arena(0..length)?;
        } else {
            // Using `input` again saves a plain run about one instruction in a hundred.
            self.expander.stack.append_padded(input.padded(), length)?;
        }
        self.expander.engine.reader.skip(length);
        self.expander.begin_routine_call(id, callee, start)?;
        if !has_arguments {
            return Ok(Progress::IsComplete);
        }
        self.begin_argument(opening)?;
        Ok(Progress::GoesOn)
    }

    /// Replaces the next `length` bytes, a name without arguments, with the text of its tiny definition.
    #[inline(always)]
    fn call_tiny(&mut self, text: &[u8], length: usize) -> Flow<Progress> {
        self.expander.count_routine_call();
        let reader = &mut self.expander.engine.reader;
        reader.skip(length);
        let location = reader.location();
        reader.begin_expansion(location)?;
        reader.push(text)?;
        Ok(Progress::GoesOn)
    }

    /// Skips the next `length` bytes, which are a call of `dnl` and the rest of its line.
    #[inline(always)]
    fn call_dnl(&mut self, length: usize) -> Flow<Progress> {
        self.expander.count_routine_call();
        self.expander.engine.reader.skip(length);
        Ok(Progress::GoesOn)
    }

    /// Whether a call of this definition is one that not every dialect would make.
    #[inline(always)]
    fn is_of_interest_to_watchers(&self, definition: &Definition, has_arguments: bool) -> bool {
        let (builtins, needs) = (self.expander.engine.macros.builtins(), self.expander.engine.watch.needs());
        match *definition {
            Definition::Text(_) | Definition::Tiny(_) => false,
            Definition::Builtin { id, native } => {
                !has_arguments && builtins[id].needs_arguments
                    || native && needs.questions && builtins.is_extension(Native::Builtin(id))
            }
            _ => true,
        }
    }

    /// Returns the length of the `(` or `,` that `input` starts with, together with the white space after it.
    #[inline(always)]
    fn length_of_separator(&self, input: Ready) -> Flow<usize> {
        let (_, argument) = usual(after_space(input.after(1), self.expander.engine.reader.syntax()))?;
        Ok(input.distance_to(argument))
    }

    /// Skips a `(` or `,` with its white space, which are `length` bytes together, and starts an argument.
    #[inline(always)]
    fn begin_argument(&mut self, length: usize) -> Outcome {
        let reader = &mut self.expander.engine.reader;
        reader.skip(1);
        self.expander.stack.begin_argument(reader.location())?;
        reader.skip(length - 1);
        Ok(())
    }

    /// Reads a string, and then any further arguments that start with a string. In most calls, every argument
    /// is one string.
    #[inline(always)]
    fn quoted_arguments(&mut self) -> Flow<Progress> {
        let (reader, stack) = (&mut self.expander.engine.reader, &mut self.expander.stack);
        if CAREFUL {
            // The origins of each string have to be copied too, so a careful loop reads one string at a time.
            let (input, quotes) = (Ready::of(reader), reader.syntax().first_quotes());
            let (length, _) = usual(copy_string(self.vectors, input, quotes, stack.spare()))?;
            stack.take_origins(reader, 1, length)?;
            stack.keep(length);
            reader.skip(length + 2);
            return Ok(Progress::GoesOn);
        }
        let (start, syntax) = (Ready::of(reader), reader.syntax());
        let (quotes, can_end_argument) = (syntax.first_quotes(), stack.can_end_argument());
        let mut input = start;
        let progress = loop {
            let Some((length, closing_quote)) = copy_string(self.vectors, input, quotes, stack.spare())
            else {
                break usual(None);
            };
            stack.keep(length);
            input = closing_quote.after(1);
            match input.byte() {
                Some(b')') if can_end_argument => {
                    input = input.after(1);
                    break Ok(Progress::IsComplete);
                }
                Some(b',')
                    if can_end_argument
                        && let Some(location) = reader.cached_location_at(start.distance_to(input))
                        && let Some((Class::Quote, rest)) = after_space(input.after(1), syntax) =>
                {
                    stack.begin_argument(location)?;
                    input = rest;
                }
                _ => break Ok(Progress::GoesOn),
            }
        };
        reader.skip(start.distance_to(input));
        progress
    }

    /// Reads a token inside a call that is neither a word nor a string in one-byte quotes.
    #[inline(always)]
    fn other_token_in_call(&mut self, class: Class) -> Flow<Progress> {
        match class {
            Class::Close if self.expander.stack.can_end_argument() => {
                self.expander.engine.reader.skip(1);
                return Ok(Progress::IsComplete);
            }
            Class::Comma if self.expander.stack.can_end_argument() => {
                self.begin_argument(self.length_of_separator(Ready::of(&self.expander.engine.reader))?)?;
            }
            Class::Delimiter | Class::Comment => self.copy_delimited(class)?,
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
        Ok(Progress::GoesOn)
    }

    /// Copies the next byte to the arena, with the bytes after it that mean nothing to the scanner.
    #[inline(always)]
    fn copy_punctuation(&mut self) -> Flow {
        let reader = &self.expander.engine.reader;
        let input = Ready::of(reader);
        let mut length =
            self.vectors.punctuation_length(usual(input.block())?, reader.syntax().stops()).min(input.len());
        if CAREFUL {
            length = usual(length_before_joined_character(input.text(), length))?;
        }
        Ok(self.copy_to_arena(length)?)
    }

    /// Copies a comment, a string in quotes of any length, or a byte that turns out to start neither.
    #[inline(always)]
    fn copy_delimited(&mut self, class: Class) -> Flow {
        let reader = &self.expander.engine.reader;
        let token = usual(find_delimited(self.vectors, Ready::of(reader), class, reader.syntax()))?;
        // Watchers are told of comments in calls, and a lone byte may be one that some dialect joins.
        require(!CAREFUL || token.is_string)?;
        self.copy_part_to_arena(token.text)?;
        self.expander.engine.reader.skip(token.length);
        Ok(())
    }

    /// Reads `length` ready bytes into the arena.
    #[inline(always)]
    fn copy_to_arena(&mut self, length: usize) -> Outcome {
        self.copy_part_to_arena(0..length)?;
        self.expander.engine.reader.skip(length);
        Ok(())
    }
}

/// Returns the class of the first byte that is not white space, and the input from there on. Returns `None`
/// if the ready text ends first.
#[inline(always)]
fn after_space<'r>(mut input: Ready<'r>, syntax: &Syntax) -> Option<(Class, Ready<'r>)> {
    loop {
        match syntax.usual_class(input.byte()?) {
            Class::Space => input = input.after(1),
            class => return Some((class, input)),
        }
    }
}

/// Returns how many bytes there are up to and including the next newline, if that is ready.
#[inline(always)]
fn rest_of_line(input: Ready) -> Option<usize> {
    if input.byte()? == b'\n' {
        Some(1)
    } else {
        memchr::memchr(b'\n', input.text()).map(|newline| newline + 1)
    }
}

/// Returns the length and the symbol of a word that fills a block, or `None` if it may go on after `text`.
#[inline(never)]
fn look_up_long_word<'m>(macros: &'m Macros, text: &[u8]) -> Option<(usize, Option<(SymbolId, &'m Symbol)>)> {
    let length = BLOCK + text.get(BLOCK..)?.iter().position(|&byte| !continues_word(byte))?;
    Some((length, macros.entry(Name::new(&text[..length]))))
}
