//! The fast path through calls: it reads their names and arguments, and expands the usual ones.

use std::rc::Rc;

use super::cursors::Cursors;
use super::vectors::Scan;
use super::{Flow, Leave, before_joint, require};
use crate::engine::arguments::Args;
use crate::engine::base::{BLOCK, Outcome};
use crate::engine::calls::{Argument, Builtins, Frame};
use crate::engine::macros::{Body, BuiltinId, Definition, Symbol};
use crate::engine::state::Engine;
use crate::engine::syntax::Class;
use crate::engine::watch::{About, Subject, Topic};

impl<B: Builtins> Cursors<'_, '_, B> {
    /// Reads on until something is not usual, or until the last call has ended and no word follows.
    #[inline(always)]
    pub fn read_calls<const WATCHED: bool>(mut self, scan: impl Scan) -> Leave {
        loop {
            if let Err(leave) = self.token::<WATCHED>(scan) {
                return leave;
            }
        }
    }

    #[inline(always)]
    fn token<const WATCHED: bool>(&mut self, scan: impl Scan) -> Flow {
        let is_complete = match self.class(0)? {
            Class::Word => self.word::<WATCHED>(scan)?,
            _ if self.is_outside_calls() => return Err(Leave::Unusual),
            Class::Quote => self.strings(scan)?,
            class => self.punctuation::<WATCHED>(scan, class)?,
        };
        if is_complete { self.finish::<WATCHED>() } else { Ok(()) }
    }

    /// Reads quoted arguments for as long as they follow each other, and tells whether the call ended.
    #[inline(always)]
    fn strings(&mut self, scan: impl Scan) -> Flow<bool> {
        loop {
            self.copy_string(scan)?;
            let next = self.block(0).ok().map(|bytes| bytes[0]);
            match next.filter(|_| self.argument().parentheses == 0) {
                Some(b')') => {
                    self.skip(1);
                    return Ok(true);
                }
                Some(b',') if self.next_argument()? == Class::Quote => {}
                _ => return Ok(false),
            }
        }
    }

    /// How far on the argument starts that follows the `(` or `,` at `offset`, and with what.
    #[inline(always)]
    fn after_space(&self, mut offset: usize) -> Flow<(usize, Class)> {
        loop {
            offset += 1;
            match self.class(offset)? {
                Class::Space => {}
                class => return Ok((offset, class)),
            }
        }
    }

    /// Reads a comma and the white space after it, and gives the class of what follows.
    #[inline(always)]
    fn next_argument(&mut self) -> Flow<Class> {
        let (offset, class) = self.after_space(0)?;
        require(self.has_bounds_room(1))?;
        self.cut(0);
        self.skip(1);
        self.argument().location = self.location();
        self.skip(offset - 1);
        Ok(class)
    }

    /// Reads any token but a word or a string, and tells whether the call ended.
    #[inline(always)]
    fn punctuation<const WATCHED: bool>(&mut self, scan: impl Scan, class: Class) -> Flow<bool> {
        let parentheses = self.argument().parentheses;
        if class == Class::Close && parentheses == 0 {
            self.skip(1);
            return Ok(true);
        } else if class == Class::Comma && parentheses == 0 {
            return self.next_argument().map(|_| false);
        }
        require(!matches!(class, Class::Delimiter | Class::Comment) && self.has_arena_room())?;
        let length = scan.inert_length(self.block(0)?, self.engine().syntax.stops()).min(self.ready().len());
        self.copy(if WATCHED { before_joint(self.ready(), length)? } else { length });
        self.argument().parentheses =
            parentheses + usize::from(class == Class::Open) - usize::from(class == Class::Close);
        Ok(false)
    }

    /// Reads a word, begins a call if it is the name of a macro, and tells whether that is complete.
    #[inline(always)]
    fn word<const WATCHED: bool>(&mut self, scan: impl Scan) -> Flow<bool> {
        let (engine, bytes) = (self.engine(), self.block(0)?);
        let length = scan.word_length(bytes);
        let has_arguments = self.block(length)?[0] == b'(';
        require(length < BLOCK && self.has_arena_room())?;
        let Some((symbol, entry)) = engine.symbols.find_word(bytes, length) else {
            require(!self.is_outside_calls())?;
            self.copy(length);
            return Ok(false);
        };
        require(
            !entry.traced && engine.allows_fast_call() && self.has_frame_room() && self.has_bounds_room(2),
        )?;
        let (body, builtin) = match entry.definition {
            Definition::Text(ref body) => (Some(Rc::clone(body)), BuiltinId(0)),
            Definition::Tiny(tiny) if !has_arguments => {
                self.skip_call(length);
                let location = self.location();
                self.with_engine(|engine| {
                    engine.input.begin(location).and_then(|()| engine.input.push(tiny.text()))
                })?;
                return Ok(false);
            }
            Definition::Builtin { id, native } if WATCHED && engine.must_mention(id, native) => {
                return Err(Leave::Unusual);
            }
            Definition::Builtin { id, .. } if has_arguments => (None, id),
            _ if !WATCHED && let Some(length) = self.dnl_length(entry, length) => {
                self.skip_call(length);
                return Ok(false);
            }
            Definition::Builtin { id, .. } if !engine.builtins[id].needs_arguments => (None, id),
            _ => return Err(Leave::Unusual),
        };
        let start = if has_arguments { self.after_space(length)?.0 } else { length };
        self.count_call();
        self.copy(length);
        let location = self.location();
        if WATCHED {
            self.with_engine(|engine| engine.note_call(symbol, body.as_deref().map(Body::origin), location))?;
        }
        self.open(length, body, builtin, location);
        if has_arguments {
            self.cut(0);
            self.skip(1);
            *self.argument() = Argument { parentheses: 0, location: self.location() };
            self.skip(start - length - 1);
        }
        Ok(!has_arguments)
    }

    /// If the next `length` bytes, the name of `symbol`, are a bare `dnl`: how much it takes to the next line.
    #[inline(always)]
    pub fn dnl_length(&self, symbol: &Symbol, length: usize) -> Option<usize> {
        let Definition::Builtin { id, .. } = symbol.definition else { return None };
        let rest = self.ready().get(length..).filter(|_| self.engine().builtins[id].skips_line)?;
        let newline = match rest.first()? {
            b'(' => return None,
            b'\n' => 0,
            _ => memchr::memchr(b'\n', rest)?,
        };
        Some(length + newline + 1)
    }

    /// Reads a whole call of `length` bytes that needs no frame.
    #[inline(always)]
    pub fn skip_call(&mut self, length: usize) {
        self.count_call();
        self.skip(length);
    }

    /// Expands the innermost call, whose arguments are complete.
    #[inline(always)]
    fn finish<const WATCHED: bool>(&mut self) -> Flow {
        let mut call = self.close().ok_or(Leave::Complete)?;
        if WATCHED && !call.with_engine(|engine, _, frame, args| engine.watch_expansion(frame, args))? {
            call.reopen();
            return Err(Leave::Complete);
        }
        if call.push_body().is_none() {
            call.with_engine(
                #[inline(always)]
                |engine, builtins, frame, args| {
                    engine.input.begin(frame.location)?;
                    match &frame.body {
                        Some(body) => engine.push_body(body, args, builtins),
                        None => builtins.call(engine, frame.builtin, args),
                    }
                },
            )?;
        }
        if WATCHED && call.engine().measures_expansions() {
            call.with_engine(|engine, _, frame, _| engine.measure_expansions(frame.location))?;
        }
        call.discard();
        Ok(())
    }
}

impl Engine<'_> {
    /// Tells the watchers that a call is about to be expanded. False, and they hear nothing, if its
    /// macro has been redefined meanwhile.
    #[inline(always)]
    fn watch_expansion(&mut self, frame: &Frame, args: &Args) -> Outcome<bool> {
        self.input.begin(frame.location)?;
        match (self.return_to_open_call().map(|symbol| &self.symbols[symbol].definition), &frame.body) {
            (Some(Definition::Text(now)), Some(then)) if Rc::ptr_eq(now, then) => {
                self.note_expansion();
                self.mention_parameters(then, frame.location)?;
            }
            (Some(&Definition::Builtin { id, .. }), None) if id == frame.builtin => {
                self.note_expansion();
                self.mention(Topic::Builtin(id), About::call(args, Subject::Call))?;
            }
            _ => return Ok(false),
        }
        self.tell_of_expansion(frame.body.as_ref(), args)?;
        self.measure_calls(args, frame.first_slot, self.open_calls() + 1).map(|()| true)
    }
}
