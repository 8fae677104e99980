//! Keeps the user's text in a report from controlling the terminal that shows it.

use std::fmt::Write;

use crate::host::Stream;
use crate::text::{is_unsafe_to_show, printable};

/// Returns lines of text as they are, or if `stream` is a terminal, with escapes in place of the characters that
/// are unsafe to show. A file or a pipe gets the exact bytes.
pub fn for_stream(stream: Stream, text: Vec<u8>) -> Vec<u8> {
    if !stream.is_terminal() {
        return text;
    }
    text.split(|&byte| byte == b'\n').map(printable).collect::<Vec<_>>().join("\n").into_bytes()
}

/// Returns a value as one line of JSON, in which every character that is unsafe to show is escaped.
pub fn json_line(value: &serde_json::Value) -> String {
    let mut line = String::new();
    for character in value.to_string().chars() {
        if is_unsafe_to_show(character) {
            let _ = write!(line, "\\u{:04x}", u32::from(character));
        } else {
            line.push(character);
        }
    }
    line + "\n"
}
