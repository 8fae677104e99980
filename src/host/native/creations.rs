//! Which files a run has created. Its output does not depend on those, even if it read them.

use std::collections::HashSet;
use std::fs::File;
use std::ops::RangeInclusive;
use std::time::SystemTime;

use cap_std::fs::Metadata;

use super::system::{self, Identity};
use super::target::{Mode, Target};

#[derive(Default)]
pub struct Creations {
    own: HashSet<Identity>,
    /// From the start of the first shell command to the end of the last. What a command creates can
    /// be told only by its time of birth.
    commands: Option<RangeInclusive<SystemTime>>,
}

impl Creations {
    pub(super) fn add(&mut self, file: &File) {
        self.own.extend(system::identity(file));
    }

    /// To be called before and after each shell command.
    pub(super) fn note_command(&mut self) {
        let first = self.commands.as_ref().map_or_else(system::birth_mark, |times| *times.start());
        self.commands = Some(first..=SystemTime::now());
    }

    pub(super) fn include(&self, target: &Target, metadata: &Metadata) -> bool {
        let is_possible = metadata.is_file() && (!self.own.is_empty() || self.commands.is_some());
        let Some(Ok(file)) = is_possible.then(|| target.open(Mode::Read)) else { return false };
        let is_born_in =
            |times: &RangeInclusive<_>| system::birth(&file).is_some_and(|it| times.contains(&it));
        system::identity(&file).is_some_and(|it| self.own.contains(&it))
            || self.commands.as_ref().is_some_and(is_born_in)
    }
}
