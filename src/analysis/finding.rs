//! A finding, with all that a report of it needs once the run is over.

use std::fmt;

use super::callers::{Caller, file_name};
use super::position::Occurrence;
use crate::engine::View;
use crate::profile::Policy;
use crate::text::printable;

/// A place in the input that another m4 would treat differently, or that the lint takes for a mistake.
///
/// ```
/// use polym4::{Processor, Profile};
///
/// let m4 = Processor::new(Profile::GNU);
/// let report = m4.run().input("site.m4", &b"\n  patsubst(`a.b', `\\.', `_')"[..]).check(&[Profile::SYSV])?;
/// let finding = &report.findings()[0];
/// assert_eq!((finding.rule(), finding.is_note(), finding.count()), ("gnu-builtin", false, 1));
/// assert_eq!((finding.file(), finding.line(), finding.column()), (&b"site.m4"[..], 2, 3));
/// assert_eq!(finding.profiles().collect::<Vec<_>>(), ["sysv"]);
/// assert!(finding.message().starts_with("`patsubst` is"));
/// assert!(finding.help().contains("translit"));
/// # Ok::<(), polym4::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) rule: &'static str,
    pub(crate) is_note: bool,
    pub(crate) policy: Option<Policy>,
    pub(crate) message: String,
    pub(crate) help: &'static str,
    pub(crate) count: u64,
    /// What the profile that ran does, then each that the finding bears on.
    pub(crate) effects: Vec<(&'static str, &'static str)>,
    pub(crate) shown: Shown,
}

/// An occurrence as it is shown.
#[derive(Clone, Debug)]
pub struct Shown {
    pub file: Vec<u8>,
    pub line: u32,
    /// The source line, fit to print: before the token, the token, and after it.
    pub source: [String; 3],
    /// Where the token is in the line as it was written.
    #[cfg(feature = "playground")]
    pub bytes: std::ops::Range<usize>,
    /// Innermost first.
    pub callers: Vec<Caller>,
}

impl Shown {
    pub fn new(view: &View, Occurrence { position, callers, .. }: Occurrence) -> Shown {
        let line = view.sources.line(position.location);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let (before, rest) = line.split_at(position.column.min(line.len()));
        let (token, after) = rest.split_at(position.length.min(rest.len()));
        let source = [before, token, &after[..after.len().min(400)]].map(printable);
        Shown {
            file: file_name(view, position.location).to_vec(),
            line: position.location.line,
            source,
            #[cfg(feature = "playground")]
            bytes: before.len()..before.len() + token.len(),
            callers,
        }
    }
}

impl Finding {
    /// The name of its rule, which `m4 --explain` tells more about.
    pub fn rule(&self) -> &str {
        self.rule
    }

    /// Whether it is only for information. A note does not fail a check.
    pub fn is_note(&self) -> bool {
        self.is_note
    }

    /// What happened there, the first time.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to write instead.
    pub fn help(&self) -> &str {
        self.help
    }

    /// The name of the input in which it is written.
    pub fn file(&self) -> &[u8] {
        &self.shown.file
    }

    /// The line, counted from 1. It is 0 for what an option did.
    pub fn line(&self) -> u32 {
        self.shown.line
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.shown.source[0].chars().count() + 1
    }

    /// How many times the run met it.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The names of the profiles that it bears on.
    pub fn profiles(&self) -> impl Iterator<Item = &str> {
        self.effects.iter().skip(1).map(|&(profile, _)| profile)
    }

    pub(crate) fn level(&self) -> &'static str {
        if self.is_note { "note" } else { "warning" }
    }

    pub(crate) fn title(&self) -> String {
        if self.count > 1 { format!("{} ({} times)", self.message, self.count) } else { self.message.clone() }
    }
}

/// One line, as `--message-format=short` prints it.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, line, column) = (printable(self.file()), self.line(), self.column());
        write!(f, "{file}:{line}:{column}: {}: {} [{}]", self.level(), self.title(), self.rule)
    }
}
