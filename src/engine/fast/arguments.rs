//! The fast path through calls: it reads their names and arguments, and expands the usual ones.

use std::rc::Rc;

use super::cursors::{Closed, Cursors};
use super::numbers::number_of;
use super::plans::{Plans, UNKNOWN};
use super::vectors::Scan;
use super::{Flow, Leave, before_joint, likely, require, unlikely};
use crate::engine::arguments::Args;
use crate::engine::base::{BLOCK, Outcome};
use crate::engine::calls::{Builtins, Frame};
use crate::engine::macros::{Body, Definition, Name, Role, Symbol, SymbolId, Symbols};
use crate::engine::state::Engine;
use crate::engine::syntax::Class;
use crate::engine::watch::{About, Subject, Topic};
use crate::text::{continues_word, is_space};

/// The symbol of a word, if it has one.
type Found<'s> = Option<(SymbolId, &'s Symbol)>;

/// What a name calls.
#[derive(Clone, Copy, PartialEq)]
pub enum Callee {
    /// A body or a builtin.
    Framed,
    Tiny,
    /// It is only text.
    None,
    Unusual,
}

impl<B: Builtins> Cursors<'_, '_, B> {
    /// Reads on until something is not usual. If the run is `WATCHED`, that is also any text outside calls.
    #[inline(always)]
    pub fn read_on<const WATCHED: bool, const SYNC: bool>(
        mut self,
        scan: impl Scan,
        plans: &mut Plans,
    ) -> Leave {
        loop {
            if let Err(leave) = self.token::<WATCHED, SYNC>(scan, plans) {
                return self.flush().map_or_else(Leave::Stop, |()| leave);
            }
        }
    }

    #[inline(always)]
    fn token<const WATCHED: bool, const SYNC: bool>(&mut self, scan: impl Scan, plans: &mut Plans) -> Flow {
        let is_complete = match self.class(0) {
            Err(leave) if WATCHED => return Err(leave),
            Err(_) => {
                return scan.apart(
                    #[inline(always)]
                    || self.follow_plans::<SYNC>(scan, plans),
                );
            }
            Ok(Class::Word) if let Some(is_complete) = self.word::<WATCHED>(scan)? => is_complete,
            Ok(_) if self.is_outside_calls() => {
                require(!WATCHED)?;
                return self.gather_text::<SYNC>(scan);
            }
            Ok(Class::Quote) => self.strings(scan)?,
            Ok(class) => self.punctuation::<WATCHED>(scan, class)?,
        };
        if is_complete { self.finish::<WATCHED>(scan, plans, false) } else { Ok(()) }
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
                Some(b',') if self.next_argument()? == Class::Quote && self.block(0).is_ok() => {}
                _ => return Ok(false),
            }
        }
    }

    /// How far on the argument starts that follows the `(` or `,` at `offset`, and with what.
    #[inline(always)]
    fn after_space(&self, mut offset: usize) -> Flow<(usize, Class)> {
        loop {
            offset += 1;
            let byte = self.byte_ahead(offset, |fence| fence == UNKNOWN || is_space(fence))?;
            match self.engine().syntax.usual_class(byte) {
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
        if unlikely(matches!(class, Class::Delimiter | Class::Comment | Class::Unusual)) {
            return self.copy_delimited(WATCHED).map(|_| false);
        }
        require(self.has_arena_room())?;
        let length = scan.inert_length(self.block(0)?, self.engine().syntax.stops()).min(self.ready().len());
        self.copy(if WATCHED { before_joint(self.ready(), length)? } else { length });
        self.argument().parentheses =
            parentheses + usize::from(class == Class::Open) - usize::from(class == Class::Close);
        Ok(false)
    }

    /// The length of the word that is next, with its symbol, and whether a parenthesis follows.
    #[inline(always)]
    pub fn look_up_word(&self, scan: impl Scan) -> Flow<(usize, Found<'_>, bool)> {
        let (symbols, bytes) = (&self.engine().symbols, self.block(0)?);
        let (length, found) = match scan.word_length(bytes) {
            length if likely(length < BLOCK) => (length, symbols.find_word(bytes, length)),
            _ => find_long_word(symbols, self.ready()).ok_or(Leave::Unusual)?,
        };
        Ok((length, found, self.byte_ahead(length, |fence| fence == b'(')? == b'('))
    }

    /// Whether a call of a symbol needs no more than a frame.
    #[inline(always)]
    pub fn is_usual(&self, symbol: &Symbol) -> bool {
        likely(!symbol.traced && self.engine().allows_fast_call()) && self.has_frame_room()
    }

    #[inline(always)]
    pub fn callee<const WATCHED: bool>(&self, symbol: &Symbol, has_arguments: bool) -> Callee {
        let engine = self.engine();
        match symbol.definition {
            _ if !(self.is_usual(symbol) && self.has_bounds_room(2)) => Callee::Unusual,
            Definition::Builtin { id, native } if WATCHED && engine.must_mention(id, native) => {
                Callee::Unusual
            }
            Definition::Text(_) => Callee::Framed,
            Definition::Builtin { id, .. } if has_arguments || !engine.builtins[id].needs_arguments => {
                Callee::Framed
            }
            Definition::Tiny(_) if !has_arguments => Callee::Tiny,
            Definition::Builtin { id, .. }
                if !WATCHED && !engine.builtins[id].is_called_bare(engine.policies().bare_builtins) =>
            {
                Callee::None
            }
            Definition::Undefined if !WATCHED => Callee::None,
            _ => Callee::Unusual,
        }
    }

    /// Reads a word, begins a call if it is the name of a macro, and tells whether that is complete.
    /// `None` if it is text for the output, which is left unread.
    #[inline(always)]
    fn word<const WATCHED: bool>(&mut self, scan: impl Scan) -> Flow<Option<bool>> {
        let (length, found, has_arguments) = self.look_up_word(scan)?;
        // Watchers may care how long a word is.
        require(!WATCHED || length < BLOCK)?;
        let (symbol, entry) = match found
            .map(|(id, entry)| (id, entry, self.callee::<WATCHED>(entry, has_arguments)))
        {
            Some((symbol, entry, Callee::Framed)) => (symbol, entry),
            Some((symbol, _, Callee::Tiny)) => return self.call_tiny(symbol, length).map(|()| Some(false)),
            Some((.., Callee::Unusual)) => return Err(Leave::Unusual),
            _ if self.is_outside_calls() => return Ok(None),
            _ => return self.copy_many(length).map(|()| Some(false)),
        };
        if !WATCHED
            && !has_arguments
            && let Some(length) = self.dnl_length(entry, length)
        {
            self.skip_call(length);
            return Ok(Some(false));
        }
        let start = if has_arguments { self.after_space(length)?.0 } else { length };
        let (body, builtin) = entry.to_call();
        self.flush()?;
        self.copy_many(length)?;
        self.count_call();
        let location = self.location();
        if WATCHED {
            self.with_engine(|engine| engine.note_call(symbol, body.as_deref().map(Body::origin), location))?;
        }
        self.open(length, body, builtin, location);
        if has_arguments {
            self.skip(1);
            let location = self.location();
            self.begin_argument(location);
            self.skip(start - length - 1);
        }
        Ok(Some(!has_arguments))
    }

    #[inline(always)]
    fn call_tiny(&mut self, symbol: SymbolId, length: usize) -> Flow {
        require(self.can_push(BLOCK))?;
        self.skip_call(length);
        if !self.is_in_text() {
            let location = self.location();
            self.with_engine(|engine| engine.input.begin(location))?;
        }
        self.push_tiny(symbol);
        Ok(())
    }

    /// If the next `length` bytes, the name of `symbol`, are a usual bare `dnl`: how much it takes to the next line.
    #[inline(always)]
    pub fn dnl_length(&self, symbol: &Symbol, length: usize) -> Option<usize> {
        let Definition::Builtin { id, .. } = symbol.definition else { return None };
        let engine = self.engine();
        let is_dnl = engine.builtins[id].role == Role::Dnl && !symbol.traced && engine.allows_fast_call();
        let rest = self.ready().get(length..).filter(|_| is_dnl)?;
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

    /// Expands the innermost call, whose arguments are complete. `is_balanced` if each is known to be.
    #[inline(always)]
    pub fn finish<const WATCHED: bool>(
        &mut self,
        scan: impl Scan,
        plans: &mut Plans,
        is_balanced: bool,
    ) -> Flow {
        let mut call = self.close().ok_or(Leave::Complete)?;
        if WATCHED && !call.with_engine(|engine, _, frame, args| engine.watch_expansion(frame, args))? {
            call.reopen();
            return Err(Leave::Complete);
        }
        let is_expanded = if call.frame().body.is_some() {
            !WATCHED && plans.start(scan, &mut call, is_balanced)? || call.push_body().is_some()
        } else if !WATCHED
            && let Role::Number(formula) = call.engine().builtins[call.frame().builtin].role
            && !(call.is_outermost() && call.engine().output.syncs())
            && let Some(number) = number_of(formula, call.engine(), &call.arguments())
        {
            call.discard();
            self.append_number(number);
            return Ok(());
        } else if !WATCHED && !plans.is_empty() && may_read_input(&call) {
            call.reopen();
            return Err(Leave::Complete);
        } else {
            false
        };
        if !is_expanded {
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

/// Whether a call of a builtin could meet a fence.
#[inline(always)]
fn may_read_input<B>(call: &Closed<B>) -> bool {
    match call.engine().builtins[call.frame().builtin].role {
        Role::Ordinary | Role::Number(_) | Role::Ifdef | Role::Ifelse => false,
        Role::Indir => !names_text(&call.engine().symbols, call.arguments().name(1)),
        Role::ReadsInput | Role::Dnl => true,
    }
}

#[inline(never)]
fn names_text(symbols: &Symbols, name: Name) -> bool {
    matches!(symbols.definition(name), Definition::Text(_) | Definition::Tiny(_))
}

/// The same as `find_word` for a word that fills a block, with its length. `None` if it may go on after `text`.
#[inline(never)]
fn find_long_word<'s>(symbols: &'s Symbols, text: &[u8]) -> Option<(usize, Found<'s>)> {
    let length = BLOCK + text.get(BLOCK..)?.iter().position(|&byte| !continues_word(byte))?;
    Some((length, symbols.entry(Name::new(&text[..length]))))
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
