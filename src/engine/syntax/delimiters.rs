//! One choice of quotes and comment delimiters, with the tables and facts that follow from it.

use super::classes::{Class, PLAIN_CLASSES};
use super::pair::{ByteQuotes, DEFAULT_COMMENTS, DEFAULT_QUOTES, Pair, is_next};
use crate::profile::{CommentPrecedence, Policies, QuotePrecedence};
use crate::text::{contains, continues_word, is_space, starts_word};

#[derive(Clone)]
pub struct Delimiters {
    quotes: Pair,
    comments: Pair,
    quote_precedence: QuotePrecedence,
    comment_precedence: CommentPrecedence,
    id: u64,
    // The other fields are worked out from those above. Each has a method that says what it means.
    classes: [Class; 256],
    usual_classes: [Class; 256],
    byte_quotes: Option<ByteQuotes>,
    first_quotes: ByteQuotes,
    stops: [u8; 2],
    longest_delimiter: usize,
    keeps_lists: bool,
}

impl Delimiters {
    pub(super) fn new(policies: &Policies) -> Delimiters {
        let mut delimiters = Delimiters {
            quotes: Pair::new(DEFAULT_QUOTES),
            comments: Pair::new(DEFAULT_COMMENTS),
            quote_precedence: policies.quote_precedence,
            comment_precedence: policies.comment_precedence,
            id: 0,
            classes: PLAIN_CLASSES,
            usual_classes: PLAIN_CLASSES,
            byte_quotes: None,
            first_quotes: ByteQuotes::default(),
            stops: [0; 2],
            longest_delimiter: 0,
            keeps_lists: false,
        };
        delimiters.work_out_tables();
        delimiters
    }

    pub(super) fn set(&mut self, quotes: Pair, comments: Pair, id: u64) {
        (self.quotes, self.comments, self.id) = (quotes, comments, id);
        self.work_out_tables();
    }

    #[inline(always)]
    pub fn quotes(&self) -> &Pair {
        &self.quotes
    }

    #[inline(always)]
    pub fn comments(&self) -> &Pair {
        &self.comments
    }

    /// Returns a number that no other choice of delimiters has in this run.
    #[inline(always)]
    pub fn id(&self) -> u64 {
        self.id
    }

    #[inline(always)]
    pub fn class(&self, byte: u8) -> Class {
        self.classes[usize::from(byte)]
    }

    /// Returns the class of a byte for the fast loop, which has the classes `Comment` and `Unusual` too.
    #[inline(always)]
    pub fn usual_class(&self, byte: u8) -> Class {
        self.usual_classes[usize::from(byte)]
    }

    /// Returns the quotes, if they differ and have one byte each.
    #[inline(always)]
    pub fn byte_quotes(&self) -> Option<ByteQuotes> {
        self.byte_quotes
    }

    /// Returns the first byte of each quote, or 0 for an empty quote.
    #[inline(always)]
    pub fn first_quotes(&self) -> ByteQuotes {
        self.first_quotes
    }

    /// Returns the bytes that can start a string and a comment, or 0 where there is none.
    #[inline(always)]
    pub fn stops(&self) -> [u8; 2] {
        self.stops
    }

    /// Returns the length of the longest of the four delimiters.
    #[inline(always)]
    pub fn longest_delimiter(&self) -> usize {
        self.longest_delimiter
    }

    /// Whether list references can be used: balanced texts, each in quotes and with commas between them,
    /// are sure to scan as just those texts.
    #[inline(always)]
    pub fn keeps_lists(&self) -> bool {
        self.keeps_lists
    }

    /// Returns the byte that can start a string. There is none if the dialect would read a word instead.
    pub fn quote_start(&self) -> Option<u8> {
        let are_words_first = self.quote_precedence != QuotePrecedence::First;
        self.quotes.open.first().copied().filter(|&byte| !(are_words_first && starts_word(byte)))
    }

    /// Returns the byte that can start a comment. There is none if the dialect would read a word instead.
    pub fn comment_start(&self) -> Option<u8> {
        let are_words_first = self.comment_precedence == CommentPrecedence::Names;
        self.comments.open.first().copied().filter(|&byte| !(are_words_first && starts_word(byte)))
    }

    /// Returns the byte that can start a comment in the arguments of a call.
    pub fn comment_start_in_call(&self) -> Option<u8> {
        let comes_last = self.comment_precedence == CommentPrecedence::Outside;
        self.comment_start().filter(|&byte| !(comes_last && (starts_word(byte) || b"(,)".contains(&byte))))
    }

    /// Whether text that starts both a string and a comment is a string.
    pub fn are_quotes_first(&self) -> bool {
        self.quote_precedence != QuotePrecedence::Last
    }

    fn work_out_tables(&mut self) {
        self.byte_quotes = match self.quotes.both() {
            [&[open], &[close]] if open != close => Some(ByteQuotes { open, close }),
            _ => None,
        };
        let [open, close] = self.quotes.both().map(|quote| quote.first().copied().unwrap_or_default());
        self.first_quotes = ByteQuotes { open, close };
        self.stops = [self.quote_start(), self.comment_start()].map(Option::unwrap_or_default);
        let all = self.quotes.both().into_iter().chain(self.comments.both());
        self.longest_delimiter = all.map(<[u8]>::len).max().unwrap_or_default();
        self.classes = self.work_out_classes();
        self.usual_classes = self.work_out_usual_classes();
        self.keeps_lists = self.work_out_keeps_lists();
    }

    fn work_out_classes(&self) -> [Class; 256] {
        let mut classes = PLAIN_CLASSES;
        if let Some(byte) = self.quote_start() {
            classes[usize::from(byte)] =
                if self.byte_quotes.is_some() { Class::Quote } else { Class::Delimiter };
        }
        if let Some(byte) = self.comment_start() {
            classes[usize::from(byte)] = Class::Delimiter;
        }
        classes
    }

    fn work_out_usual_classes(&self) -> [Class; 256] {
        // The fast loop takes words, white space and the punctuation of calls for what they seem, and looks
        // for a comment before a string.
        let has_other_meaning = |&byte: &u8| continues_word(byte) || is_space(byte) || b"(,)".contains(&byte);
        if self.stops.iter().any(has_other_meaning)
            || self.are_quotes_first() && self.stops[0] == self.stops[1]
        {
            return [Class::Unusual; 256];
        }
        let mut classes = self.classes;
        if needs_scanner(&self.quotes) || needs_scanner(&self.comments) {
            for class in classes.iter_mut().filter(|class| **class == Class::Delimiter) {
                *class = Class::Unusual;
            }
        }
        if let ([&[open], [_]], Some(_)) = (self.comments.both(), self.comment_start()) {
            classes[usize::from(open)] = Class::Comment;
        }
        classes
    }

    fn work_out_keeps_lists(&self) -> bool {
        let ([open, close], comment) = (self.quotes.both(), &*self.comments.open);
        let start_alike = |one: &[u8], other: &[u8]| is_next(one, other) != Some(false);
        self.quote_start().is_some()
            && self.class(b',') == Class::Comma
            && close.first().is_some_and(|&first| first != b',')
            && !(contains(open, close) || start_alike(open, close) || start_alike(comment, open))
    }
}

/// Whether the fast loop must leave these delimiters to the scanner. When only part of a delimiter matches,
/// the scanner reads that part and pushes it back, which can change the line of what follows. That matters if
/// the part can hold a newline or a closing delimiter. An empty closing delimiter is left to the scanner too.
fn needs_scanner(pair: &Pair) -> bool {
    match pair.both() {
        [[], _] | [[_], [_]] => false,
        [_, []] => true,
        [open, close @ [all_but_last @ .., _]] => {
            open.contains(&b'\n') || all_but_last.contains(&b'\n') || contains(&open[..open.len() - 1], close)
        }
    }
}
