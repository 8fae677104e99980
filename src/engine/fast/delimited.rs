//! Finds the end of a string or a comment that lies whole in the ready text.

use std::ops::Range;

use super::ready::Ready;
use super::vectors::Vectors;
use crate::engine::base::BLOCK;
use crate::engine::syntax::{ByteQuotes, Class, Syntax};

/// Copies the text of the string that comes next, whose quotes have one byte each, to the start of `target`.
/// Returns the length of that text, and the input from the closing quote on. Returns `None` if the string
/// does not end in the ready text, or does not fit `target` in whole blocks.
#[inline(always)]
pub fn copy_string<'r>(
    vectors: impl Vectors,
    input: Ready<'r>,
    quotes: ByteQuotes,
    mut target: &mut [u8],
) -> Option<(usize, Ready<'r>)> {
    let (mut rest, mut depth, mut length) = (input.after(1), 1, 0);
    loop {
        let (block, target_block);
        (block, (target_block, target)) = (rest.block()?, target.split_first_chunk_mut()?);
        *target_block = *block;
        if let Some(offset) = vectors.closing_quote(block, quotes, &mut depth) {
            rest = rest.after(offset % BLOCK);
            return rest.byte().map(|_| (length + offset, rest));
        }
        (rest, length) = (rest.after(BLOCK), length + BLOCK);
    }
}

/// A token that starts with the first byte of a delimiter.
pub struct Delimited {
    /// How many bytes of input the token takes.
    pub length: usize,
    /// The part of those bytes that is its text, which is all but the quotes of a string.
    pub text: Range<usize>,
    pub is_string: bool,
}

/// Measures the token that comes next, whose first byte has a delimiter's `class`: a string, a comment, or else
/// that single byte. Returns `None` if the token is not usual.
#[inline(always)]
pub fn find_delimited(
    vectors: impl Vectors,
    input: Ready,
    class: Class,
    syntax: &Syntax,
) -> Option<Delimited> {
    let ([open, close], [comment, comment_end]) = (syntax.quotes().both(), syntax.comments().both());
    let token = if class == Class::Quote {
        let end = find_closing_quote(vectors, input, syntax.first_quotes())?;
        Delimited { length: end + 1, text: 1..end, is_string: true }
    } else if starts_with(input, comment) {
        let length = find_closing(vectors, input, comment.len(), &[], comment_end)? + comment_end.len();
        Delimited { length, text: 0..length, is_string: false }
    } else if starts_with(input, open) {
        let end = find_closing(vectors, input, open.len(), open, close)?;
        Delimited { length: end + close.len(), text: open.len()..end, is_string: true }
    } else {
        // If more than one byte matches a delimiter, the scanner reads those bytes and pushes them back.
        let nearly_matches = |delimiter: &[u8]| delimiter.len() > 2 && starts_with(input, &delimiter[..2]);
        if nearly_matches(open) || nearly_matches(comment) {
            return None;
        }
        Delimited { length: 1, text: 0..1, is_string: false }
    };
    // Each comparison above began inside the token, and looked at no more bytes than the longest delimiter has.
    // So none of them saw the padding if that many bytes are ready after the token.
    (token.length + syntax.longest_delimiter() <= input.len()).then_some(token)
}

/// Returns the offset of the quote that closes the string which comes next.
#[inline(always)]
fn find_closing_quote(vectors: impl Vectors, input: Ready, quotes: ByteQuotes) -> Option<usize> {
    let (mut offset, mut depth) = (1, 1);
    loop {
        if let Some(within_block) = vectors.closing_quote(input.after(offset).block()?, quotes, &mut depth) {
            return Some(offset + within_block);
        }
        offset += BLOCK;
    }
}

/// Returns the offset of the `close` that ends the text from `offset` on. Each `nested` on the way needs a
/// `close` of its own.
#[inline(always)]
fn find_closing(
    vectors: impl Vectors,
    input: Ready,
    mut offset: usize,
    nested: &[u8],
    close: &[u8],
) -> Option<usize> {
    let first_of_close = *close.first()?;
    let first_bytes = [first_of_close, *nested.first().unwrap_or(&first_of_close), first_of_close];
    let mut depth = 1;
    loop {
        if offset >= input.len() {
            return None;
        }
        let candidates = vectors.masks(input.after(offset).block()?, first_bytes).stop;
        offset += candidates.trailing_zeros() as usize;
        if candidates == 0 {
            continue;
        }
        let rest = input.after(offset);
        if starts_with(rest, close) {
            depth -= 1;
            if depth == 0 {
                return Some(offset);
            }
            offset += close.len();
        } else if starts_with(rest, nested) {
            depth += 1;
            offset += nested.len();
        } else {
            offset += 1;
        }
    }
}

/// Whether the input, with its padding, starts with a delimiter that is not empty.
#[inline(always)]
fn starts_with(input: Ready, delimiter: &[u8]) -> bool {
    // Nearly all delimiters are this short, and then need no call of `memcmp`.
    match (delimiter, input.padded()) {
        ([], _) => false,
        ([one], [first, ..]) => one == first,
        ([one, two], [first, second, ..]) => one == first && two == second,
        (_, padded) => padded.starts_with(delimiter),
    }
}
