//! The text of a macro, split at its parameters when it is first called.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use super::builtin::BuiltinId;
use crate::engine::base::{BLOCK, Budget, Charge, Outcome, Span, Stop};
use crate::profile::Parameters;
use crate::text::leading_integer;

/// Something at a point in a text that its bytes cannot say.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// A builtin token, as `defn` gives.
    BuiltinToken(BuiltinId),
    /// This many bytes from here are literal: they are never scanned for names or delimiters.
    Literal(u32),
}

impl Mark {
    /// The bytes that it covers.
    pub fn length(self) -> usize {
        if let Mark::Literal(length) = self { length as usize } else { 0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    None,
    Number(u32),
    /// `$#`
    Count,
    /// `$*`
    Joined,
    /// `$@`
    Quoted,
    Mark(Mark),
}

/// Some text, and the parameter after it.
#[derive(Clone, Copy)]
pub struct Piece {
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

/// The text of a macro.
pub struct Body {
    has_marks: Cell<bool>,
    has_long_parameter: Cell<bool>,
    end: u32,
    /// A block of padding, the text up to `end`, and room for a longer one.
    padded: Box<[u8]>,
    /// None at all if the text has no parameter.
    pieces: OnceCell<Box<[Piece]>>,
    origin: Span,
    charge: Charge,
}

impl Body {
    #[inline]
    pub fn new(text: &[u8], origin: Span, budget: &Budget) -> Outcome<Body> {
        let end = u32::try_from(BLOCK + text.len()).map_err(|_| Stop::Memory)?;
        // The allocator hands out sizes of this form anyway.
        let size = (end as usize + 8).next_multiple_of(16) - 8;
        let charge = budget.charge(size_of::<Body>() + 32 + size)?;
        let mut padded = Vec::new();
        padded.try_reserve_exact(size).map_err(|_| Stop::Memory)?;
        padded.extend_from_slice(&[0; BLOCK]);
        padded.extend_from_slice(text);
        padded.resize(size, 0);
        Ok(Body {
            padded: padded.into(),
            end,
            pieces: OnceCell::new(),
            has_marks: Cell::new(false),
            has_long_parameter: Cell::new(false),
            origin,
            charge,
        })
    }

    /// Puts another text in the memory of this one, and tells whether that suited it.
    #[inline]
    pub fn reuse(&mut self, text: &[u8], origin: Span) -> bool {
        let end = BLOCK + text.len();
        let suits = (end..2 * end).contains(&self.padded.len()) && u32::try_from(end).is_ok();
        if suits {
            self.padded[BLOCK..end].copy_from_slice(text);
            self.charge.release(self.pieces.take().map_or(0, |pieces| size_of_val(&*pieces)));
            (self.end, self.origin) = (end as u32, origin);
            (self.has_marks, self.has_long_parameter) = Default::default();
        }
        suits
    }

    /// The text, as part of a buffer that has a whole block before its end.
    #[inline(always)]
    pub fn source(&self) -> (&[u8], Range<usize>) {
        (&self.padded, BLOCK..self.end as usize)
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.padded[BLOCK..self.end as usize]
    }

    /// Where the definition was written, if anyone may ask.
    #[inline(always)]
    pub fn origin(&self) -> Span {
        self.origin
    }

    /// The marks in the text, each with its offset.
    pub fn marks(&self) -> impl DoubleEndedIterator<Item = (usize, Mark)> {
        let pieces = self.pieces.get().filter(|_| self.has_marks.get());
        pieces.into_iter().flatten().filter_map(|piece| match piece.parameter {
            Parameter::Mark(mark) => Some((piece.end as usize - BLOCK, mark)),
            _ => None,
        })
    }

    pub(super) fn is_same_as(&self, other: &Body) -> bool {
        self.text() == other.text() && self.marks().eq(other.marks())
    }

    #[inline(always)]
    pub fn pieces(&self, parameters: Parameters) -> Outcome<&[Piece]> {
        self.pieces.get().map_or_else(|| self.split(parameters, &[]), |pieces| Ok(pieces))
    }

    /// Each stretch of its text with the parameter after it, once it has been called. None if it has no parameter.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = (Range<usize>, Parameter)> {
        let part =
            |piece: &Piece| (piece.start as usize - BLOCK..piece.end as usize - BLOCK, piece.parameter);
        self.pieces.get().into_iter().flatten().map(part)
    }

    /// Cuts a new body into pieces, at its parameters and at `marks`.
    #[inline(never)]
    pub fn split(&self, parameters: Parameters, marks: &[(usize, Mark)]) -> Outcome<&[Piece]> {
        let mut pieces = Vec::new();
        let mut start = BLOCK;
        let stops = marks.iter().map(|&(offset, mark)| (BLOCK + offset, Some(mark)));
        for (stop, mark) in stops.chain([(self.end as usize, None)]) {
            let from = start;
            for dollar in memchr::memchr_iter(b'$', &self.padded[from..stop]).map(|offset| from + offset) {
                self.has_long_parameter
                    .update(|known| known || is_long_parameter(&self.padded[dollar..stop]));
                if let Some((parameter, length)) = parameter(&self.padded[dollar + 1..stop], parameters) {
                    self.charge.reserve(&mut pieces, if start == BLOCK { 16 } else { 1 })?;
                    pieces.push(Piece { start: start as u32, end: dollar as u32, parameter });
                    start = dollar + 1 + length;
                }
            }
            if mark.is_some() || !pieces.is_empty() && start < stop {
                let parameter = mark.map_or(Parameter::None, Parameter::Mark);
                self.charge.push(&mut pieces, Piece { start: start as u32, end: stop as u32, parameter })?;
            }
            start = stop + mark.map_or(0, Mark::length);
        }
        self.charge.release((pieces.capacity() - pieces.len()) * size_of::<Piece>());
        self.has_marks.set(!marks.is_empty());
        Ok(self.pieces.get_or_init(|| pieces.into()))
    }

    /// The text from the first parameter of more than one digit on, with the length of that.
    #[inline(always)]
    pub fn long_parameter(&self, parameters: Parameters) -> Outcome<Option<(&[u8], usize)>> {
        let pieces = self.pieces(parameters)?;
        if !self.has_long_parameter.get() {
            return Ok(None);
        }
        let mut texts = pieces.iter().map(|piece| &self.padded[piece.end as usize..self.end as usize]);
        Ok(texts
            .find(|text| is_long_parameter(text))
            .map(|text| (text, 1 + leading_integer(&text[1..]).length)))
    }
}

fn is_long_parameter(text: &[u8]) -> bool {
    matches!(text, [b'$', b'0'..=b'9', b'0'..=b'9', ..])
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
