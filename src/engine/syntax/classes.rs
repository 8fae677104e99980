//! The class of a byte, which says what kind of token the byte can start.

use crate::text::{is_space, starts_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Other,
    Space,
    Word,
    /// The opening quote, if the two quotes differ and have one byte each.
    Quote,
    Open,
    Comma,
    Close,
    /// The first byte of any other opening delimiter. If the rest of the delimiter does not follow, the byte
    /// has its class from [`PLAIN_CLASSES`].
    Delimiter,
    /// Only for the fast loop: the start of a comment whose delimiters have one byte each.
    Comment,
    /// Only for the fast loop: a byte that it must leave to the main loop.
    Unusual,
}

/// The class of each byte if there were no quotes and no comments.
pub const PLAIN_CLASSES: [Class; 256] = {
    let mut classes = [Class::Other; 256];
    let mut byte = 0;
    while byte < 128 {
        classes[byte as usize] = match byte {
            b'(' => Class::Open,
            b',' => Class::Comma,
            b')' => Class::Close,
            _ if is_space(byte) => Class::Space,
            _ if starts_word(byte) => Class::Word,
            _ => Class::Other,
        };
        byte += 1;
    }
    classes
};
