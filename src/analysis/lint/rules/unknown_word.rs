//! The rules for words that look like calls, but go to the output as text.
//!
//! Such words are recorded during the run. They are classified when it ends, once all macros are known.

use crate::analysis::findings::{At, Collector, Description, Occurrence, Rule};
use crate::analysis::lint::misspellings::Dictionary;
use crate::analysis::lint::mistakes::is_editable;
use crate::analysis::place::Place;
use crate::engine::{
    Charge, Definition, Location, Name, Origin, Outcome, Passage, Site, Span, View, size_in_table,
};
use crate::hash::{HashMap, HashSet};
use crate::text::excerpt;

pub const BEFORE_DEFINITION: Rule = Rule {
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

pub const GLUED_DNL: Rule = Rule {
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

pub const MISSPELT: Rule = Rule {
    name: "misspelt-macro",
    title: "A word that is not a macro, but is close to the name of one",
    reason: "A misspelt call is plain text to m4, and goes to the output as it is.",
    remedy: "Fix the name. If it is not meant as a call, quote the word.",
    bad: "define(`add_user', `useradd $1')add_usr(x)",
    good: "define(`add_user', `useradd $1')add_user(x)",
};

const DNL: &[u8] = b"dnl";

/// The words that looked like calls, but were not macros when they were read.
#[derive(Default)]
pub struct Words {
    sightings: Vec<Sighting>,
    /// The index in `sightings` for each place.
    indexes: HashMap<Origin, usize>,
}

/// A word at one place in the source, and how many times the run read it there.
struct Sighting {
    word: Vec<u8>,
    /// Whether a `(` followed the word.
    has_arguments: bool,
    /// The empty string in the quotes that were in force, if there were any and the word may need them.
    empty_quotes: Option<Vec<u8>>,
    occurrence: Occurrence,
    count: u64,
    _charge: Charge,
}

impl Words {
    /// Records a word that was just read and is not a macro, if it is written like a call in a file that
    /// the user can edit. `next` is the byte after the word.
    pub fn record(
        &mut self,
        collector: &mut Collector,
        view: &View,
        (word, next): (&Passage, Option<u8>),
        location: Location,
    ) -> Outcome {
        /// At most one word is recorded for each 8 KiB of the memory limit, so that a long text in another language
        /// is not refused.
        const LIMIT_PER_WORD: usize = 8 << 10;
        let has_arguments = next == Some(b'(');
        let Some(span) = span_of_seeming_call(view, word, has_arguments) else { return Ok(()) };
        if let Some(&index) = self.indexes.get(&span.start) {
            self.sightings[index].count += 1;
        } else if self.sightings.len() <= view.budget.limit() / LIMIT_PER_WORD
            && is_editable(view, span.start)
        {
            let size = size_in_table::<(Sighting, Origin, usize)>() + word.range.len() + 64;
            let quotes = view.syntax.quotes();
            self.indexes.insert(span.start, self.sightings.len());
            self.sightings.push(Sighting {
                word: word.text().to_vec(),
                has_arguments,
                empty_quotes: (!has_arguments && !quotes.open.is_empty()).then(|| quotes.both().concat()),
                occurrence: collector.occurrence(view, Site::text(location, span))?,
                count: 1,
                _charge: view.budget.charge(size)?,
            });
        }
        Ok(())
    }

    /// Reports the recorded words that are mistakes. Call this when the run has ended.
    pub fn report_mistakes(&mut self, collector: &mut Collector, view: &View) -> Outcome {
        if self.sightings.is_empty() {
            return Ok(());
        }
        let words: HashSet<_> = self.sightings.iter().map(|sighting| &sighting.word[..]).collect();
        let dictionary = Dictionary::new(view.macros, words.len());
        let nearest: HashMap<_, _> =
            words.into_iter().filter_map(|word| Some((word, dictionary.nearest(word)?))).collect();
        for sighting @ Sighting { word, occurrence, count, .. } in &self.sightings {
            if let Some((rule, description)) = sighting.mistake(view, nearest.get(&word[..]).copied())
                && let Some(entry) =
                    collector.entry(view, (rule, At::Earlier(occurrence)), &|| vec![word.clone()], || {
                        description
                    })?
            {
                collector.count(entry, *count);
            }
        }
        Ok(())
    }
}

/// Returns where a word is written, if it looks like a call there too. The part of a word before `dnl` may come
/// from an argument, as in `$1dnl`, and then this is the span of the `dnl` alone.
fn span_of_seeming_call(view: &View, word: &Passage, has_arguments: bool) -> Option<Span> {
    let (text, last) = (word.text(), word.spans().next_back()?);
    let is_glued = !has_arguments && text.len() > DNL.len() && text.ends_with(DNL);
    let span = match last.length {
        length if length == text.len() => last,
        length if is_glued && length >= DNL.len() => last.start.after(length - DNL.len()).span(DNL.len()),
        _ => return None,
    };
    let after = view.sources.text_from(span.start).strip_prefix(&text[text.len() - span.length..])?;
    let before = &view.sources.file(span.start.source)?.text()[..span.start.offset as usize];
    let is_first_on_line =
        || before.iter().rfind(|byte| !b" \t".contains(byte)).is_none_or(|&byte| byte == b'\n');
    // A pattern for file names, such as `/run/swift(/.*)?`, has plain words before a parenthesis.
    let is_in_path = before.ends_with(b"/") && !text.contains(&b'_');
    (after.starts_with(b"(") && !is_in_path || !has_arguments && (is_glued || is_first_on_line()))
        .then_some(span)
}

impl Sighting {
    /// Returns the mistake that this word is, if it is one. `nearest` is the macro that it may be a misspelling of.
    fn mistake(&self, view: &View, nearest: Option<&[u8]>) -> Option<(&'static Rule, Description)> {
        let (word, span) = (|| excerpt(&self.word), self.occurrence.visit.written);
        match view.macros.definition(Name::new(&self.word)) {
            Definition::Text(body) => {
                let definition = body.defined_at().span(self.word.len());
                let place = Place::of(view.sources, definition)?.file_and_line();
                let message = format!("`{}` is called before its definition at {place}", word());
                Some((
                    &BEFORE_DEFINITION,
                    Description { labels: vec![(definition, "defined here")], ..message.into() },
                ))
            }
            definition if definition.is_defined() => None,
            _ if self.word.ends_with(DNL) && !self.has_arguments => {
                let message = format!("`{}` is one word, so this `dnl` is not called", word());
                let before_dnl = span.start.after(span.length - DNL.len()).span(0);
                Some((
                    &GLUED_DNL,
                    Description {
                        edits: self.empty_quotes.iter().map(|quotes| (before_dnl, quotes.clone())).collect(),
                        ..message.into()
                    },
                ))
            }
            _ => {
                let meant = nearest?;
                let message = format!("there is no macro `{}`; did you mean `{}`?", word(), excerpt(meant));
                Some((&MISSPELT, Description { edits: vec![(span, meant.to_vec())], ..message.into() }))
            }
        }
    }
}
