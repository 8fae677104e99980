//! Guesses which quote is the mistake, where a string is never closed or a closing quote closes nothing.
//!
//! A stray opening quote takes the closing quote of the string around it. That string then takes the
//! closing quote of the next one, and so on outward. Each pair of quotes is given a cost, which is higher
//! the less it looks like an intended pair. The best guess is the quote whose removal leaves the lowest
//! total cost. A closing quote that comes too early has the same effect in reverse.

use std::slice;

use super::node::Node;
use super::pairs::{Pair, add_pairs};
use crate::hash::{HashMap, HashSet};
use crate::text::continues_word;

/// Says whether a call of the macro with some name defines another macro. A line that starts with such a call is
/// seldom meant to be inside a string.
pub type Defines = fn(&[u8]) -> bool;

/// An opening or a closing quote, with facts about the text around it.
#[derive(Clone, Copy)]
struct Quote {
    offset: usize,
    /// The quote's line, counted from the line on which the search starts.
    line: usize,
    /// The indentation of the quote's line, in columns.
    indent: usize,
    is_first_on_line: bool,
    is_last_on_line: bool,
    /// Whether the quote starts an argument (for an opening quote) or ends one (for a closing quote).
    is_at_argument: bool,
    /// Whether the bytes on both sides of the quote are letters, digits or underscores.
    is_in_word: bool,
    /// How many parentheses are open before the quote.
    parentheses: i64,
    /// How many lines start with a definition, up to and including the quote's line.
    definitions: usize,
}

/// Guesses which opening quote in `string` is never closed, given that the string runs to the end of `text`. Returns
/// the offsets of the likely quotes, with the most likely first, and no two on the same line.
pub fn unclosed_quotes(text: &[u8], string: &Node, quotes: [&[u8]; 2], defines: Defines) -> Vec<usize> {
    let (pairs, described) = describe_pairs(text, slice::from_ref(string), quotes, None, defines);
    // For each pair, the change in cost if its closing quote goes to the enclosing pair, and so on outward.
    let (mut shifts, mut ranked) = (Vec::<i64>::new(), Vec::new());
    for pair in &pairs {
        let [open, close] = [Some(pair.open), pair.close].map(|offset| described.get(&offset?).copied());
        let shift = pair.outer.map_or(0, |outer| {
            let (outer_open, old_close) =
                (described[&pairs[outer].open], pairs[outer].close.map(|offset| described[&offset]));
            shifts[outer] + pair_cost(outer_open, close) - pair_cost(outer_open, old_close)
        });
        shifts.push(shift);
        ranked.extend(open.map(|open| (shift - pair_cost(open, close) + stray_cost(open), open)));
    }
    ranked.sort_by_key(|&(total, _)| total);
    let mut lines = HashSet::default();
    ranked.iter().filter(|(_, open)| lines.insert(open.line)).take(8).map(|(_, open)| open.offset).collect()
}

/// Guesses which closing quote in `nodes` has closed a string too early, given that the closing quote at the offset
/// `stray` closes nothing. Returns its offset, or `None` if the stray quote itself is the likeliest mistake.
pub fn early_closing_quote(
    text: &[u8],
    nodes: &[Node],
    stray: usize,
    quotes: [&[u8]; 2],
    defines: Defines,
) -> Option<usize> {
    let (pairs, described) = describe_pairs(text, nodes, quotes, Some(stray), defines);
    let stray = *described.get(&stray)?;
    // For each pair, the change in cost if it takes the closing quote of the enclosing pair, and so on outward.
    let (mut shifts, mut best) = (Vec::<i64>::new(), (stray_cost(stray), None));
    for pair in pairs.iter().take_while(|pair| pair.open < stray.offset) {
        let (open, close) = (described[&pair.open], described[&pair.close?]);
        let (outer_shift, new_close) = match pair.outer {
            Some(outer) => (shifts[outer], described[&pairs[outer].close?]),
            None => (0, stray),
        };
        shifts.push(outer_shift + pair_cost(open, Some(new_close)) - pair_cost(open, Some(close)));
        // A closing quote between two letters is most often an apostrophe.
        let total = shifts[shifts.len() - 1] + stray_cost(close) - if close.is_in_word { 4 } else { 0 };
        if total < best.0 {
            best = (total, Some(close.offset));
        }
    }
    best.1
}

/// Returns the cost of treating a quote as the stray one. A quote at the edge of an argument is usually intended.
fn stray_cost(quote: Quote) -> i64 {
    if quote.is_at_argument { 2 } else { 0 }
}

/// Returns a cost that is higher the less likely it is that two quotes were meant as a pair.
fn pair_cost(open: Quote, close: Option<Quote>) -> i64 {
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

/// Returns the pairs of quotes in `nodes`, and the facts about each of their quotes and about the closing quote at
/// `stray`, by the offset of the quote.
fn describe_pairs(
    text: &[u8],
    nodes: &[Node],
    quotes @ [open, close]: [&[u8]; 2],
    stray: Option<usize>,
    defines: Defines,
) -> (Vec<Pair>, HashMap<usize, Quote>) {
    let mut pairs = Vec::new();
    nodes.iter().for_each(|node| add_pairs(text, node, quotes, &mut pairs));
    let closing = pairs.iter().filter_map(|pair| pair.close).chain(stray).map(|offset| (offset, true));
    let mut offsets: Vec<_> = pairs.iter().map(|pair| (pair.open, false)).chain(closing).collect();
    offsets.sort_unstable();
    // Only so much of a line is read around the quotes, so that many stray quotes on one line take linear time.
    const MARGIN: usize = 256;
    let [first, last] = [offsets.first(), offsets.last()].map(|quote| quote.map_or(0, |&(offset, _)| offset));
    let window = first.saturating_sub(MARGIN)..text.len().min(last + MARGIN);
    let (mut described, mut offsets) = (HashMap::default(), offsets.into_iter().peekable());
    let mut start =
        window.start + memchr::memrchr(b'\n', &text[window.start..first]).map_or(0, |newline| newline + 1);
    let (mut parentheses, mut counted, mut definitions) = (0, start, 0);
    for (number, line) in text[start..window.end].split_inclusive(|&byte| byte == b'\n').enumerate() {
        if offsets.peek().is_none() {
            break;
        }
        definitions += usize::from(starts_definition(line, defines));
        let (blanks, length) = (line.len() - line.trim_ascii_start().len(), line.trim_ascii_end().len());
        let indent = line[..blanks].iter().map(|&byte| if byte == b'\t' { 8 } else { 1 }).sum();
        while let Some((offset, is_closing)) = offsets.next_if(|&(offset, _)| offset < start + line.len()) {
            let passed = &text[std::mem::replace(&mut counted, offset)..offset];
            parentheses +=
                passed.iter().map(|&byte| i64::from(byte == b'(') - i64::from(byte == b')')).sum::<i64>();
            let end = offset + if is_closing { close.len() } else { open.len() };
            let (before, after) = (&text[..offset], &text[end..]);
            let quote = Quote {
                offset,
                line: number,
                indent,
                is_first_on_line: offset == start + blanks,
                is_last_on_line: end >= start + length || after.starts_with(b"dnl"),
                is_at_argument: if is_closing {
                    ends_argument(after, close)
                } else {
                    starts_argument(before, open)
                },
                is_in_word: [before.last(), after.first()]
                    .iter()
                    .all(|byte| byte.is_some_and(|&byte| continues_word(byte))),
                parentheses,
                definitions,
            };
            described.insert(offset, quote);
        }
        start += line.len();
    }
    (pairs, described)
}

fn starts_definition(line: &[u8], defines: Defines) -> bool {
    let name = &line[..line.iter().take_while(|&&byte| continues_word(byte)).count()];
    line[name.len()..].starts_with(b"(") && defines(name)
}

/// How many bytes beside a quote are searched for the start or the end of an argument.
const MAX_DISTANCE: usize = 200;

/// Returns whether the text `before` a quote ends in `(` or `,`, apart from white space, a `dnl` and more
/// opening quotes.
fn starts_argument(before: &[u8], open: &[u8]) -> bool {
    let mut before = &before[before.len().saturating_sub(MAX_DISTANCE)..];
    while let Some(rest) = before.strip_suffix(open) {
        before = rest;
    }
    let before = before.trim_ascii_end();
    matches!(before.strip_suffix(b"dnl").map_or(before, <[u8]>::trim_ascii_end).last(), Some(b'(' | b','))
}

/// Returns whether the text `after` a quote starts with `)` or `,`, apart from more closing quotes, a `dnl`
/// and white space.
pub fn ends_argument(after: &[u8], close: &[u8]) -> bool {
    let mut after = &after[..after.len().min(MAX_DISTANCE)];
    while let Some(rest) = after.strip_prefix(close).filter(|_| !close.is_empty()) {
        after = rest;
    }
    matches!(after.strip_prefix(b"dnl").unwrap_or(after).trim_ascii_start().first(), Some(b')' | b','))
}
