//! Reads a call as it stands in the source, with nothing expanded.

use std::ops::Range;

/// Where the first `count` arguments lie, without their leading white space, in text that starts with
/// the name of a call. There are fewer if the call has no more.
pub fn arguments(text: &[u8], name: usize, [open, close]: [&[u8]; 2], count: usize) -> Vec<Range<usize>> {
    /// A call that is longer than this is not read to its end.
    const LONGEST: usize = 64 << 10;
    let (text, mut found) = (&text[..text.len().min(LONGEST)], Vec::new());
    let (mut start, mut at, mut quotes, mut parentheses) = (name + 1, name + 1, 0usize, 0usize);
    while text.get(name) == Some(&b'(')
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
