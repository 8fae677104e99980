//! Reads source one node at a time, in the order in which GNU m4 recognises things: a comment, a word, a string.

use std::ops::Range;

use super::node::{Argument, Call, Delimiters, Kind, Meaning, Node};
use crate::text::{continues_word, is_space, starts_word};

/// A call that is nested more deeply is read as a word and some text, so that no input can overflow the stack.
const MAX_DEPTH: usize = 64;

/// An iterator over the nodes of a text. Together they cover all of it.
pub struct Parser<'p> {
    /// The whole text, up to the end of the range that is being parsed.
    text: &'p [u8],
    position: usize,
    /// The caller may change these between two nodes.
    pub delimiters: Delimiters<'p>,
    /// Says what the word at a range means.
    meaning: &'p dyn Fn(Range<usize>) -> Meaning,
    /// How many parentheses are open in the current argument, or outside all calls.
    parentheses: usize,
    /// How many calls are open.
    depth: usize,
}

impl<'p> Parser<'p> {
    pub fn new(
        text: &'p [u8],
        range: Range<usize>,
        delimiters: Delimiters<'p>,
        meaning: &'p dyn Fn(Range<usize>) -> Meaning,
    ) -> Self {
        Parser {
            text: &text[..range.end],
            position: range.start,
            delimiters,
            meaning,
            parentheses: 0,
            depth: 0,
        }
    }

    /// Returns the offset at which the next node starts.
    pub fn position(&self) -> usize {
        self.position
    }

    fn is_next(&self, delimiter: &[u8]) -> bool {
        delimiter.first().is_some_and(|first| self.text.get(self.position) == Some(first))
            && self.text[self.position..].starts_with(delimiter)
    }

    /// Reads the node that starts with the byte `first`.
    fn kind(&mut self, first: u8) -> Kind {
        let Delimiters { quotes: [open, close], comments: [comment, comment_end] } = self.delimiters;
        if self.is_next(comment) {
            self.position += comment.len();
            self.skip_through(comment_end);
            Kind::Comment
        } else if starts_word(first) {
            self.word_or_call()
        } else if self.is_next(open) {
            self.string()
        } else if !open.is_empty() && self.is_next(close) {
            self.position += close.len();
            Kind::StrayQuote
        } else if let Some(length) = parameter_length(&self.text[self.position..]) {
            self.position += length;
            Kind::Parameter
        } else if first == b')' && self.parentheses == 0 {
            self.position += 1;
            Kind::StrayParenthesis
        } else {
            self.punctuation();
            Kind::Text
        }
    }

    /// Moves past the next `delimiter`, or to the end if there is none.
    fn skip_through(&mut self, delimiter: &[u8]) {
        let found =
            crate::text::find(&self.text[self.position..], delimiter).filter(|_| !delimiter.is_empty());
        self.position = found.map_or(self.text.len(), |offset| self.position + offset + delimiter.len());
    }

    /// Reads at least one byte, and then all that start no other node.
    fn punctuation(&mut self) {
        let Delimiters { quotes: [open, close], comments: [comment, _] } = self.delimiters;
        loop {
            match self.text[self.position] {
                b'(' => self.parentheses += 1,
                b')' => self.parentheses -= 1,
                _ => {}
            }
            self.position += 1;
            let Some(&next) = self.text.get(self.position) else { return };
            let ends_argument = self.parentheses == 0 && (next == b')' || next == b',' && self.depth > 0);
            let may_start_delimiter =
                [open, close, comment].iter().any(|delimiter| delimiter.first() == Some(&next));
            if ends_argument || starts_word(next) || next == b'$' || may_start_delimiter {
                return;
            }
        }
    }

    fn string(&mut self) -> Kind {
        let [open, close] = self.delimiters.quotes;
        self.position += open.len();
        let (start, mut depth) = (self.position, 1usize);
        let first_of_close = *close.first().unwrap_or(&open[0]);
        while let Some(offset) = memchr::memchr2(open[0], first_of_close, &self.text[self.position..]) {
            self.position += offset;
            if self.is_next(close) {
                (self.position, depth) = (self.position + close.len(), depth - 1);
                if depth == 0 {
                    return Kind::String { content: start..self.position - close.len(), is_closed: true };
                }
            } else if self.is_next(open) {
                (self.position, depth) = (self.position + open.len(), depth + 1);
            } else {
                self.position += 1;
            }
        }
        self.position = self.text.len();
        Kind::String { content: start..self.position, is_closed: false }
    }

    fn word_or_call(&mut self) -> Kind {
        let start = self.position;
        self.position += self.text[start..].iter().take_while(|&&byte| continues_word(byte)).count();
        let name = start..self.position;
        match (self.meaning)(name.clone()) {
            Meaning::DiscardsLine => {
                self.skip_through(b"\n");
                Kind::Dnl
            }
            Meaning::Macro if !self.is_next(b"(") => {
                Kind::Call(Call { name, arguments: Vec::new(), is_closed: true })
            }
            Meaning::Macro if self.depth < MAX_DEPTH => Kind::Call(self.call(name)),
            Meaning::Macro | Meaning::Text => Kind::Word,
        }
    }

    /// Reads the arguments of a call, from its `(` on.
    fn call(&mut self, name: Range<usize>) -> Call {
        let (mut arguments, outer_parentheses) = (Vec::new(), std::mem::take(&mut self.parentheses));
        self.depth += 1;
        while self.is_next(b",") || arguments.is_empty() {
            self.position += 1;
            self.position += self.text[self.position..].iter().take_while(|&&byte| is_space(byte)).count();
            let (start, mut nodes) = (self.position, Vec::new());
            while !(self.parentheses == 0 && (self.is_next(b",") || self.is_next(b")")))
                && let Some(node) = self.next()
            {
                nodes.push(node);
            }
            arguments.push(Argument { range: start..self.position, nodes });
        }
        let is_closed = self.is_next(b")");
        (self.position, self.depth, self.parentheses) =
            (self.position + usize::from(is_closed), self.depth - 1, outer_parentheses);
        Call { name, arguments, is_closed }
    }
}

impl Iterator for Parser<'_> {
    type Item = Node;

    fn next(&mut self) -> Option<Node> {
        let start = self.position;
        let kind = self.kind(*self.text.get(start)?);
        Some(Node { range: start..self.position, kind })
    }
}

/// Returns the length of the parameter that `text` starts with, if it starts with one.
fn parameter_length(text: &[u8]) -> Option<usize> {
    match text {
        [b'$', b'#' | b'*' | b'@', ..] => Some(2),
        [b'$', b'0'..=b'9', rest @ ..] => {
            Some(2 + rest.iter().take_while(|byte| byte.is_ascii_digit()).count())
        }
        _ => None,
    }
}

/// Returns the range of each parameter in a body. Quotes and comments do not hide a parameter.
pub fn parameters(body: &[u8]) -> impl Iterator<Item = Range<usize>> {
    memchr::memchr_iter(b'$', body).filter_map(|start| Some(start..start + parameter_length(&body[start..])?))
}

/// Returns the range of each parameter in a body that has more than one digit.
pub fn long_parameters(body: &[u8]) -> impl Iterator<Item = Range<usize>> {
    parameters(body).filter(|range| range.len() > b"$1".len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Processor;

    const QUOTES: [[&str; 2]; 4] = [["`", "'"], ["[", "]"], ["<<", ">>"], ["«", "»"]];

    /// Returns random source in which the only macros are `f` and `dnl`.
    fn random_source(random: &mut fastrand::Rng, [open, close]: [&str; 2]) -> String {
        let pieces = [
            open, open, close, close, "(", ")", ")", ",", ",", " ", "\n", "#", " dnl ", "x ", "1", " f(", "é",
        ];
        (0..random.usize(..14)).map(|_| pieces[random.usize(..pieces.len())]).collect()
    }

    fn parse(text: &str, quotes: [&str; 2]) -> Vec<Node> {
        let meaning = |word: Range<usize>| match &text[word] {
            "f" => Meaning::Macro,
            "dnl" => Meaning::DiscardsLine,
            _ => Meaning::Text,
        };
        let delimiters = Delimiters { quotes: quotes.map(str::as_bytes), comments: [b"#", b"\n"] };
        Parser::new(text.as_bytes(), 0..text.len(), delimiters, &meaning).collect()
    }

    /// Returns what m4 outputs for `nodes` if `f` expands to its number of arguments, or `None` if that is an error.
    fn output(text: &str, nodes: &[Node]) -> Option<String> {
        let of_node = |node: &Node| match &node.kind {
            Kind::Call(call) => {
                call.arguments.iter().try_for_each(|argument| output(text, &argument.nodes).map(drop))?;
                call.is_closed.then(|| call.arguments.len().to_string())
            }
            Kind::String { content, is_closed } => is_closed.then(|| text[content.clone()].to_owned()),
            Kind::Dnl => Some(String::new()),
            _ => Some(text[node.range.clone()].to_owned()),
        };
        nodes.iter().map(of_node).collect()
    }

    #[test]
    fn the_nodes_cover_the_text_and_predict_what_the_engine_does() {
        let mut complete = 0;
        for seed in 0..4000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let quotes = QUOTES[random.usize(..QUOTES.len())];
            let text = format!("f({})\n", random_source(&mut random, quotes));
            let nodes = parse(&text, quotes);
            let end =
                nodes.iter().try_fold(0, |end, node| (node.range.start == end).then_some(node.range.end));
            assert_eq!(end, Some(text.len()), "{text}");

            let prelude = if quotes == QUOTES[0] {
                String::new()
            } else {
                format!("changequote({})", quotes.join(","))
            };
            let expanded = Processor::default().define("f", "$#").expand_to_vec(prelude + &text).ok();
            assert_eq!(output(&text, &nodes).map(String::into_bytes), expanded, "{text}");
            complete += usize::from(expanded.is_some());
        }
        assert!((1000..3000).contains(&complete), "{complete} texts were complete");
    }

    #[test]
    fn deep_nesting_does_not_overflow_the_stack() {
        let text = "f(".repeat(100_000);
        assert_eq!(parse(&text, QUOTES[0]).len(), 1);
    }
}
