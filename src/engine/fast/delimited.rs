//! Finds the end of a string or a comment that lies whole in the ready text.

use std::ops::Range;

use super::vectors::Vectors;
use crate::engine::base::BLOCK;
use crate::engine::reader::Reader;
use crate::engine::syntax::is_next;

/// Returns the length of the text in the string that comes next, whose quotes have one byte each.
#[inline(always)]
pub fn string_length(vectors: impl Vectors, reader: &Reader) -> Option<usize> {
    let (quotes, mut depth, mut length) = (reader.syntax().first_quotes(), 1, 0);
    loop {
        if let Some(rest) = vectors.closing_quote(reader.ready_block(1 + length)?, quotes, &mut depth) {
            return Some(length + rest).filter(|length| length + 2 <= reader.ready_length());
        }
        length += BLOCK;
    }
}

/// Like [`string_length`], and copies the text to the start of `target` on the way. Returns `None` also if
/// the text does not fit there in whole blocks.
#[inline(always)]
pub fn copy_string(vectors: impl Vectors, reader: &Reader, target: &mut [u8]) -> Option<usize> {
    let (quotes, mut depth, mut length) = (reader.syntax().first_quotes(), 1, 0);
    for target_block in target.as_chunks_mut().0 {
        let block = reader.ready_block(1 + length)?;
        *target_block = *block;
        if let Some(rest) = vectors.closing_quote(block, quotes, &mut depth) {
            return Some(length + rest).filter(|length| length + 2 <= reader.ready_length());
        }
        length += BLOCK;
    }
    None
}

/// A token that starts with the first byte of a delimiter.
pub struct Delimited {
    /// How many bytes of input the token takes.
    pub length: usize,
    /// The part of those bytes that is its text, which is all but the quotes of a string.
    pub text: Range<usize>,
    pub is_string: bool,
}

/// Measures the comment or string that comes next, whose delimiters may have any length, or else the single
/// byte. Returns `None` if the token is not usual.
#[inline(always)]
pub fn find_delimited(vectors: impl Vectors, reader: &Reader) -> Option<Delimited> {
    let (ready, syntax) = (reader.ready(), reader.syntax());
    let ([open, close], [comment, comment_end]) = (syntax.quotes().both(), syntax.comments().both());
    if is_next(comment, ready)? {
        let length = find_closing(vectors, reader, comment.len(), &[], comment_end)? + comment_end.len();
        Some(Delimited { length, text: 0..length, is_string: false })
    } else if is_next(open, ready)? {
        let end = find_closing(vectors, reader, open.len(), open, close)?;
        Some(Delimited { length: end + close.len(), text: open.len()..end, is_string: true })
    } else {
        // If more than one byte matches a delimiter, the scanner reads those bytes and pushes them back.
        let nearly_matches = |delimiter: &[u8]| delimiter.len() > 2 && ready.starts_with(&delimiter[..2]);
        (!nearly_matches(open) && !nearly_matches(comment)).then_some(Delimited {
            length: 1,
            text: 0..1,
            is_string: false,
        })
    }
}

/// Returns the offset of the `close` that ends the text from `offset` on. Each `nested` on the way needs a
/// `close` of its own.
#[inline(always)]
fn find_closing(
    vectors: impl Vectors,
    reader: &Reader,
    mut offset: usize,
    nested: &[u8],
    close: &[u8],
) -> Option<usize> {
    let (ready, first_of_close) = (reader.ready(), *close.first()?);
    let first_bytes = [first_of_close, *nested.first().unwrap_or(&first_of_close), first_of_close];
    let mut depth = 1;
    loop {
        let candidates = vectors.masks(reader.ready_block(offset)?, first_bytes).stop;
        offset += candidates.trailing_zeros() as usize;
        if candidates == 0 {
            continue;
        }
        let rest = ready.get(offset..)?;
        if is_next(close, rest)? {
            depth -= 1;
            if depth == 0 {
                return Some(offset);
            }
            offset += close.len();
        } else if is_next(nested, rest)? {
            depth += 1;
            offset += nested.len();
        } else {
            offset += 1;
        }
    }
}
