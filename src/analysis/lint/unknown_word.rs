//! Words that look like calls and go to the output as text. They are judged once all macros are known.

use crate::hash::HashMap;

use super::collector::{Collector, Entry, is_editable};
use crate::analysis::position::Occurrence;
use crate::analysis::rule_text::RuleText;
use crate::analysis::trail::{Spot, Token};
use crate::engine::{Definition, Location, Name, Outcome, Span, View};
use crate::text::{excerpt, printable};

pub const BEFORE_DEFINITION: RuleText = RuleText {
    name: "before-definition",
    title: "A macro is called before its definition",
    reason: "m4 reads from top to bottom. A name that is not yet defined is plain text, and goes to the \
        output with its parentheses.",
    remedy: "Move the definition, or the `include` that has it, above the call. If it is not meant as a call, \
        quote the word.",
    bad: "banner(x)\n\
        define(`banner', `** $1 **')",
    good: "define(`banner', `** $1 **')banner(x)",
};

pub const GLUED_DNL: RuleText = RuleText {
    name: "glued-dnl",
    title: "`dnl` is joined to the word before it",
    reason: "Together they are one word, which is no macro. So the `dnl` and the newline go to the output.",
    remedy: "Put empty quotes before `dnl`.",
    bad: "define(`greet', `Hello, $1dnl\n\
        ')greet(world)",
    good: "define(`greet', `Hello, $1`'dnl\n\
        ')greet(world)",
};

pub const MISSPELT: RuleText = RuleText {
    name: "misspelt-macro",
    title: "A word is no macro, but is nearly the name of one",
    reason: "A misspelt call is plain text to m4, and goes to the output as it is.",
    remedy: "Mend the name. If it is not meant as a call, quote the word.",
    bad: "define(`add_user', `useradd $1')add_usr(x)",
    good: "define(`add_user', `useradd $1')add_user(x)",
};

/// Beyond this many, words go unjudged.
const MOST: usize = 20_000;

#[derive(Default)]
pub struct Words {
    sightings: Vec<Sighting>,
    numbers: HashMap<Spot, usize>,
}

struct Sighting {
    word: Vec<u8>,
    has_arguments: bool,
    occurrence: Occurrence,
    count: u64,
}

impl Words {
    pub fn record(
        &mut self,
        collector: &mut Collector,
        view: &View,
        word: &[u8],
        location: Location,
    ) -> Outcome {
        if view.output.is_discarding() || self.sightings.len() >= MOST {
            return Ok(());
        }
        let (token, links) = (Token::just_read(view, word, location), view.history.links());
        let (has_arguments, is_glued) =
            (token.after.starts_with(b"("), word.ends_with(b"dnl") && word.len() > 3);
        // The first part of a glued word may come from elsewhere, as in `$1dnl`.
        let end = Token { text: b"dnl", height: view.input.height() + 3, ..token };
        let found = collector.trail.spot(view, links, token).map(|spot| (spot, word.len()));
        let found = found.or_else(|| {
            is_glued.then(|| collector.trail.spot(view, links, end)).flatten().map(|spot| (spot, 3))
        });
        let Some((spot, length)) = found.filter(|(spot, _)| is_editable(view, spot.file)) else {
            return Ok(());
        };
        let position = spot.position(view, length);
        let is_alone = || view.sources.line(position.location)[..position.column].trim_ascii().is_empty();
        if !(spot.text(view)[length..].starts_with(b"(") || !has_arguments && (is_glued || is_alone())) {
            return Ok(());
        }
        let number = *self.numbers.entry(spot).or_insert(self.sightings.len());
        if number == self.sightings.len() {
            let occurrence = collector.occurrence(view, spot, length, 0)?;
            self.sightings.push(Sighting { word: word.to_vec(), has_arguments, occurrence, count: 0 });
        }
        self.sightings[number].count += 1;
        Ok(())
    }

    pub fn judge(&mut self, view: &View) -> Vec<Entry> {
        let symbols = if self.sightings.is_empty() { Vec::new() } else { view.symbols.defined() };
        let macros: Vec<_> = symbols.iter().map(|symbol| (symbol.name(), &symbol.definition)).collect();
        let mut nearest = HashMap::default();
        let entry = |Sighting { word, has_arguments, occurrence, count }| {
            let shown = excerpt(&word);
            let (rule, message) = match view.symbols.definition(Name::new(&word)) {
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

/// The macro that a word is most likely a slip for. Text in other languages is full of names that
/// differ from a macro's by a digit, by case or by an affix, and those are no slips.
fn nearest_macro<'m>(word: &[u8], macros: &[(&'m [u8], &Definition)]) -> Option<&'m [u8]> {
    let most = match word.len() {
        0..5 => return None,
        5..12 => 1,
        _ => 2,
    };
    let is_slip = |name: &[u8], definition: &Definition| {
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
    let near = macros.iter().filter(|(name, _)| name.len() >= 5 && name.len().abs_diff(word.len()) <= most);
    let slips = near.filter_map(|&(name, definition)| {
        Some((distance(word, name, most)?, name)).filter(|_| is_slip(name, definition))
    });
    slips.min().map(|(_, name)| name)
}

/// How many bytes must be added, dropped, changed or swapped with the next, if that is at most `most`.
fn distance(one: &[u8], other: &[u8], most: usize) -> Option<usize> {
    let same = one.iter().zip(other).take_while(|(one, other)| one == other).count();
    let (one, other) = (&one[same..], &other[same..]);
    if one.is_empty() || other.is_empty() {
        return Some(one.len() + other.len()).filter(|&rest| rest <= most);
    }
    let is_swap = one.len() > 1 && other.len() > 1 && (one[0], one[1]) == (other[1], other[0]);
    let edits = [(1, 0), (0, 1), (1, 1)].into_iter().chain(is_swap.then_some((2, 2)));
    let fewer = most.checked_sub(1)?;
    edits
        .filter_map(|(left, right)| distance(&one[left..], &other[right..], fewer))
        .min()
        .map(|rest| rest + 1)
}
