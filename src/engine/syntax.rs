//! The delimiters, and the table that tells the scanner what each byte can start.

use std::ops::Deref;
use std::rc::Rc;

use crate::profile::{CommentPrecedence, Policies, QuotePrecedence};
use crate::text::{contains, continues_word, is_space, same, starts_word};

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
    /// For the fast paths: a byte that they must leave alone.
    Unusual,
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
#[derive(Clone, PartialEq, Eq)]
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

    fn is(&self, [open, close]: [&[u8]; 2]) -> bool {
        same(&self.open, open) && same(&self.close, close)
    }

    /// Whether a text can stand anywhere in a string with these quotes, and leave it as deep as it was.
    pub fn is_balanced(&self, text: &[u8]) -> bool {
        let mut depth = 1;
        find_close(text, self.both(), &mut depth) == Reach::Open && depth == 1
    }
}

/// How far a string or a comment goes in some text.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// Its closing delimiter starts here.
    Closed(usize),
    Open,
    /// The text ends with part of a delimiter.
    Unknown,
}

/// Reads on in a string that is `depth` deep, or with nothing `nested` in a comment.
#[inline]
pub fn find_close(text: &[u8], [nested, close]: [&[u8]; 2], depth: &mut usize) -> Reach {
    let mut at = 0;
    while let Some(skipped) = memchr::memchr2(close[0], *nested.first().unwrap_or(&close[0]), &text[at..]) {
        at += skipped;
        match (is_next(close, &text[at..]), is_next(nested, &text[at..])) {
            (Some(true), _) if *depth == 1 => return Reach::Closed(at),
            (Some(true), _) => (*depth, at) = (*depth - 1, at + close.len()),
            (Some(false), Some(true)) => (*depth, at) = (*depth + 1, at + nested.len()),
            (Some(false), Some(false)) => at += 1,
            _ => return Reach::Unknown,
        }
    }
    Reach::Open
}

/// Whether a text starts with a delimiter; `None` if it ends too soon to tell.
#[inline(always)]
pub fn is_next(delimiter: &[u8], text: &[u8]) -> Option<bool> {
    let agrees = !delimiter.is_empty() && delimiter.iter().zip(text).all(|(wanted, byte)| wanted == byte);
    (!agrees || text.len() >= delimiter.len()).then_some(agrees)
}

/// Two different one-byte quotes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByteQuotes {
    pub open: u8,
    pub close: u8,
}

/// Quotes and comments, with all that follows from them.
#[derive(Clone)]
pub struct Delimiters {
    classes: [Class; 256],
    /// The same for the fast paths. If a delimiter starts like part of a word, white space or a
    /// call, every byte is `Unusual`.
    usual_classes: [Class; 256],
    fast_paths: bool,
    quotes: Pair,
    comments: Pair,
    precedence: (CommentPrecedence, QuotePrecedence),
    byte_quotes: Option<ByteQuotes>,
    first_quotes: ByteQuotes,
    keeps_lists: bool,
    stops: [u8; 2],
    id: u64,
}

/// The delimiters in use.
pub struct Syntax {
    current: Delimiters,
    /// Those that were in use lately, as some macros change back and forth all the time.
    known: Vec<Delimiters>,
    /// How often they have been set, which gives new ones their id.
    changes: u64,
}

impl Deref for Syntax {
    type Target = Delimiters;

    #[inline(always)]
    fn deref(&self) -> &Delimiters {
        &self.current
    }
}

impl Syntax {
    pub fn new(policies: &Policies, fast_paths: bool) -> Syntax {
        let mut current = Delimiters {
            classes: PLAIN_CLASSES,
            usual_classes: PLAIN_CLASSES,
            fast_paths,
            first_quotes: ByteQuotes::default(),
            quotes: Pair::new(DEFAULT_QUOTES),
            comments: Pair::new(DEFAULT_COMMENTS),
            precedence: (policies.comment_precedence, policies.quote_precedence),
            byte_quotes: None,
            keeps_lists: false,
            stops: [0; 2],
            id: 0,
        };
        current.derive();
        Syntax { known: vec![current.clone()], current, changes: 0 }
    }

    pub fn set_quotes(&mut self, quotes: [&[u8]; 2]) {
        self.set(quotes, self.comments.clone().both());
    }

    pub fn set_comments(&mut self, comments: [&[u8]; 2]) {
        self.set(self.quotes.clone().both(), comments);
    }

    fn set(&mut self, quotes: [&[u8]; 2], comments: [&[u8]; 2]) {
        self.changes += 1;
        if let Some(known) = self.known.iter().find(|it| it.quotes.is(quotes) && it.comments.is(comments)) {
            return self.current.clone_from(known);
        }
        // The memory limit does not see these.
        let is_long = |pair: &Pair| pair.open.len() + pair.close.len() > 64;
        if self.known.len() == 16 || is_long(&self.quotes) || is_long(&self.comments) {
            self.known.clear();
        }
        let current = &mut self.current;
        (current.quotes, current.comments, current.id) =
            (Pair::new(quotes), Pair::new(comments), self.changes);
        current.derive();
        self.known.push(current.clone());
    }

    pub fn turn_off_fast_paths(&mut self) {
        self.known.clear();
        self.current.fast_paths = false;
        self.current.derive();
    }
}

impl Delimiters {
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

    /// Whether balanced texts, each in quotes and with commas between, read back as just those.
    #[inline(always)]
    pub fn keeps_lists(&self) -> bool {
        self.keeps_lists
    }

    /// While it is the same, so are the delimiters.
    #[inline(always)]
    pub fn id(&self) -> u64 {
        self.id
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
        let ([open, close], comment) = (self.quotes.both(), &*self.comments.open);
        let overlap = |one: &[u8], other: &[u8]| is_next(one, other) != Some(false);
        self.keeps_lists = self.quote_start().is_some()
            && self.class(b',') == Class::Comma
            && close.first().is_some_and(|&first| first != b',')
            && !(contains(open, close) || overlap(open, close) || overlap(comment, open));
        self.stops = [self.quote_start(), self.comment_start()].map(Option::unwrap_or_default);
        // What is read of a delimiter in vain is pushed back, and so may move to another line.
        let is_awkward = |pair: &Pair| match pair.both() {
            [[], _] | [[_], [_]] => false,
            [_, []] => true,
            [open, close @ [start @ .., _]] => {
                open.contains(&b'\n') || start.contains(&b'\n') || contains(&open[..open.len() - 1], close)
            }
        };
        let is_usual = self.fast_paths
            && !(self.are_quotes_first() && self.stops[0] == self.stops[1])
            && !self
                .stops
                .iter()
                .any(|&stop| continues_word(stop) || is_space(stop) || b"(,)".contains(&stop));
        self.usual_classes = if is_usual { self.classes } else { [Class::Unusual; 256] };
        if is_awkward(&self.quotes) || is_awkward(&self.comments) {
            for stop in [self.quote_start(), self.comment_start()].into_iter().flatten() {
                let class = &mut self.usual_classes[usize::from(stop)];
                *class = if *class == Class::Quote { Class::Quote } else { Class::Unusual };
            }
        }
        if let ([&[open], [_]], true) = (self.comments.both(), is_usual && self.comment_start().is_some()) {
            self.usual_classes[usize::from(open)] = Class::Comment;
        }
        let [open, close] = self.quotes.both().map(|quote| quote.first().copied().unwrap_or_default());
        self.first_quotes = ByteQuotes { open, close };
    }
}
