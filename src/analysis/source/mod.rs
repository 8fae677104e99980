//! The helpers with which `--lint` and `--check` both read the user's files after a run, beside a record of that run.

mod offsets;
mod user_files;

pub use offsets::{OffsetMap, OffsetSet};
pub use user_files::UserFiles;

use super::knowledge::{Role, has_role};
use crate::engine::{Charge, Link, Name, Outcome, Syntax, View};
use crate::written::{Delimiters, Meaning};

/// A copy of the delimiters that were in force at some moment.
#[derive(Clone)]
pub struct SavedDelimiters([Box<[u8]>; 4]);

impl SavedDelimiters {
    pub fn new(Delimiters { quotes: [open, close], comments: [comment, comment_end] }: Delimiters) -> Self {
        SavedDelimiters([open, close, comment, comment_end].map(Box::from))
    }

    /// Returns a copy of the delimiters that are in force, and adds its size to `charge`.
    pub fn of(syntax: &Syntax, charge: &Charge) -> Outcome<SavedDelimiters> {
        let copy = SavedDelimiters::new(delimiters_of(syntax));
        charge.add(copy.size()).map(|()| copy)
    }

    /// Returns about how many bytes the copy has allocated.
    pub fn size(&self) -> usize {
        self.0.iter().map(|delimiter| delimiter.len() + 16).sum()
    }

    pub fn get(&self) -> Delimiters<'_> {
        let [open, close, comment, comment_end] = &self.0;
        Delimiters { quotes: [open, close], comments: [comment, comment_end] }
    }
}

pub fn delimiters_of(syntax: &Syntax) -> Delimiters<'_> {
    Delimiters { quotes: syntax.quotes().both(), comments: syntax.comments().both() }
}

/// Returns what `word` means to the parser. It is a macro if it is one now, or if `is_known_macro` says so.
pub fn meaning(view: &View, word: &[u8], is_known_macro: impl FnOnce() -> bool) -> Meaning {
    let definition = view.macros.definition(Name::new(word));
    // A macro may be a shorter name for `dnl`. The table is asked last, because this runs for each word.
    let discards_line =
        |text: &[u8]| text.ends_with(b"dnl") && has_role(text.trim_ascii_start(), Role::DiscardsLine);
    if !(definition.is_defined() || is_known_macro()) {
        Meaning::Text
    } else if discards_line(word) || definition.text().is_some_and(discards_line) {
        Meaning::DiscardsLine
    } else {
        Meaning::Macro
    }
}

/// Whether `link`, the innermost call, was read straight from a file, outside any other call in that file.
#[inline]
pub fn is_at_top_level(view: &View, link: &Link) -> bool {
    view.history.links().iter().nth_back(1).is_none_or(|outer| outer.files < link.files)
}
