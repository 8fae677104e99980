//! Turns the user's text into text that is safe to show in a report.

use std::fmt::Display;

/// Whether a character could control a terminal, end a line, or change the order in which the text around it is
/// shown. These are the control characters, the separators of lines and paragraphs, and the bidirectional controls.
pub fn is_unsafe_to_show(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Returns the user's text with an escape, such as `\u{1b}`, in place of each character that is unsafe to show.
/// Tabs stay.
pub fn printable(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(text);
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\t')) {
        return text.into_owned();
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unsafe_to_show(character) && character != '\t' {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Like [`printable`], but also shortens the text and escapes tabs, to be quoted in one line of a report.
pub fn excerpt(text: &[u8]) -> String {
    const MAX_CHARACTERS: usize = 48;
    if text.len() <= MAX_CHARACTERS && !text.contains(&b'\t') {
        return printable(text);
    }
    let start = String::from_utf8_lossy(&text[..text.len().min(4 * MAX_CHARACTERS + 4)]);
    let end = start.char_indices().nth(MAX_CHARACTERS).map(|(offset, _)| offset);
    let shown = printable(start[..end.unwrap_or(start.len())].as_bytes()).replace('\t', "\\t");
    shown + if end.is_some() { "..." } else { "" }
}

/// Returns a number and a noun, such as "1 line" or "2 lines".
pub fn counted<N: Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    format!("{count} {noun}{}", if count == N::from(1) { "" } else { "s" })
}

/// Returns how many columns of a terminal a printable character takes.
#[cfg(feature = "cli")]
pub fn width(character: char) -> usize {
    unicode_width::UnicodeWidthChar::width(character).unwrap_or(1)
}

/// The library alone has no Unicode tables, and knows only the main blocks of combining and of wide characters.
#[cfg(not(feature = "cli"))]
pub fn width(character: char) -> usize {
    match u32::from(character) {
        0x300..=0x36f | 0x1ab0..=0x1aff | 0x1dc0..=0x1dff | 0x200b..=0x200d | 0x20d0..=0x20ff => 0,
        0x3099..=0x309a | 0xfe00..=0xfe0f | 0xfe20..=0xfe2f | 0xfeff => 0,
        0x1100..=0x115f | 0x2e80..=0x303e | 0x3041..=0xa4cf | 0xac00..=0xd7a3 | 0xf900..=0xfaff => 2,
        0xfe30..=0xfe6f | 0xff01..=0xff60 | 0xffe0..=0xffe6 | 0x20000..=0x3fffd => 2,
        0x1f300..=0x1f64f | 0x1f680..=0x1f6ff | 0x1f90c..=0x1f9ff | 0x1fa70..=0x1faff => 2,
        _ => 1,
    }
}
