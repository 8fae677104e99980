//! A pair of delimiters, for strings or for comments.

use std::rc::Rc;

use crate::text::same;

pub const DEFAULT_QUOTES: [&[u8]; 2] = [b"`", b"'"];
pub const DEFAULT_COMMENTS: [&[u8]; 2] = [b"#", b"\n"];

/// An opening and a closing delimiter. An empty opening delimiter turns the pair off.
#[derive(Clone, PartialEq, Eq)]
pub struct Pair {
    pub open: Rc<[u8]>,
    pub close: Rc<[u8]>,
}

/// One byte of each quote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteQuotes {
    pub open: u8,
    pub close: u8,
}

impl Pair {
    pub(super) fn new([open, close]: [&[u8]; 2]) -> Pair {
        Pair { open: open.into(), close: close.into() }
    }

    pub fn both(&self) -> [&[u8]; 2] {
        [&self.open, &self.close]
    }

    pub(super) fn is(&self, [open, close]: [&[u8]; 2]) -> bool {
        same(&self.open, open) && same(&self.close, close)
    }

    /// Whether `text` can stand anywhere inside a string with these quotes, neither of which may be empty. It
    /// must close exactly the quotes that it opens, and must not end in the first part of a quote.
    pub(in crate::engine) fn is_balanced(&self, mut text: &[u8]) -> bool {
        let mut depth = 0usize;
        while let Some(offset) = memchr::memchr2(self.open[0], self.close[0], text) {
            text = &text[offset..];
            let length;
            (depth, length) = match (is_next(&self.close, text), is_next(&self.open, text)) {
                (Some(true), _) if depth > 0 => (depth - 1, self.close.len()),
                (Some(false), Some(true)) => (depth + 1, self.open.len()),
                (Some(false), Some(false)) => (depth, 1),
                _ => return false,
            };
            text = &text[length..];
        }
        depth == 0
    }
}

/// Whether `text` starts with a delimiter that is not empty. Returns `None` if the text ends too soon to tell.
#[inline(always)]
pub(super) fn is_next(delimiter: &[u8], text: &[u8]) -> Option<bool> {
    let agrees = !delimiter.is_empty() && delimiter.iter().zip(text).all(|(wanted, byte)| wanted == byte);
    (!agrees || text.len() >= delimiter.len()).then_some(agrees)
}
