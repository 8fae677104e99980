//! The text of a macro, split at its parameters when it is first called.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use super::scan::BLOCK;
use super::sources::Span;
use super::{BuiltinId, Charge, Definition, Engine, Location, Outcome, Stop, SymbolId};
use crate::profile::Parameters;
use crate::text::leading_integer;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parameter {
    None,
    Number(u32),
    /// `$#`
    Count,
    /// `$*`
    Joined,
    /// `$@`
    Quoted,
    /// A builtin token that was kept in the text, and is called in its place.
    Builtin(BuiltinId),
}

/// Some text, and the parameter after it.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    start: u32,
    end: u32,
    pub parameter: Parameter,
}

impl Piece {
    #[inline(always)]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub struct Body {
    /// A block of padding, the text up to `end`, and room for a longer one.
    pub(super) padded: Box<[u8]>,
    end: u32,
    /// None at all if the text has no parameter.
    pieces: OnceCell<Box<[Piece]>>,
    /// Where the definition was written, if anyone may ask.
    pub(super) origin: Span,
    charge: Charge,
}

impl Body {
    #[inline(always)]
    pub(super) fn range(&self) -> Range<usize> {
        BLOCK..self.end as usize
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.padded[self.range()]
    }

    /// The builtin tokens in the text, each with its offset.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = (usize, BuiltinId)> {
        self.pieces.get().into_iter().flatten().filter_map(|piece| match piece.parameter {
            Parameter::Builtin(builtin) => Some((piece.end as usize - BLOCK, builtin)),
            _ => None,
        })
    }

    pub(super) fn is_same_as(&self, other: &Body) -> bool {
        self.text() == other.text() && self.tokens().eq(other.tokens())
    }

    #[inline(always)]
    pub(super) fn pieces(&self, parameters: Parameters) -> Outcome<&[Piece]> {
        self.pieces.get().map_or_else(|| self.split(parameters, &[]), |pieces| Ok(pieces))
    }

    #[inline(never)]
    fn split(&self, parameters: Parameters, tokens: &[(usize, BuiltinId)]) -> Outcome<&[Piece]> {
        if tokens.is_empty() && memchr::memchr(b'$', self.text()).is_none() {
            return Ok(self.pieces.get_or_init(Box::default));
        }
        let mut pieces = Vec::new();
        let mut start = BLOCK;
        let stops = tokens.iter().map(|&(offset, builtin)| (BLOCK + offset, Parameter::Builtin(builtin)));
        for (stop, last) in stops.chain([(self.end as usize, Parameter::None)]) {
            let mut at = start;
            while let Some(offset) = memchr::memchr(b'$', &self.padded[at..stop]) {
                at += offset + 1;
                if let Some((parameter, length)) = parameter(&self.padded[at..stop], parameters) {
                    self.charge
                        .push(&mut pieces, Piece { start: start as u32, end: at as u32 - 1, parameter })?;
                    at += length;
                    start = at;
                }
            }
            if last != Parameter::None || !pieces.is_empty() && start < stop {
                self.charge
                    .push(&mut pieces, Piece { start: start as u32, end: stop as u32, parameter: last })?;
            }
            start = stop;
        }
        self.charge.release((pieces.capacity() - pieces.len()) * size_of::<Piece>());
        Ok(self.pieces.get_or_init(|| pieces.into()))
    }

    /// The text from each parameter of more than one digit on, with the length of the parameter.
    pub(super) fn long_parameters<'a>(
        &'a self,
        pieces: &'a [Piece],
    ) -> impl Iterator<Item = (&'a [u8], usize)> {
        pieces.iter().filter(|piece| matches!(piece.parameter, Parameter::Number(_))).filter_map(|piece| {
            let text = &self.padded[piece.end as usize..self.end as usize];
            let digits = text[1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            (digits > 1).then_some((text, 1 + digits))
        })
    }
}

/// Reads what follows a `$`, with its length.
fn parameter(text: &[u8], parameters: Parameters) -> Option<(Parameter, usize)> {
    Some(match *text.first()? {
        b'#' => (Parameter::Count, 1),
        b'*' => (Parameter::Joined, 1),
        b'@' => (Parameter::Quoted, 1),
        digit @ b'0'..=b'9' if parameters == Parameters::SingleDigit => {
            (Parameter::Number((digit - b'0').into()), 1)
        }
        b'0'..=b'9' => {
            let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
            let number =
                digits.fold(0u32, |sum, digit| sum.wrapping_mul(10).wrapping_add((digit - b'0').into()));
            (Parameter::Number(number), leading_integer(text).length)
        }
        _ => return None,
    })
}

impl Engine<'_> {
    /// Makes a definition of `text`, with builtin `tokens` at offsets in it, written at `location`.
    #[inline]
    pub fn text_definition(
        &mut self,
        text: &[u8],
        tokens: &[(usize, BuiltinId)],
        location: Location,
    ) -> Outcome<Definition> {
        let end = u32::try_from(BLOCK + text.len()).map_err(|_| Stop::Memory)?;
        // The allocator hands out sizes of this form anyway.
        let size = (end as usize + 8).next_multiple_of(16) - 8;
        let charge = self.budget.charge(size + size_of::<Body>() + 48)?;
        let mut padded = Vec::new();
        padded.try_reserve_exact(size).map_err(|_| Stop::Memory)?;
        padded.extend([0; BLOCK]);
        padded.extend_from_slice(text);
        padded.resize(size, 0);
        let body = Body {
            padded: padded.into(),
            end,
            pieces: OnceCell::new(),
            origin: self.origin(location),
            charge,
        };
        if !tokens.is_empty() {
            body.split(self.policies.parameters, tokens)?;
        }
        Ok(Definition::Text(Rc::new(body)))
    }

    /// Replaces the top definition of a symbol with text, in the old one's memory if that suits.
    #[inline]
    pub fn redefine(&mut self, symbol: SymbolId, text: &[u8], location: Location) -> Outcome {
        let (origin, end) = (self.origin(location), BLOCK + text.len());
        if let Definition::Text(body) = &mut self.symbols[symbol].definition
            && let Some(body) = Rc::get_mut(body)
            && (end..2 * end).contains(&body.padded.len())
        {
            body.padded[BLOCK..end].copy_from_slice(text);
            body.charge.release(body.pieces.take().map_or(0, |pieces| size_of_val(&*pieces)));
            (body.end, body.origin) = (end as u32, origin);
        } else {
            self.symbols[symbol].definition = self.text_definition(text, &[], location)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn origin(&mut self, location: Location) -> Span {
        if self.chain.is_none() { Span::NOWHERE } else { self.span_from(location) }
    }
}
