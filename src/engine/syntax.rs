//! The delimiters, and the table that tells the scanner what each byte can start.

use std::rc::Rc;

use crate::profile::{CommentPrecedence, Policies, QuotePrecedence};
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
    /// The opening one of two one-byte comment delimiters. Only the fast paths tell it from the next.
    Comment,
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
    classes: [Class; 256],
    /// The same for the fast paths. If a delimiter starts like part of a word, white space or a
    /// call, every byte is a `Delimiter`.
    usual_classes: [Class; 256],
    fast_paths: bool,
    quotes: Pair,
    comments: Pair,
    precedence: (CommentPrecedence, QuotePrecedence),
    byte_quotes: Option<ByteQuotes>,
    first_quotes: ByteQuotes,
    list_quotes: Option<ByteQuotes>,
    stops: [u8; 2],
}

impl Syntax {
    pub fn new(policies: &Policies, fast_paths: bool) -> Syntax {
        let mut syntax = Syntax {
            classes: PLAIN_CLASSES,
            usual_classes: PLAIN_CLASSES,
            fast_paths,
            first_quotes: ByteQuotes::default(),
            quotes: Pair::new(DEFAULT_QUOTES),
            comments: Pair::new(DEFAULT_COMMENTS),
            precedence: (policies.comment_precedence, policies.quote_precedence),
            byte_quotes: None,
            list_quotes: None,
            stops: [0; 2],
        };
        syntax.derive();
        syntax
    }

    #[inline(always)]
    pub fn class(&self, byte: u8) -> Class {
        self.classes[usize::from(byte)]
    }

    #[inline(always)]
    pub fn usual_class(&self, byte: u8) -> Class {
        self.usual_classes[usize::from(byte)]
    }

    /// The quotes, if they are one byte each and differ.
    #[inline(always)]
    pub fn byte_quotes(&self) -> Option<ByteQuotes> {
        self.byte_quotes
    }

    /// The first byte of each quote.
    #[inline(always)]
    pub fn first_quotes(&self) -> ByteQuotes {
        self.first_quotes
    }

    /// The quotes, if a list written with them reads back as nothing but strings and commas.
    #[inline(always)]
    pub fn list_quotes(&self) -> Option<ByteQuotes> {
        self.list_quotes
    }

    /// The first bytes of the two opening delimiters.
    #[inline(always)]
    pub fn stops(&self) -> [u8; 2] {
        self.stops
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

    pub fn turn_off_fast_paths(&mut self) {
        self.fast_paths = false;
        self.derive();
    }

    /// The byte that can start a string.
    pub fn quote_start(&self) -> Option<u8> {
        let names_first = self.precedence.1 != QuotePrecedence::First;
        self.quotes.open.first().copied().filter(|&byte| !(names_first && starts_word(byte)))
    }

    pub fn comment_start(&self) -> Option<u8> {
        let names_first = self.precedence.0 == CommentPrecedence::Names;
        self.comments.open.first().copied().filter(|&byte| !(names_first && starts_word(byte)))
    }

    /// The same in the arguments of a call.
    pub fn comment_start_in_call(&self) -> Option<u8> {
        let comes_last = self.precedence.0 == CommentPrecedence::Outside;
        self.comment_start().filter(|&byte| !(comes_last && (starts_word(byte) || b"(,)".contains(&byte))))
    }

    /// Whether text that starts both a string and a comment is a string.
    pub fn are_quotes_first(&self) -> bool {
        self.precedence.1 != QuotePrecedence::Last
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
        self.stops = [self.quote_start(), self.comment_start()].map(Option::unwrap_or_default);
        let is_usual = self.fast_paths
            && !(self.are_quotes_first() && self.stops[0] == self.stops[1])
            && !self
                .stops
                .iter()
                .any(|&stop| continues_word(stop) || is_space(stop) || b"(,)".contains(&stop));
        self.usual_classes = if is_usual { self.classes } else { [Class::Delimiter; 256] };
        if let ([&[open], [_]], true) = (self.comments.both(), is_usual && self.comment_start().is_some()) {
            self.usual_classes[usize::from(open)] = Class::Comment;
        }
        let [open, close] = self.quotes.both().map(|quote| quote.first().copied().unwrap_or_default());
        self.first_quotes = ByteQuotes { open, close };
    }
}
