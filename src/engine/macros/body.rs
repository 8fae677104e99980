//! The text of a macro, split at its parameters when it is first called.

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::rc::Rc;

use super::scan::{BLOCK, Block};
use super::sources::Span;
use super::{BuiltinId, Charge, Definition, Engine, Location, Outcome, Stop, SymbolId};
use crate::profile::Parameters;
use crate::text::{leading_integer, same};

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

/// A counter, a flag or a name: text without a `$` that fits in a [`Definition`] itself.
#[derive(Clone, Copy)]
pub struct Tiny {
    bytes: [u8; 14],
    length: u8,
}

impl Tiny {
    #[inline(always)]
    fn new(text: &[u8]) -> Option<Tiny> {
        let mut tiny = Tiny { bytes: [0; 14], length: text.len() as u8 };
        for (kept, &byte) in tiny.bytes.get_mut(..text.len())?.iter_mut().zip(text) {
            *kept = Some(byte).filter(|&byte| byte != b'$')?;
        }
        Some(tiny)
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}

pub struct Body {
    text: Text,
    /// Where the definition was written, if anyone may ask.
    pub(super) origin: Span,
    charge: Charge,
}

enum Text {
    /// Text without a `$` at the end of one block, which saves an allocation for most values.
    Short {
        block: Block,
        start: u8,
    },
    Long(Long),
}

struct Long {
    /// A block of padding, the text up to `end`, and room for a longer one.
    padded: Box<[u8]>,
    end: u32,
    /// None at all if the text has no parameter.
    pieces: OnceCell<Box<[Piece]>>,
    /// Each piece ends in a numbered parameter, or in none.
    is_numbered: Cell<bool>,
    has_long_parameter: Cell<bool>,
}

impl Long {
    fn new(padded: Box<[u8]>, end: u32) -> Long {
        Long {
            padded,
            end,
            pieces: OnceCell::new(),
            is_numbered: Cell::new(false),
            has_long_parameter: Cell::new(false),
        }
    }
}

impl Text {
    #[inline(always)]
    fn short(text: &[u8]) -> Option<Text> {
        let start = BLOCK.checked_sub(text.len())?;
        let mut block = [0; BLOCK];
        block[start..].copy_from_slice(text);
        (!block.iter().fold(false, |found, &byte| found | (byte == b'$')))
            .then_some(Text::Short { block, start: start as u8 })
    }
}

impl Body {
    /// The text, as part of a buffer that has a whole block before its end.
    #[inline(always)]
    pub(super) fn source(&self) -> (&[u8], Range<usize>) {
        match &self.text {
            Text::Short { block, start } => (block, usize::from(*start)..BLOCK),
            Text::Long(long) => (&long.padded, BLOCK..long.end as usize),
        }
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        let (source, range) = self.source();
        &source[range]
    }

    #[inline(always)]
    fn long(&self) -> Option<&Long> {
        if let Text::Long(long) = &self.text { Some(long) } else { None }
    }

    /// The pieces, if it is known that no parameter is other than a number.
    #[inline(always)]
    pub(super) fn numbered_pieces(&self) -> Option<&[Piece]> {
        let Some(long) = self.long() else { return Some(&[]) };
        long.pieces.get().map(|pieces| &**pieces).filter(|_| long.is_numbered.get())
    }

    /// The builtin tokens in the text, each with its offset.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = (usize, BuiltinId)> {
        self.long().and_then(|long| long.pieces.get()).into_iter().flatten().filter_map(|piece| {
            match piece.parameter {
                Parameter::Builtin(builtin) => Some((piece.end as usize - BLOCK, builtin)),
                _ => None,
            }
        })
    }

    pub(super) fn is_same_as(&self, other: &Body) -> bool {
        self.text() == other.text() && self.tokens().eq(other.tokens())
    }

    #[inline(always)]
    pub(super) fn pieces(&self, parameters: Parameters) -> Outcome<&[Piece]> {
        match self.long() {
            Some(long) => {
                long.pieces.get().map_or_else(|| self.split(long, parameters, &[]), |pieces| Ok(pieces))
            }
            None => Ok(&[]),
        }
    }

    #[inline(never)]
    fn split<'a>(
        &self,
        long: &'a Long,
        parameters: Parameters,
        tokens: &[(usize, BuiltinId)],
    ) -> Outcome<&'a [Piece]> {
        let mut pieces = Vec::new();
        let mut start = BLOCK;
        let stops = tokens.iter().map(|&(offset, builtin)| (BLOCK + offset, Parameter::Builtin(builtin)));
        for (stop, last) in stops.chain([(long.end as usize, Parameter::None)]) {
            let from = start;
            for dollar in memchr::memchr_iter(b'$', &long.padded[from..stop]).map(|offset| from + offset) {
                long.has_long_parameter
                    .update(|known| known || is_long_parameter(&long.padded[dollar..stop]));
                if let Some((parameter, length)) = parameter(&long.padded[dollar + 1..stop], parameters) {
                    self.charge.reserve(&mut pieces, if start == BLOCK { 16 } else { 1 })?;
                    pieces.push(Piece { start: start as u32, end: dollar as u32, parameter });
                    start = dollar + 1 + length;
                }
            }
            if last != Parameter::None || !pieces.is_empty() && start < stop {
                self.charge
                    .push(&mut pieces, Piece { start: start as u32, end: stop as u32, parameter: last })?;
            }
            start = stop;
        }
        self.charge.release((pieces.capacity() - pieces.len()) * size_of::<Piece>());
        long.is_numbered.set(
            pieces.iter().all(|piece| matches!(piece.parameter, Parameter::Number(_) | Parameter::None)),
        );
        Ok(long.pieces.get_or_init(|| pieces.into()))
    }

    /// The text from the first parameter of more than one digit on, with the length of that.
    #[inline(always)]
    pub(super) fn long_parameter(&self, parameters: Parameters) -> Outcome<Option<(&[u8], usize)>> {
        let (pieces, (source, range)) = (self.pieces(parameters)?, self.source());
        if !self.long().is_some_and(|long| long.has_long_parameter.get()) {
            return Ok(None);
        }
        let texts = pieces.iter().map(|piece| &source[piece.end as usize..range.end]);
        Ok(texts
            .into_iter()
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

impl Engine<'_> {
    /// Makes a definition of `text`, with builtin `tokens` at offsets in it, written at `location`.
    #[inline]
    pub fn text_definition(
        &mut self,
        text: &[u8],
        tokens: &[(usize, BuiltinId)],
        location: Location,
    ) -> Outcome<Definition> {
        // It has no room for an origin.
        if let Some(tiny) = Tiny::new(text).filter(|_| tokens.is_empty() && self.chain.is_none()) {
            return Ok(Definition::Tiny(tiny));
        }
        let (origin, charge) = (self.origin(text, location), self.budget.charge(size_of::<Body>() + 32)?);
        if let Some(text) = Text::short(text).filter(|_| tokens.is_empty()) {
            return Ok(Definition::Text(Rc::new(Body { text, origin, charge })));
        }
        let end = u32::try_from(BLOCK + text.len()).map_err(|_| Stop::Memory)?;
        // The allocator hands out sizes of this form anyway.
        let size = (end as usize + 8).next_multiple_of(16) - 8;
        charge.add(size)?;
        let mut padded = Vec::new();
        padded.try_reserve_exact(size).map_err(|_| Stop::Memory)?;
        padded.extend_from_slice(&[0; BLOCK]);
        padded.extend_from_slice(text);
        padded.resize(size, 0);
        let body = Body { text: Text::Long(Long::new(padded.into(), end)), origin, charge };
        if let Some(long) = body.long().filter(|_| !tokens.is_empty()) {
            body.split(long, self.policies.parameters, tokens)?;
        }
        Ok(Definition::Text(Rc::new(body)))
    }

    /// Replaces the top definition of a symbol with text, in the old one's memory if that suits.
    #[inline]
    pub fn redefine(&mut self, symbol: SymbolId, text: &[u8], location: Location) -> Outcome {
        let (origin, end) = (self.origin(text, location), BLOCK + text.len());
        if let Definition::Text(body) = &mut self.symbols[symbol].definition
            && let Some(body) = Rc::get_mut(body)
        {
            body.origin = origin;
            match &mut body.text {
                Text::Short { .. } if let Some(short) = Text::short(text) => {
                    body.text = short;
                    return Ok(());
                }
                Text::Long(long)
                    if (end..2 * end).contains(&long.padded.len()) && u32::try_from(end).is_ok() =>
                {
                    long.padded[BLOCK..end].copy_from_slice(text);
                    body.charge.release(long.pieces.get().map_or(0, |pieces| size_of_val(&**pieces)));
                    *long = Long::new(std::mem::take(&mut long.padded), end as u32);
                    return Ok(());
                }
                _ => {}
            }
        }
        self.symbols[symbol].definition = self.text_definition(text, &[], location)?;
        Ok(())
    }

    #[inline(always)]
    fn origin(&mut self, text: &[u8], location: Location) -> Span {
        match self.chain.as_ref().map(|chain| &chain.last_quoted) {
            None => Span::NOWHERE,
            // A copy made with `defn` was written where the original was.
            Some(Some(original)) if same(original.text(), text) => original.origin,
            Some(_) => self.span_from(location),
        }
    }
}
