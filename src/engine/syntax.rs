//! The delimiters, and the table that tells the scanner what each byte can start.

use std::rc::Rc;

use crate::profile::CommentPrecedence;
use crate::text::{continues_word, is_space, starts_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Other,
    Space,
    Word,
    /// The opening one of two different one-byte quotes.
    Quote,
    Open,
    Comma,
    Close,
    /// The first byte of any other delimiter. If the rest does not follow, it has its plain class.
    Delimiter,
}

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

pub const DEFAULT_QUOTES: [&[u8]; 2] = [b"`", b"'"];
pub const DEFAULT_COMMENTS: [&[u8]; 2] = [b"#", b"\n"];

/// An opening and a closing delimiter. An empty opening one turns the pair off.
#[derive(Clone)]
pub struct Pair {
    pub open: Rc<[u8]>,
    pub close: Rc<[u8]>,
}

impl Pair {
    pub fn new([open, close]: [&[u8]; 2]) -> Pair {
        Pair { open: open.into(), close: close.into() }
    }

    pub fn both(&self) -> [&[u8]; 2] {
        [&self.open, &self.close]
    }
}

/// Two different one-byte quotes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteQuotes {
    pub open: u8,
    pub close: u8,
}

pub struct Syntax {
    pub classes: [Class; 256],
    quotes: Pair,
    comments: Pair,
    precedence: CommentPrecedence,
    /// The quotes, if they are one byte each and differ.
    pub byte_quotes: Option<ByteQuotes>,
    /// The quotes, if a list written with them reads back as nothing but strings and commas.
    pub list_quotes: Option<ByteQuotes>,
    /// The first bytes of the two opening delimiters, unless one could lie inside a word.
    pub prose_stops: Option<[u8; 2]>,
}

impl Syntax {
    pub fn new(precedence: CommentPrecedence) -> Syntax {
        let mut syntax = Syntax {
            classes: PLAIN_CLASSES,
            quotes: Pair::new(DEFAULT_QUOTES),
            comments: Pair::new(DEFAULT_COMMENTS),
            precedence,
            byte_quotes: None,
            list_quotes: None,
            prose_stops: None,
        };
        syntax.derive();
        syntax
    }

    #[inline(always)]
    pub fn class(&self, byte: u8) -> Class {
        self.classes[usize::from(byte)]
    }

    pub fn quotes(&self) -> &Pair {
        &self.quotes
    }

    pub fn comments(&self) -> &Pair {
        &self.comments
    }

    pub fn set_quotes(&mut self, quotes: [&[u8]; 2]) {
        self.quotes = Pair::new(quotes);
        self.derive();
    }

    pub fn set_comments(&mut self, comments: [&[u8]; 2]) {
        self.comments = Pair::new(comments);
        self.derive();
    }

    /// The byte that can start a string. Names come first.
    pub fn quote_start(&self) -> Option<u8> {
        self.quotes.open.first().copied().filter(|&byte| !starts_word(byte))
    }

    pub fn comment_start(&self) -> Option<u8> {
        let names_first = self.precedence == CommentPrecedence::Names;
        self.comments.open.first().copied().filter(|&byte| !(names_first && starts_word(byte)))
    }

    fn derive(&mut self) {
        self.byte_quotes = match self.quotes.both() {
            [&[open], &[close]] if open != close => Some(ByteQuotes { open, close }),
            _ => None,
        };
        self.classes = PLAIN_CLASSES;
        if let Some(byte) = self.quote_start() {
            self.classes[usize::from(byte)] =
                if self.byte_quotes.is_some() { Class::Quote } else { Class::Delimiter };
        }
        if let Some(byte) = self.comment_start() {
            self.classes[usize::from(byte)] = Class::Delimiter;
        }
        self.list_quotes = self.byte_quotes.filter(|quotes| {
            self.class(quotes.open) == Class::Quote
                && self.class(b',') == Class::Comma
                && quotes.close != b','
        });
        let stops = [self.quote_start(), self.comment_start()].map(Option::unwrap_or_default);
        self.prose_stops = Some(stops).filter(|stops| !stops.iter().copied().any(continues_word));
    }
}
