//! Guesses which opening quote is never closed, in a string that runs to the end of its file.
//!
//! A stray opening quote takes the closing quote of the string around it. That string then takes the
//! closing quote of the next one, and so on outward. Each pair of quotes is given a cost, which is higher
//! the less it looks like an intended pair. The best guess is the quote whose removal leaves the lowest
//! total cost.

use crate::text::{contains, continues_word};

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

/// An opening quote, and the closing quote that m4 matches with it, if there is one.
struct Pair {
    open: Quote,
    close: Option<Quote>,
    /// The index of the pair that encloses this one.
    outer: Option<usize>,
}

/// Guesses the stray quote in `text`, where the unclosed string opens at the offset `start`. Returns the offsets of
/// the likely stray quotes, with the most likely first, and no two on the same line. There are none if that string
/// is closed as it is written.
pub fn guess(text: &[u8], start: usize, quotes: [&[u8]; 2]) -> Vec<usize> {
    let mut pairs = pair_up(text, start, quotes);
    if pairs.first().is_none_or(|pair| pair.open.offset != start || pair.close.is_some()) {
        return Vec::new();
    }
    // For each pair, the change in cost if its closing quote goes to the enclosing pair, and so on outward.
    let mut shifts = vec![0; pairs.len()];
    for index in 0..pairs.len() {
        if let Pair { close, outer: Some(outer), .. } = pairs[index] {
            let Pair { open, close: old_close, .. } = pairs[outer];
            shifts[index] = shifts[outer] + pair_cost(open, close) - pair_cost(open, old_close);
        }
    }
    let total =
        |index: usize, pair: &Pair| shifts[index] - pair_cost(pair.open, pair.close) + stray_cost(pair.open);
    let mut ranked: Vec<_> =
        pairs.drain(..).enumerate().map(|(index, pair)| (total(index, &pair), pair.open)).collect();
    ranked.sort_by_key(|&(total, _)| total);
    let mut lines = crate::hash::HashSet::default();
    ranked.iter().filter(|(_, open)| lines.insert(open.line)).take(8).map(|(_, open)| open.offset).collect()
}

/// Returns the cost of treating an opening quote as the stray one. A quote that starts an argument is
/// usually intended.
fn stray_cost(open: Quote) -> i64 {
    if open.is_at_argument { 2 } else { 0 }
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

/// Matches the quotes from the offset `first` on, as m4 would. Returns the pairs in the order in which they
/// open.
fn pair_up(text: &[u8], first: usize, [open, close]: [&[u8]; 2]) -> Vec<Pair> {
    const MAX_PAIRS: usize = 200_000;
    // The offset at which the current line starts.
    let mut start =
        memchr::memrchr(b'\n', text.get(..first).unwrap_or(text)).map_or(0, |newline| newline + 1);
    let (mut pairs, mut innermost) = (Vec::<Pair>::new(), None::<usize>);
    let (mut parentheses, mut definitions) = (0, 0);
    for (number, line) in text[start..].split_inclusive(|&byte| byte == b'\n').enumerate() {
        definitions += usize::from(starts_definition(line));
        let blanks = line.len() - line.trim_ascii_start().len();
        let indent = line[..blanks].iter().map(|&byte| if byte == b'\t' { 8 } else { 1 }).sum();
        let (length, mut at) = (line.trim_ascii_end().len(), first.saturating_sub(start));
        while at < line.len() && pairs.len() < MAX_PAIRS {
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

/// Returns whether a line starts with a call such as `define(` or `AC_DEFUN(`. Such a line is seldom meant
/// to be inside a string.
fn starts_definition(line: &[u8]) -> bool {
    let name = &line[..line.iter().take_while(|&&byte| continues_word(byte)).count()];
    line[name.len()..].starts_with(b"(")
        && [&b"define"[..], b"defun", b"DEFUN"].iter().any(|part| contains(name, part))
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
fn ends_argument(after: &[u8], close: &[u8]) -> bool {
    let mut after = &after[..after.len().min(MAX_DISTANCE)];
    while let Some(rest) = after.strip_prefix(close) {
        after = rest;
    }
    matches!(after.strip_prefix(b"dnl").unwrap_or(after).trim_ascii_start().first(), Some(b')' | b','))
}
