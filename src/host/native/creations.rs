//! Records which files a run has created. `--makedep` does not list those files, even if the run read them.

use std::collections::HashSet;
use std::fs::File;
use std::ops::RangeInclusive;
use std::time::SystemTime;

#[cfg(feature = "cli")]
use cap_std::fs::Metadata;

use super::system::{self, Identity};
#[cfg(feature = "cli")]
use super::target::{Mode, Target};

#[derive(Default)]
pub struct Creations {
    /// The files that m4 itself created.
    own: HashSet<Identity>,
    /// The time from the start of the first shell command to the end of the last. A file that a shell
    /// command made can be recognised only by its creation time.
    commands: Option<RangeInclusive<SystemTime>>,
}

impl Creations {
    pub(super) fn add(&mut self, file: &File) {
        self.own.extend(system::identity(file));
    }

    /// Extends `commands` to the present. Call this before and after each shell command.
    pub(super) fn note_command(&mut self) {
        let first = self.commands.as_ref().map_or_else(system::birth_mark, |times| *times.start());
        self.commands = Some(first..=SystemTime::now());
    }

    /// Returns whether the file `target` was created by this run or by its shell commands.
    #[cfg(feature = "cli")]
    pub(super) fn contains(&self, target: &Target, metadata: &Metadata) -> bool {
        let is_possible = metadata.is_file() && (!self.own.is_empty() || self.commands.is_some());
        let Some(Ok(file)) = is_possible.then(|| target.open(Mode::Read)) else { return false };
        let is_created_during =
            |times: &RangeInclusive<_>| system::birth(&file).is_some_and(|time| times.contains(&time));
        system::identity(&file).is_some_and(|identity| self.own.contains(&identity))
            || self.commands.as_ref().is_some_and(is_created_during)
    }
}
