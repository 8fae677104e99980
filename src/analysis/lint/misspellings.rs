//! Finds the macro name that a word is most likely a misspelling of.
//!
//! Comparing every word with every name would take quadratic time. A slip leaves either the start or the end of a
//! name as it was, so a word is compared with its neighbours among the names in alphabetical order, and among the
//! names in the order of their endings. With few words, the neighbours are all the names.

use crate::analysis::knowledge::package_of;
use crate::engine::{Definition, Macros, Symbol};

/// About how many comparisons all the words of a run may take together.
const COMPARISONS: usize = 400_000;
const MIN_NEIGHBOURS: usize = 2;
/// Shorter words and names are too easily one edit apart.
const MIN_LENGTH: usize = 5;

pub struct Dictionary<'m> {
    by_start: Vec<&'m Symbol>,
    /// The same macros, each with the key of [`ending_key`], in the order of those keys.
    by_end: Vec<(Vec<u8>, &'m Symbol)>,
    /// How many names on each side of a word it is compared with.
    neighbours: usize,
}

impl<'m> Dictionary<'m> {
    /// Returns a dictionary of the defined macros, in which `words` words are going to be looked up.
    pub fn new(macros: &'m Macros, words: usize) -> Self {
        let mut by_start = macros.defined();
        by_start.retain(|symbol| symbol.name().len() >= MIN_LENGTH);
        let mut by_end: Vec<_> = by_start.iter().map(|&symbol| (ending_key(symbol.name()), symbol)).collect();
        by_end.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
        Dictionary { by_start, by_end, neighbours: (COMPARISONS / 4 / words.max(1)).max(MIN_NEIGHBOURS) }
    }

    /// Returns the name that `word` is most likely a misspelling of, or `None` if no name is close enough.
    pub fn nearest(&self, word: &[u8]) -> Option<&'m [u8]> {
        let max_edits = match word.len() {
            0..MIN_LENGTH => return None,
            MIN_LENGTH..12 => 1,
            _ => 2,
        };
        let around = |index: usize| {
            index.saturating_sub(self.neighbours)..self.by_start.len().min(index + self.neighbours)
        };
        let key = ending_key(word);
        let same_start = &self.by_start[around(self.by_start.partition_point(|symbol| symbol.name() < word))];
        let same_end = &self.by_end[around(self.by_end.partition_point(|(other, _)| *other < key))];
        let mut best = None;
        for symbol in same_start.iter().chain(same_end.iter().map(|(_, symbol)| symbol)) {
            // Only a name that is closer than the best so far, or as close and earlier in the alphabet, can win.
            let name = symbol.name();
            let max_edits =
                best.map_or(max_edits, |(edits, best): (usize, _)| edits - usize::from(name >= best));
            if max_edits > 0
                && name[0] == word[0]
                && name.len().abs_diff(word.len()) <= max_edits
                && let Some(edits @ 1..) = edit_distance(word, name, max_edits)
                && may_be_meant(word, name, symbol.definition())
            {
                best = Some((edits, name));
            }
        }
        best.map(|(_, name)| name)
    }
}

/// Returns the first byte of a name, which a misspelling must share, and then the name from its end backward.
fn ending_key(name: &[u8]) -> Vec<u8> {
    name.iter().take(1).chain(name.iter().rev()).copied().collect()
}

/// Whether the writer of `word` may have meant the macro `name`, if the two are close. Text in other languages has
/// many names that differ from a macro's name only by a digit, by case, or by a prefix or a suffix.
fn may_be_meant(word: &[u8], name: &[u8], definition: &Definition) -> bool {
    fn letters(text: &[u8]) -> impl Iterator<Item = u8> {
        text.iter().filter(|byte| byte.is_ascii_alphabetic()).map(u8::to_ascii_lowercase)
    }
    let is_compound = name.contains(&b'_') && word.contains(&b'_');
    // `AX_CHECK_ZLIB` is a macro of another package, and not a slip for `AC_CHECK_LIB`.
    let is_of_other_package = package_of(word).zip(package_of(name)).is_some_and(|(one, other)| one != other)
        && word[2..] != name[2..];
    !letters(name).eq(letters(word))
        && !is_of_other_package
        && (is_compound
            || !word.starts_with(name)
                && !name.starts_with(word)
                && definition.text().is_none_or(|text| text.contains(&b'$')))
}

/// Returns how many edits turn `one` into `other`, or `None` if that takes more than `max_edits`. An edit
/// inserts, deletes or replaces a byte, or swaps two neighbouring bytes.
fn edit_distance(one: &[u8], other: &[u8], max_edits: usize) -> Option<usize> {
    let same = one.iter().zip(other).take_while(|(one, other)| one == other).count();
    let (one, other) = (&one[same..], &other[same..]);
    if one.is_empty() || other.is_empty() {
        return Some(one.len() + other.len()).filter(|&rest| rest <= max_edits);
    }
    let is_swap = one.len() > 1 && other.len() > 1 && (one[0], one[1]) == (other[1], other[0]);
    let edits = [(1, 0), (0, 1), (1, 1)].into_iter().chain(is_swap.then_some((2, 2)));
    let fewer = max_edits.checked_sub(1)?;
    edits
        .filter_map(|(left, right)| edit_distance(&one[left..], &other[right..], fewer))
        .min()
        .map(|rest| rest + 1)
}
