//! A run of a comparison, which the command makes apart from itself so that it can be cut short.

use std::fs::File;
use std::io::{self, Write};

use super::{system, temporary};
use crate::host::Spool;

pub enum Ending {
    Status(u8),
    #[cfg(unix)]
    Signal(i32),
    OutOfTime,
    TooMuchOutput,
}

pub struct Child {
    pub output: Spool,
    pub errors: Spool,
    pub notes: Spool,
    pub ending: Ending,
}

/// The standard input of several children in turn.
pub struct SavedInput(pub(super) File);

impl SavedInput {
    pub fn empty() -> io::Result<SavedInput> {
        File::open(system::process::NULL_DEVICE).map(SavedInput)
    }

    pub fn new(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<SavedInput> {
        let mut file = temporary::anonymous_file()?;
        fill(&mut file).map(|()| SavedInput(file))
    }
}
