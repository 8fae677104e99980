//! The rules for words that look like calls, but go to the output as text.
//!
//! Such words are recorded during the run. They are classified when it ends, once all macros are known.

use super::collector::{Collector, Entry, is_editable};
use crate::analysis::position::Occurrence;
use crate::analysis::rule_text::RuleText;
use crate::analysis::trail::{ReadText, Spot};
use crate::engine::{Definition, Location, Name, Outcome, Span, View};
use crate::hash::HashMap;
use crate::text::{excerpt, printable};

pub const BEFORE_DEFINITION: RuleText = RuleText {
    name: "before-definition",
    title: "A macro is called before its definition",
    reason: "m4 reads from top to bottom. A name that is not yet defined is plain text, and goes to the \
        output with its parentheses.",
    remedy: "Move the definition, or the `include` that has it, above the call. If it is not meant as a \
        call, quote the word.",
    bad: "banner(x)\n\
        define(`banner', `** $1 **')",
    good: "define(`banner', `** $1 **')banner(x)",
};

pub const GLUED_DNL: RuleText = RuleText {
    name: "glued-dnl",
    title: "`dnl` is joined to the word before it",
    reason: "Together they form one word, which is not a macro. So the `dnl` and the newline go to the \
        output.",
    remedy: "Put empty quotes before `dnl`.",
    bad: "define(`greet', `Hello, $1dnl\n\
        ')greet(world)",
    good: "define(`greet', `Hello, $1`'dnl\n\
        ')greet(world)",
};

pub const MISSPELT: RuleText = RuleText {
    name: "misspelt-macro",
    title: "A word that is not a macro, but is close to the name of one",
    reason: "A misspelt call is plain text to m4, and goes to the output as it is.",
    remedy: "Fix the name. If it is not meant as a call, quote the word.",
    bad: "define(`add_user', `useradd $1')add_usr(x)",
    good: "define(`add_user', `useradd $1')add_user(x)",
};

/// The maximum number of places at which words are recorded. Any further words are ignored.
const MAX_SIGHTINGS: usize = 20_000;

/// The words that looked like calls, but were not macros when they were read.
#[derive(Default)]
pub struct Words {
    sightings: Vec<Sighting>,
    /// The index in `sightings` for each place.
    indexes: HashMap<Spot, usize>,
}

/// A word at one place in the source, and how many times the run read it there.
struct Sighting {
    word: Vec<u8>,
    /// Whether a `(` followed the word.
    has_arguments: bool,
    occurrence: Occurrence,
    count: u64,
}

impl Words {
    /// Records a word that was just read and is not a macro, if it is written like a call in a file that
    /// the user can edit.
    pub fn record(
        &mut self,
        collector: &mut Collector,
        view: &View,
        word: &[u8],
        location: Location,
    ) -> Outcome {
        if view.writer.is_discarding() || self.sightings.len() >= MAX_SIGHTINGS {
            return Ok(());
        }
        let (token, links) = (ReadText::just_read(view, word, location), view.history.links());
        let (has_arguments, is_glued) =
            (token.after.starts_with(b"("), word.ends_with(b"dnl") && word.len() > 3);
        // The part of the word before `dnl` may come from an argument, as in `$1dnl`, so `dnl` is also
        // searched for alone.
        let end = ReadText { text: b"dnl", height: view.reader.height() + 3, ..token };
        let found = match collector.trail.spot(view, links, token) {
            Some(spot) => Some((spot, word.len())),
            None if is_glued => collector.trail.spot(view, links, end).map(|spot| (spot, 3)),
            None => None,
        };
        let Some((spot, length)) = found.filter(|(spot, _)| is_editable(view, spot.file)) else {
            return Ok(());
        };
        let position = spot.position(view, length);
        let is_alone = || view.sources.line(position.location)[..position.column].trim_ascii().is_empty();
        if !(spot.text(view)[length..].starts_with(b"(") || !has_arguments && (is_glued || is_alone())) {
            return Ok(());
        }
        let index = *self.indexes.entry(spot).or_insert(self.sightings.len());
        if index == self.sightings.len() {
            let occurrence = collector.occurrence(view, spot, length, 0)?;
            self.sightings.push(Sighting { word: word.to_vec(), has_arguments, occurrence, count: 0 });
        }
        self.sightings[index].count += 1;
        Ok(())
    }

    /// Classifies the recorded words, and returns those that are mistakes. Call this when the run has
    /// ended.
    pub fn take_mistakes(&mut self, view: &View) -> Vec<Entry> {
        let symbols = if self.sightings.is_empty() { Vec::new() } else { view.macros.defined() };
        let macros: Vec<_> = symbols.iter().map(|symbol| (symbol.name(), symbol.definition())).collect();
        let mut nearest = HashMap::default();
        let entry = |Sighting { word, has_arguments, occurrence, count }| {
            let shown = excerpt(&word);
            let (rule, message) = match view.macros.definition(Name::new(&word)) {
                Definition::Text(body) if body.origin() != Span::NOWHERE => {
                    let (file, line) =
                        (printable(view.sources.name(body.origin().file)), body.origin().first);
                    (
                        &BEFORE_DEFINITION,
                        format!("`{shown}` is called before its definition at {file}:{line}"),
                    )
                }
                definition if definition.is_defined() => return None,
                _ if word.ends_with(b"dnl") && !has_arguments => {
                    (&GLUED_DNL, format!("`{shown}` is one word, so this `dnl` is not called"))
                }
                _ => {
                    let meant =
                        (*nearest.entry(word.clone()).or_insert_with(|| nearest_macro(&word, &macros)))?;
                    (&MISSPELT, format!("there is no macro `{shown}`; did you mean `{}`?", excerpt(meant)))
                }
            };
            Some(Entry { rule, message, name: word, occurrence, count })
        };
        self.sightings.drain(..).filter_map(entry).collect()
    }
}

/// Returns the macro name that `word` is most likely a misspelling of, or `None` if no name is close
/// enough.
///
/// Text in other languages has many names that differ from a macro's name only by a digit, by case, or by a
/// prefix or a suffix. Those are not counted as misspellings.
fn nearest_macro<'m>(word: &[u8], macros: &[(&'m [u8], &Definition)]) -> Option<&'m [u8]> {
    let max_edits = match word.len() {
        0..5 => return None,
        5..12 => 1,
        _ => 2,
    };
    let is_misspelling = |name: &[u8], definition: &Definition| {
        let letters = |text: &[u8]| -> Vec<u8> {
            text.iter().filter(|byte| byte.is_ascii_alphabetic()).map(u8::to_ascii_lowercase).collect()
        };
        let is_compound = name.contains(&b'_') && word.contains(&b'_');
        name[0] == word[0]
            && letters(name) != letters(word)
            && (is_compound
                || !word.starts_with(name)
                    && !name.starts_with(word)
                    && definition.text().is_none_or(|text| text.contains(&b'$')))
    };
    let near =
        macros.iter().filter(|(name, _)| name.len() >= 5 && name.len().abs_diff(word.len()) <= max_edits);
    let candidates = near.filter_map(|&(name, definition)| {
        Some((edit_distance(word, name, max_edits)?, name)).filter(|_| is_misspelling(name, definition))
    });
    candidates.min().map(|(_, name)| name)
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
