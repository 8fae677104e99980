//! A finding, with everything that is needed to report it after the run has ended.

use std::fmt;

use super::callers::{Caller, file_name};
use super::position::Occurrence;
use crate::engine::View;
use crate::profile::Policy;
use crate::text::printable;

/// A place in the input that another m4 would treat differently, or that the lint reports as a mistake.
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
    /// The policy that causes the difference, or `None` for a finding of the lint.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
    pub(crate) policy: Option<Policy>,
    pub(crate) message: String,
    pub(crate) help: &'static str,
    pub(crate) count: u64,
    /// Pairs of a profile's name and what that profile does here: first the profile that ran, then each
    /// affected target. A finding of the lint has none.
    pub(crate) effects: Vec<(&'static str, &'static str)>,
    pub(crate) shown: Shown,
}

/// The place of a finding, with the line of source and the calls that a report shows.
#[derive(Clone, Debug)]
pub struct Shown {
    pub file: Vec<u8>,
    pub line: u32,
    /// The line of source as printable text, in three parts: before the token, the token, and after it.
    pub source: [String; 3],
    /// The range of bytes that the token has in the original line.
    #[cfg(feature = "playground")]
    pub bytes: std::ops::Range<usize>,
    /// The calls that led to the place, innermost first.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
    pub callers: Vec<Caller>,
}

impl Shown {
    /// Copies what a report needs from the run's sources, which do not outlive the run.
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
    /// Returns the name of the finding's rule. `m4 --explain=NAME` describes the rule.
    pub fn rule(&self) -> &str {
        self.rule
    }

    /// Returns whether the finding is only for information. A note does not fail a check.
    pub fn is_note(&self) -> bool {
        self.is_note
    }

    /// Returns a description of what happened the first time that the run reached this place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Returns advice on what to write instead.
    pub fn help(&self) -> &str {
        self.help
    }

    /// Returns the name of the input that contains the finding.
    pub fn file(&self) -> &[u8] {
        &self.shown.file
    }

    /// Returns the line number, counted from 1. It is 0 for a finding about an option.
    pub fn line(&self) -> u32 {
        self.shown.line
    }

    /// Returns the column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.shown.source[0].chars().count() + 1
    }

    /// Returns how many times the run met the problem at this place.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Returns the names of the profiles that the finding affects.
    pub fn profiles(&self) -> impl Iterator<Item = &str> {
        self.effects.iter().skip(1).map(|&(profile, _)| profile)
    }

    /// Returns the severity that a report shows: `"note"` or `"warning"`.
    pub(crate) fn level(&self) -> &'static str {
        if self.is_note { "note" } else { "warning" }
    }

    /// Returns the message, followed by the count if that is more than 1.
    pub(crate) fn title(&self) -> String {
        if self.count > 1 { format!("{} ({} times)", self.message, self.count) } else { self.message.clone() }
    }
}

/// Formats the finding on one line, as `--message-format=short` does.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, line, column) = (printable(self.file()), self.line(), self.column());
        write!(f, "{file}:{line}:{column}: {}: {} [{}]", self.level(), self.title(), self.rule)
    }
}
