//! Parses a call as it is written in the source, without expanding anything.

use std::ops::Range;

/// Returns the ranges of the first `count` arguments of a call, without their leading white space, or fewer
/// ranges if the call has fewer arguments. `text` is the source after the macro's name.
pub fn arguments(text: &[u8], [open, close]: [&[u8]; 2], count: usize) -> Vec<Range<usize>> {
    /// The maximum number of bytes of a call that are parsed.
    const MAX_CALL_LENGTH: usize = 64 << 10;
    let (text, mut found) = (&text[..text.len().min(MAX_CALL_LENGTH)], Vec::new());
    let (mut start, mut at, mut quotes, mut parentheses) = (1, 1, 0usize, 0usize);
    while text.starts_with(b"(")
        && found.len() < count
        && let Some(&byte) = text.get(at)
    {
        let starts = |quote: &[u8]| !quote.is_empty() && text[at..].starts_with(quote);
        if quotes > 0 && starts(close) {
            (quotes, at) = (quotes - 1, at + close.len());
            continue;
        }
        if starts(open) {
            (quotes, at) = (quotes + 1, at + open.len());
            continue;
        }
        match (byte, quotes, parentheses) {
            (b'(', 0, _) => parentheses += 1,
            (b')', 0, 1..) => parentheses -= 1,
            (b',' | b')', 0, 0) => {
                found.push(at - text[start..at].trim_ascii_start().len()..at);
                start = at + 1;
                if byte == b')' {
                    break;
                }
            }
            _ => {}
        }
        at += 1;
    }
    found
}
