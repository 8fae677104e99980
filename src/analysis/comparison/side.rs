//! One finished run of a comparison: what it wrote, and how it ended.

use std::io;
use std::time::Duration;

use super::notes::Notes;
use crate::host::Spool;
use crate::profile::Profile;

/// How much one run may write before it is cut short.
pub const MOST_OUTPUT: u64 = 256 << 20;

/// One run that was made.
pub struct Side {
    pub profile: Profile,
    pub output: Spool,
    pub errors: Spool,
    pub ending: Ending,
    pub notes: Notes,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Status(u8),
    #[cfg_attr(not(unix), allow(dead_code))]
    Signal(i32),
    OutOfTime(Duration),
    TooMuchOutput,
}

impl Side {
    pub fn has_exited(&self) -> bool {
        matches!(self.ending, Ending::Status(_))
    }

    /// Whether it read all its input, without being refused or cut short.
    pub fn is_complete(&self) -> bool {
        self.has_exited() && !self.notes.is_incomplete
    }

    /// Unless `is_exact`, only output and success count.
    pub(super) fn is_same_as(&self, other: &Side, is_exact: bool) -> io::Result<bool> {
        let gist = |side: &Side| match side.ending {
            Ending::Status(status) if !is_exact => Ending::Status(status.min(1)),
            ending => ending,
        };
        Ok(gist(self) == gist(other)
            && self.output.is_same_as(&other.output)?
            && (!is_exact || self.errors.is_same_as(&other.errors)?))
    }

    /// Why it does not tell what the real program does, if it does not.
    pub(super) fn doubt(&self) -> Option<String> {
        let name = self.profile.name;
        match &self.notes.breakdown {
            Some(breakdown) => Some(format!("{name} {breakdown}")),
            None if self.has_exited() => self.notes.is_incomplete.then(|| format!("{name} could not finish")),
            None => Some(self.describe_ending()),
        }
    }

    /// How it ended, as a sentence.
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
            Ending::TooMuchOutput => {
                format!("{name} did not end within {} MiB of output, and was cut short", MOST_OUTPUT >> 20)
            }
        }
    }
}
