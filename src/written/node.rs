//! The parts that m4 source is made of. Every range is in the whole text that was given to the parser.

use std::ops::Range;

/// The opening and the closing delimiter of strings, and of comments. An empty opening delimiter turns a pair off.
#[derive(Clone, Copy, PartialEq)]
pub struct Delimiters<'d> {
    pub quotes: [&'d [u8]; 2],
    pub comments: [&'d [u8]; 2],
}

/// What a word means to m4.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Text,
    Macro,
    /// `dnl`, under any name.
    DiscardsLine,
}

#[derive(Debug)]
pub struct Node {
    pub range: Range<usize>,
    pub kind: Kind,
}

#[derive(Debug)]
pub enum Kind {
    /// White space, digits and punctuation.
    Text,
    /// A word that is not a macro.
    Word,
    /// The name of a macro, with its arguments if it has any.
    Call(Call),
    /// A string, whose `content` lies between its quotes.
    String {
        content: Range<usize>,
        is_closed: bool,
    },
    Comment,
    /// `dnl`, with the rest of its line.
    Dnl,
    /// `$1`, `$@` or the like.
    Parameter,
    /// A closing quote outside any string.
    StrayQuote,
    /// A `)` that closes no `(`.
    StrayParenthesis,
}

#[derive(Debug)]
pub struct Call {
    pub name: Range<usize>,
    /// The arguments, of which there are none if no `(` follows the name.
    pub arguments: Vec<Argument>,
    /// False if the text ends before the `)`.
    pub is_closed: bool,
}

/// One argument, without the white space before it.
#[derive(Debug)]
pub struct Argument {
    pub range: Range<usize>,
    pub nodes: Vec<Node>,
}

impl Node {
    /// Whether the node adds at most white space to its argument.
    pub fn is_blank(&self, text: &[u8]) -> bool {
        match self.kind {
            Kind::Text => text[self.range.clone()].trim_ascii().is_empty(),
            _ => matches!(self.kind, Kind::Dnl),
        }
    }
}

impl Argument {
    /// Returns the nodes that are not blank.
    pub fn parts(&self, text: &[u8]) -> impl DoubleEndedIterator<Item = &Node> + Clone {
        self.nodes.iter().filter(|node| !node.is_blank(text))
    }

    /// Returns the argument's only node that is not blank, if it has just one.
    pub fn only_part(&self, text: &[u8]) -> Option<&Node> {
        let mut parts = self.parts(text);
        parts.next().filter(|_| parts.next().is_none())
    }

    /// Returns the range of the argument's text without its quotes, if the argument is one string or one word.
    pub fn literal(&self, text: &[u8]) -> Option<Range<usize>> {
        let node = self.only_part(text)?;
        match &node.kind {
            Kind::String { content, .. } => Some(content.clone()),
            Kind::Word => Some(node.range.clone()),
            Kind::Call(call) if call.arguments.is_empty() => Some(node.range.clone()),
            _ => None,
        }
    }
}
