//! The body of a macro, which is split at its parameters when the macro is first called.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use super::body_origins::BodyOrigins;
use super::builtin::BuiltinId;
use crate::engine::base::{BLOCK, Budget, Charge, Outcome, Stop};
use crate::engine::origins::{Origin, Passage, Runs};
use crate::profile::Parameters;
use crate::text::leading_integer;

/// Information about a position in a text that the bytes alone cannot express.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// A builtin token, such as `defn` expands to.
    BuiltinToken(BuiltinId),
    /// The given number of bytes from this position are literal: they are never scanned for names or
    /// delimiters.
    Literal(u32),
}

impl Mark {
    /// Returns the number of bytes of text that the mark covers, which is 0 for a builtin token.
    pub fn length(self) -> usize {
        if let Mark::Literal(length) = self { length as usize } else { 0 }
    }
}

/// The item that follows the text of a [`Piece`]: a parameter, a mark, or nothing at the end of the body.
#[derive(Clone, Copy, PartialEq)]
pub enum Parameter {
    None,
    /// `$0`, `$1` and so on.
    Number(u32),
    /// `$#`
    Count,
    /// `$*`
    Joined,
    /// `$@`
    Quoted,
    Mark(Mark),
}

/// A run of plain text in a body, and the parameter that follows it.
#[derive(Clone, Copy)]
pub struct Piece {
    start: u32,
    end: u32,
    pub parameter: Parameter,
}

impl Piece {
    /// Returns the range of the piece's text in the buffer of [`Body::source`].
    #[inline(always)]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The text of a macro.
pub struct Body {
    has_marks: Cell<bool>,
    /// Whether the text has a `$` followed by two digits. This is known once the body has been split.
    has_long_parameter: Cell<bool>,
    end: u32,
    /// A block of padding, then the text up to the offset `end`, then spare bytes that a longer text can
    /// reuse.
    padded: Box<[u8]>,
    /// The text split at its parameters and marks. The slice is empty if the text has neither.
    pieces: OnceCell<Box<[Piece]>>,
    origins: Option<Box<BodyOrigins>>,
    charge: Charge,
}

impl Body {
    #[inline]
    pub fn new(text: &[u8], origins: Option<Box<BodyOrigins>>, budget: &Budget) -> Outcome<Body> {
        let end = u32::try_from(BLOCK + text.len()).map_err(|_| Stop::Memory)?;
        // The allocator rounds sizes up to 8 less than a multiple of 16, so the spare bytes cost nothing.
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
            origins,
            charge,
        })
    }

    /// Whether `text` fits the body's buffer, and would fill more than half of it.
    #[inline]
    pub(super) fn can_hold(&self, text: &[u8]) -> bool {
        let end = BLOCK + text.len();
        (end..2 * end).contains(&self.padded.len()) && u32::try_from(end).is_ok()
    }

    /// Replaces the text without allocating. [`Self::can_hold`] must be true of the new text.
    #[inline]
    pub(super) fn reuse(&mut self, text: &[u8], origins: Option<Box<BodyOrigins>>) {
        let end = BLOCK + text.len();
        self.padded[BLOCK..end].copy_from_slice(text);
        self.charge.release(self.pieces.take().map_or(0, |pieces| size_of_val(&*pieces)));
        (self.end, self.origins) = (end as u32, origins);
        (self.has_marks, self.has_long_parameter) = Default::default();
    }

    /// Returns a buffer and the range of the text in it. The buffer has a block of padding before the text.
    #[inline(always)]
    pub fn source(&self) -> (&[u8], Range<usize>) {
        (&self.padded, BLOCK..self.end as usize)
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.padded[BLOCK..self.end as usize]
    }

    /// Returns the text with its origins.
    #[inline(always)]
    pub fn passage(&self) -> Passage<'_> {
        let runs = self.origins.as_ref().map_or(Runs::NONE, |origins| &origins.runs);
        Passage { buffer: &self.padded, range: BLOCK..self.end as usize, runs }
    }

    /// Returns where the macro's name was written in its definition.
    #[inline(always)]
    pub fn defined_at(&self) -> Origin {
        self.origins.as_ref().map_or(Origin::UNKNOWN, |origins| origins.name)
    }

    /// Returns the marks in the text, each with its offset.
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

    /// Returns the pieces of the body, and splits it first if necessary. A body without parameters or marks
    /// has no pieces.
    #[inline(always)]
    pub fn pieces(&self, parameters: Parameters) -> Outcome<&[Piece]> {
        self.pieces.get().map_or_else(|| self.split(parameters, &[]), |pieces| Ok(pieces))
    }

    /// Returns the range of each piece in [`text`](Self::text), with the parameter after it. Returns
    /// nothing if the body has not been split yet, or has no parameters or marks.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = (Range<usize>, Parameter)> {
        let part =
            |piece: &Piece| (piece.start as usize - BLOCK..piece.end as usize - BLOCK, piece.parameter);
        self.pieces.get().into_iter().flatten().map(part)
    }

    /// Splits a new body at its parameters and at `marks`, and returns the pieces.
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
                if let Some((parameter, length)) = parse_parameter(&self.padded[dollar + 1..stop], parameters)
                {
                    // Most bodies have fewer than 16 parameters, and so need only one allocation here.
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

    /// Returns each parameter with more than one digit, such as `$10`.
    #[inline(always)]
    pub fn long_parameters(&self, parameters: Parameters) -> Outcome<impl Iterator<Item = Passage<'_>>> {
        let pieces = self.pieces(parameters)?;
        let pieces = if self.has_long_parameter.get() { pieces } else { &[] };
        Ok(pieces.iter().filter_map(|piece| {
            let (start, rest) = (piece.end as usize, &self.padded[piece.end as usize..self.end as usize]);
            let length = is_long_parameter(rest).then(|| 1 + leading_integer(&rest[1..]).length)?;
            Some(Passage { range: start..start + length, ..self.passage() })
        }))
    }
}

fn is_long_parameter(text: &[u8]) -> bool {
    matches!(text, [b'$', b'0'..=b'9', b'0'..=b'9', ..])
}

/// Parses the text after a `$`. Returns the parameter and the number of bytes used, or `None` if the `$` is
/// plain text.
fn parse_parameter(text: &[u8], parameters: Parameters) -> Option<(Parameter, usize)> {
    Some(match *text.first()? {
        b'#' => (Parameter::Count, 1),
        b'*' => (Parameter::Joined, 1),
        b'@' => (Parameter::Quoted, 1),
        digit @ b'0'..=b'9' if parameters == Parameters::SingleDigit => {
            (Parameter::Number((digit - b'0').into()), 1)
        }
        b'0'..=b'9' => {
            // A number that is too large wraps around, as in GNU m4.
            let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
            let number =
                digits.fold(0u32, |sum, digit| sum.wrapping_mul(10).wrapping_add((digit - b'0').into()));
            (Parameter::Number(number), leading_integer(text).length)
        }
        _ => return None,
    })
}
