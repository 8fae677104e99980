//! One finished run of a comparison: what it wrote, and how it ended.

use std::io;
use std::time::Duration;

use super::notes::Notes;
use crate::host::{Expected, Spool};
use crate::profile::Profile;

/// The maximum number of bytes that one run may write before it is cut short.
pub const MAX_OUTPUT: u64 = 256 << 20;

/// One side of a comparison: the results of a run under one profile.
pub struct Side {
    pub profile: Profile,
    pub output: Spool,
    /// The text that the run wrote to standard error.
    pub errors: Spool,
    pub ending: Ending,
    pub notes: Notes,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// The run exited with this status.
    Status(u8),
    /// This signal killed the run.
    #[cfg_attr(
        not(all(unix, feature = "cli")),
        expect(dead_code, reason = "only the command forks its runs")
    )]
    Signal(i32),
    /// The run was cut short at this time limit.
    OutOfTime(Duration),
    /// The run was cut short because it wrote more than [`MAX_OUTPUT`] bytes.
    TooMuchOutput,
    /// The run was cut short because its output had departed from that of the first run.
    Departed,
}

impl Side {
    /// Returns whether the run ended with an exit status, and was not killed or cut short.
    pub fn has_exited(&self) -> bool {
        matches!(self.ending, Ending::Status(_))
    }

    /// Returns whether the run read all its input, without being refused or cut short.
    #[cfg(any(feature = "cli", feature = "playground"))]
    pub fn is_complete(&self) -> bool {
        self.has_exited() && !self.notes.is_incomplete
    }

    /// Returns this run's output for another run to be held to, unless this run was cut short.
    pub(super) fn as_expected(&self, patience: Duration) -> Option<Expected<'_>> {
        self.has_exited().then_some(Expected { output: &self.output, patience })
    }

    /// Returns whether two runs print the same output, and both succeed or both fail. If `is_exact`, they
    /// must also have the same exit status and the same standard error.
    pub(super) fn is_same_as(&self, other: &Side, is_exact: bool) -> io::Result<bool> {
        let compared_ending = |side: &Side| match side.ending {
            Ending::Status(status) if !is_exact => Ending::Status(status.min(1)),
            ending => ending,
        };
        Ok(compared_ending(self) == compared_ending(other)
            && self.output.is_same_as(&other.output)?
            && (!is_exact || self.errors.is_same_as(&other.errors)?))
    }

    /// Returns the reason why this run does not show what the real program does, or `None` if it does show
    /// that.
    pub(super) fn doubt(&self) -> Option<String> {
        let name = self.profile.name;
        match self.notes.breakdown.as_ref().or(self.notes.stop.as_ref()) {
            Some(breakdown) => Some(format!("{name} {breakdown}")),
            None if self.has_exited() => self.notes.is_incomplete.then(|| format!("{name} could not finish")),
            None if self.ending == Ending::Departed => None,
            None => Some(self.describe_ending()),
        }
    }

    /// Returns where and why the real program is sure to stop, if it is and the `other` program succeeds.
    pub(super) fn stop_beside(&self, other: &Side) -> Option<String> {
        let other_succeeds = other.ending == Ending::Status(0) && other.doubt().is_none();
        self.notes.stop.as_ref().filter(|_| other_succeeds).map(|why| format!("{} {why}", self.profile.name))
    }

    /// Returns a sentence that says how the run ended.
    pub fn describe_ending(&self) -> String {
        let name = self.profile.name;
        match self.ending {
            Ending::Status(status) => format!("{name} exited with {status}"),
            Ending::Signal(signal) => format!("{name} was killed by signal {signal}"),
            Ending::OutOfTime(limit) => {
                format!(
                    "{name} did not end within {limit:?}, and was cut short; --compare-timeout gives it longer"
                )
            }
            Ending::Departed => format!("{name} was cut short, since its output was already different"),
            Ending::TooMuchOutput => {
                format!("{name} did not end within {} MiB of output, and was cut short", MAX_OUTPUT >> 20)
            }
        }
    }
}
