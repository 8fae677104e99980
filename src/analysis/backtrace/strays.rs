//! Guesses which opening quote lacks its partner, in a string that runs to the end of its file.
//!
//! A stray quote takes the closing quote of the string around it, which takes that of the next, and so
//! on outward. Each pair of quotes gets a cost for how unlikely it looks. The best guess is the quote
//! without which the pairs around it cost least.

use crate::text::{contains, continues_word};

pub struct Guesses {
    /// The offset of the quote that opens the string.
    pub unclosed: usize,
    /// Best first, and each on another line.
    pub strays: Vec<usize>,
}

/// A quote, with what stands around it.
#[derive(Clone, Copy)]
struct Quote {
    offset: usize,
    line: usize,
    /// That of its line, in columns.
    indent: usize,
    is_first_on_line: bool,
    is_last_on_line: bool,
    /// It starts an argument if it opens, and ends one if it closes.
    is_at_argument: bool,
    is_in_word: bool,
    /// The parentheses that are open before it.
    parentheses: i64,
    /// How many lines before it start with a definition.
    definitions: usize,
}

struct Pair {
    open: Quote,
    close: Option<Quote>,
    /// The index of the pair around it.
    outer: Option<usize>,
}

/// The line on which the string opens is at `start`. `None` if all quotes from there on are closed.
pub fn guess(text: &[u8], start: usize, quotes: [&[u8]; 2]) -> Option<Guesses> {
    let mut pairs = pair_up(text, start, quotes);
    let first = pairs.iter().position(|pair| pair.close.is_none())?;
    // What it costs to hand the closing quote of each pair to the one around it, and so on outward.
    let mut shifts = vec![0; pairs.len()];
    for index in first..pairs.len() {
        if let Pair { close, outer: Some(outer), .. } = pairs[index] {
            let Pair { open, close: old_close, .. } = pairs[outer];
            shifts[index] = shifts[outer] + cost(open, close) - cost(open, old_close);
        }
    }
    let total = |index: usize, pair: &Pair| shifts[index] - cost(pair.open, pair.close) + oddness(pair.open);
    let mut ranked: Vec<_> = pairs
        .drain(..)
        .enumerate()
        .skip(first)
        .map(|(index, pair)| (total(index, &pair), pair.open))
        .collect();
    let unclosed = ranked[0].1.offset;
    ranked.sort_by_key(|&(total, _)| total);
    let mut lines = crate::hash::HashSet::default();
    let strays = ranked
        .iter()
        .filter(|(_, open)| lines.insert(open.line))
        .take(8)
        .map(|(_, open)| open.offset)
        .collect();
    Some(Guesses { unclosed, strays })
}

/// How unlikely it is that a quote is the stray one.
fn oddness(open: Quote) -> i64 {
    if open.is_at_argument { 2 } else { 0 }
}

/// How unlikely it is that two quotes were meant as a pair.
fn cost(open: Quote, close: Option<Quote>) -> i64 {
    let Some(close) = close else { return 1000 };
    let (lines, unbalanced) = (close.line - open.line, (close.parentheses - open.parentheses).abs());
    let mut cost = 6 * unbalanced.min(3) + 30 * (close.definitions - open.definitions).min(20) as i64;
    cost += if open.is_at_argument == close.is_at_argument { 0 } else { 8 };
    cost += if open.is_in_word && !close.is_in_word { 2 } else { 0 };
    if lines > 0 {
        cost += 3 + i64::from(lines.ilog2().min(4)) + if open.is_at_argument { 0 } else { 8 };
        cost +=
            if close.is_first_on_line && open.is_last_on_line && close.indent != open.indent { 3 } else { 0 };
        cost += if close.is_first_on_line && !open.is_last_on_line && !open.is_first_on_line { 2 } else { 0 };
        cost += if close.indent < open.indent && !close.is_first_on_line { 3 } else { 0 };
    }
    cost
}

fn pair_up(text: &[u8], mut start: usize, [open, close]: [&[u8]; 2]) -> Vec<Pair> {
    const MOST: usize = 200_000;
    let (mut pairs, mut innermost) = (Vec::<Pair>::new(), None::<usize>);
    let (mut parentheses, mut definitions) = (0, 0);
    for (number, line) in text[start..].split_inclusive(|&byte| byte == b'\n').enumerate() {
        definitions += usize::from(starts_definition(line));
        let blanks = line.len() - line.trim_ascii_start().len();
        let indent = line[..blanks].iter().map(|&byte| if byte == b'\t' { 8 } else { 1 }).sum();
        let (length, mut at) = (line.trim_ascii_end().len(), 0);
        while at < line.len() && pairs.len() < MOST {
            let closes = innermost.filter(|_| !close.is_empty() && line[at..].starts_with(close));
            if closes.is_none() && (open.is_empty() || !line[at..].starts_with(open)) {
                parentheses += i64::from(line[at] == b'(') - i64::from(line[at] == b')');
                at += 1;
                continue;
            }
            let end = at + if closes.is_some() { close.len() } else { open.len() };
            let (before, after) = (&text[..start + at], &text[start + end..]);
            let quote = Quote {
                offset: start + at,
                line: number,
                indent,
                is_first_on_line: at == blanks,
                is_last_on_line: end >= length || line[end..].starts_with(b"dnl"),
                is_at_argument: if closes.is_some() {
                    ends_argument(after, close)
                } else {
                    starts_argument(before, open)
                },
                is_in_word: before
                    .last()
                    .zip(after.first())
                    .is_some_and(|(&one, &other)| continues_word(one) && continues_word(other)),
                parentheses,
                definitions,
            };
            match closes {
                Some(index) => (pairs[index].close, innermost) = (Some(quote), pairs[index].outer),
                None => pairs.push(Pair { open: quote, close: None, outer: innermost.replace(pairs.len()) }),
            }
            at = end;
        }
        start += line.len();
    }
    pairs
}

/// Whether a line starts with a call such as `define(` or `AC_DEFUN(`, which is seldom inside a string.
fn starts_definition(line: &[u8]) -> bool {
    let name = &line[..line.iter().take_while(|&&byte| continues_word(byte)).count()];
    line[name.len()..].starts_with(b"(")
        && [&b"define"[..], b"defun", b"DEFUN"].iter().any(|part| contains(name, part))
}

/// How far a look for the edge of an argument goes.
const NEAR: usize = 200;

/// Whether only white space and more opening quotes lie between here and a `(` or a `,`.
fn starts_argument(before: &[u8], open: &[u8]) -> bool {
    let mut before = &before[before.len().saturating_sub(NEAR)..];
    while let Some(rest) = before.strip_suffix(open) {
        before = rest;
    }
    let before = before.trim_ascii_end();
    matches!(before.strip_suffix(b"dnl").map_or(before, <[u8]>::trim_ascii_end).last(), Some(b'(' | b','))
}

fn ends_argument(after: &[u8], close: &[u8]) -> bool {
    let mut after = &after[..after.len().min(NEAR)];
    while let Some(rest) = after.strip_prefix(close) {
        after = rest;
    }
    matches!(after.strip_prefix(b"dnl").unwrap_or(after).trim_ascii_start().first(), Some(b')' | b','))
}
