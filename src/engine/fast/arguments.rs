//! The fast path through calls, where most of the time goes. It reads the usual tokens and expands
//! the usual calls, and leaves any other untouched for its plain twin in `tokens.rs` and `call.rs`.

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use super::calls::Argument;
use super::cursors::Cursors;
use super::expand::Step;
use super::scan::{BLOCK, Job, Scan, line_end};
use super::syntax::Class;
use super::{BuiltinId, Definition, Expander, Outcome};

/// Reads on until something is not usual, or until the last call has ended and no word follows.
/// `WATCHED` tells that there is a chain of calls to keep.
pub(super) struct Collect<'x, 'a, const WATCHED: bool>(pub &'x mut Expander<'a>);

impl<const WATCHED: bool> Job for Collect<'_, '_, WATCHED> {
    type Output = Outcome<Step>;

    #[inline(always)]
    fn run(self, scan: impl Scan) -> Outcome<Step> {
        let mut cursors = Cursors::new(&mut self.0.engine, &mut self.0.calls);
        loop {
            if let Break(step) = cursors.token::<WATCHED>(scan) {
                return step;
            }
        }
    }
}

type Flow = ControlFlow<Outcome<Step>>;

const UNUSUAL: Flow = Break(Ok(Step::Other));

#[inline(always)]
fn go_on<T>(outcome: Outcome<T>) -> ControlFlow<Outcome<Step>, T> {
    outcome.map_or_else(|stop| Break(Err(stop)), Continue)
}

impl Cursors<'_, '_> {
    /// The class of the byte `offset` bytes on. Past the limit, it is not usual.
    #[inline(always)]
    fn class(&self, offset: usize) -> Class {
        self.block(offset).map_or(Class::Delimiter, |bytes| self.engine().syntax.usual_class(bytes[0]))
    }

    #[inline(always)]
    fn token<const WATCHED: bool>(&mut self, scan: impl Scan) -> Flow {
        let is_complete = match self.class(0) {
            Class::Word => self.word::<WATCHED>(scan)?,
            _ if self.is_outside_calls() => return UNUSUAL,
            Class::Quote => self.strings(scan)?,
            class => self.punctuation(scan, class)?,
        };
        if is_complete { self.finish::<WATCHED>() } else { Continue(()) }
    }

    /// Reads quoted arguments for as long as they follow each other, and tells whether the call ended.
    #[inline(always)]
    fn strings(&mut self, scan: impl Scan) -> ControlFlow<Outcome<Step>, bool> {
        loop {
            if self.copy_string(scan, self.engine().syntax.first_quotes).is_none() {
                UNUSUAL?;
            }
            let next = self.block(0).map(|bytes| bytes[0]);
            match next.filter(|_| self.argument().parentheses == 0) {
                Some(b')') => {
                    self.skip(1);
                    return Continue(true);
                }
                Some(b',') if self.next_argument()? == Class::Quote => {}
                _ => return Continue(false),
            }
        }
    }

    /// How far on the argument starts that follows the `(` or `,` at `offset`, and with what.
    #[inline(always)]
    fn after_space(&self, mut offset: usize) -> Option<(usize, Class)> {
        loop {
            offset += 1;
            match self.engine().syntax.usual_class(self.block(offset)?[0]) {
                Class::Space => {}
                class => return Some((offset, class)),
            }
        }
    }

    /// Reads a comma and the white space after it, and gives the class of what follows.
    #[inline(always)]
    fn next_argument(&mut self) -> ControlFlow<Outcome<Step>, Class> {
        let Some((offset, class)) = self.after_space(0).filter(|_| self.has_bounds_room(1)) else {
            return Break(Ok(Step::Other));
        };
        self.cut(0);
        self.skip(1);
        self.argument().location = self.location();
        self.skip(offset - 1);
        Continue(class)
    }

    /// Reads any token but a word or a string, and tells whether the call ended.
    #[inline(always)]
    fn punctuation(&mut self, scan: impl Scan, class: Class) -> ControlFlow<Outcome<Step>, bool> {
        let parentheses = self.argument().parentheses;
        if class == Class::Close && parentheses == 0 {
            self.skip(1);
            return Continue(true);
        } else if class == Class::Comma && parentheses == 0 {
            return self.next_argument().map_continue(|_| false);
        }
        let is_usual = !matches!(class, Class::Delimiter | Class::Comment) && self.has_arena_room();
        let Some(bytes) = self.block(0).filter(|_| is_usual) else { return Break(Ok(Step::Other)) };
        self.copy(scan.inert_length(bytes, self.engine().syntax.stops).min(self.ready().len()));
        self.argument().parentheses =
            parentheses + usize::from(class == Class::Open) - usize::from(class == Class::Close);
        Continue(false)
    }

    /// Reads a word, begins a call if it is the name of a macro, and tells whether that is complete.
    #[inline(always)]
    fn word<const WATCHED: bool>(&mut self, scan: impl Scan) -> ControlFlow<Outcome<Step>, bool> {
        const LEFT: ControlFlow<Outcome<Step>, bool> = Break(Ok(Step::Other));
        let (engine, Some(bytes)) = (self.engine(), self.block(0)) else { return LEFT };
        let length = scan.word_length(bytes);
        let Some(after) = self.block(length).filter(|_| length < BLOCK && self.has_arena_room()) else {
            return LEFT;
        };
        let Some((symbol, entry)) = engine.symbols.find_word(bytes, length) else {
            if self.is_outside_calls() {
                return LEFT;
            }
            self.copy(length);
            return Continue(false);
        };
        if entry.traced
            || engine.calls_begun >= engine.usual_calls
            || !self.has_frame_room()
            || !self.has_bounds_room(2)
        {
            return LEFT;
        }
        let has_arguments = after[0] == b'(';
        let (body, builtin) = match entry.definition {
            Definition::Text(ref body) => (Some(Rc::clone(body)), BuiltinId(0)),
            Definition::Tiny(tiny) if !has_arguments => {
                self.count_call();
                self.skip(length);
                let location = self.location();
                go_on(self.with_engine(|engine| {
                    engine.input.begin(location).and_then(|()| engine.input.push(tiny.text()))
                }))?;
                return Continue(false);
            }
            Definition::Builtin { id, native } if WATCHED && native && engine.is_extension(id) => {
                return LEFT;
            }
            Definition::Builtin { id, .. } if has_arguments => (None, id),
            Definition::Builtin { id, .. } if !WATCHED && engine.builtin(id).skips_line => {
                let Some(end) = line_end(self.ready(), length) else { return LEFT };
                self.count_call();
                self.skip(end);
                return Continue(false);
            }
            Definition::Builtin { id, .. } if !engine.builtin(id).needs_arguments => (None, id),
            _ => return LEFT,
        };
        let Some((start, _)) =
            (if has_arguments { self.after_space(length) } else { Some((length, Class::Other)) })
        else {
            return LEFT;
        };
        self.count_call();
        self.copy(length);
        let location = self.location();
        if WATCHED {
            go_on(self.with_engine(|engine| {
                engine.enter_chain(symbol, body.as_ref().map(|body| body.origin), location)
            }))?;
        }
        self.open(length, body, builtin, location);
        if has_arguments {
            self.cut(0);
            self.skip(1);
            *self.argument() = Argument { parentheses: 0, location: self.location() };
            self.skip(start - length - 1);
        }
        Continue(!has_arguments)
    }

    /// Expands the innermost call, whose arguments are complete.
    #[inline(always)]
    fn finish<const WATCHED: bool>(&mut self) -> Flow {
        let Some(mut call) = self.close() else { return Break(Ok(Step::Complete)) };
        if WATCHED && !go_on(call.with_engine(|engine, frame, _| engine.watch_expansion(frame)))? {
            call.reopen();
            return Break(Ok(Step::Complete));
        }
        if call.push_body().is_none() {
            go_on(call.with_engine(
                #[inline(always)]
                |engine, frame, args| engine.call_plain(frame, args),
            ))?;
        }
        call.discard();
        Continue(())
    }
}
