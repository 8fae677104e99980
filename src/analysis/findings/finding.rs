//! A finding, with everything that is needed to report it after the run has ended.

use std::fmt;
use std::ops::Range;

use crate::analysis::chain::Callers;
use crate::analysis::place::{Place, Position, Predefined};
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
/// assert_eq!((finding.end_line(), finding.end_column()), (2, 11));
/// assert_eq!(finding.profiles().collect::<Vec<_>>(), ["sysv"]);
/// assert!(finding.message().starts_with("`patsubst` is"));
/// assert!(finding.help().contains("translit"));
/// # Ok::<(), polym4::Error>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command shows some of the fields"))]
pub struct Finding {
    pub(crate) rule: &'static str,
    pub(crate) is_note: bool,
    /// Whether the run reached the place, or `None` for a finding of the lint.
    pub(crate) has_run: Option<bool>,
    pub(crate) doubt: Option<Doubt>,
    /// The policy that causes the difference, or `None` for a finding of the lint.
    pub(crate) policy: Option<Policy>,
    pub(crate) message: String,
    pub(crate) help: &'static str,
    pub(crate) count: u64,
    /// Pairs of a profile's name and what that profile does here: first the profile that ran, then each
    /// affected target. A finding of the lint has none.
    pub(crate) effects: Vec<(&'static str, &'static str)>,
    /// The names of the affected profiles whose programs have no problem at this place if they run with `-g`.
    pub(crate) passing_with_g: Vec<&'static str>,
    pub(crate) place: Place,
    /// The macro that holds the cause, if a frozen file or an option defines it. `place` is then a call.
    pub(crate) written_in: Option<Predefined>,
    pub(crate) labels: Vec<Label>,
    /// The changes that together mend the input, if the rule knows any.
    pub(crate) edits: Vec<Edit>,
    /// The mends that `--fix` tries in turn, all in the file of `place`. One of them has the same changes as `edits`.
    pub(crate) mends: Vec<Mend>,
    /// Whether the later mends are sure to change the result if an earlier one does.
    pub(crate) do_mends_escalate: bool,
    /// The calls that led to the place.
    pub(crate) callers: Callers,
}

/// A further place that a finding points at.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows labels"))]
pub struct Label {
    pub place: Place,
    pub text: &'static str,
}

/// A change to a file: `replacement` takes the place of the text at `place`.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command shows edits"))]
pub struct Edit {
    pub place: Place,
    pub replacement: Vec<u8>,
}

/// An [`Edit`] without its line and column: `replacement` takes the place of the bytes at `range`.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub range: Range<usize>,
    pub replacement: Vec<u8>,
}

impl Change {
    pub fn new(range: Range<usize>, replacement: Vec<u8>) -> Change {
        Change { range, replacement }
    }
}

/// Changes to one file, in order, that together are meant to end a finding and leave the output as it is.
pub type Mend = Vec<Change>;

/// A point on which a target differs, and which often makes no difference to what a run prints.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    /// The target lacks the builtin that has this name.
    Missing(&'static str),
    Policy(Policy),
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

    /// Returns `false` for a note of a check on code that did not run, such as the body of a macro that was never
    /// called.
    ///
    /// ```
    /// use polym4::{Processor, Profile};
    ///
    /// let m4 = Processor::new(Profile::GNU);
    /// let report = m4.run().input("input", &b"define(`tenth', `$10')"[..]).check(&[Profile::SYSV])?;
    /// let finding = &report.findings()[0];
    /// assert_eq!((finding.has_run(), finding.is_note(), finding.count()), (false, true, 0));
    /// # Ok::<(), polym4::Error>(())
    /// ```
    pub fn has_run(&self) -> bool {
        self.has_run != Some(false)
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
        &self.place.file
    }

    /// Returns the line number, counted from 1. It is 0 for a finding about an option.
    pub fn line(&self) -> u32 {
        self.place.start.line
    }

    /// Returns the column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.place.start.column
    }

    /// Returns the line on which the finding's range ends.
    pub fn end_line(&self) -> u32 {
        self.place.end.line
    }

    /// Returns the column just after the last character of the finding's range. The range is empty if the
    /// finding is about a whole line or an option.
    pub fn end_column(&self) -> usize {
        self.place.end.column
    }

    /// Returns how many times the run met the problem at this place.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Returns the names of the profiles that the finding affects.
    pub fn profiles(&self) -> impl Iterator<Item = &str> {
        self.effects.iter().skip(1).map(|&(profile, _)| profile)
    }

    /// Returns what a report says of the dialects, as pairs of a profile's name and a phrase.
    #[cfg(any(feature = "cli", feature = "playground"))]
    pub(crate) fn dialect_lines(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let cures = self.passing_with_g.iter().map(|&profile| (profile, "passes with `-g`"));
        self.effects.iter().copied().chain(cures)
    }

    /// Removes the targets for which `is_spared` is true. If that is all of them, they stay, and the finding becomes a
    /// note.
    pub(crate) fn spare(&mut self, is_spared: impl Fn(&str) -> bool) {
        if self.profiles().all(&is_spared) {
            self.is_note = true;
            self.message += ", but that changes nothing in what this input prints";
            self.passing_with_g.clear();
        } else {
            let targets = self.effects.split_off(1);
            self.effects.extend(targets.into_iter().filter(|(name, _)| !is_spared(name)));
            self.passing_with_g.retain(|name| !is_spared(name));
        }
    }

    /// Returns the severity that a report shows: `"note"` or `"warning"`.
    pub(crate) fn level(&self) -> &'static str {
        if self.is_note { "note" } else { "warning" }
    }

    /// Returns the message, followed by where the cause is if that is not at the place, and by the count if that is
    /// more than 1.
    pub(crate) fn title(&self) -> String {
        let remarks = [
            self.written_in.as_ref().map(|predefined| format!("in {}", predefined.describe('`'))),
            self.place.original_line().map(|original| format!("this line was {original}")),
            (self.count > 1).then(|| format!("{} times", self.count)),
            (!self.has_run()).then(|| "did not run".to_owned()),
        ];
        remarks
            .into_iter()
            .flatten()
            .fold(self.message.clone(), |title, remark| format!("{title} ({remark})"))
    }

    /// Returns the places that the finding shows.
    pub(super) fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        let (labels, edits) = (
            self.labels.iter_mut().map(|label| &mut label.place),
            self.edits.iter_mut().map(|edit| &mut edit.place),
        );
        [&mut self.place]
            .into_iter()
            .chain(labels)
            .chain(edits)
            .chain(self.callers.shown.iter_mut().map(|caller| &mut caller.place))
    }

    /// Returns the key by which findings are sorted: files in the order in which they were read, and then lines.
    pub(crate) fn order(&self) -> (u32, Position) {
        (self.place.file_number, self.place.start)
    }
}

/// Formats the finding on one line, as `--message-format=short` does.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, line, column) = (printable(self.file()), self.line(), self.column());
        write!(f, "{file}:{line}:{column}: {}: {} [{}]", self.level(), self.title(), self.rule)
    }
}
