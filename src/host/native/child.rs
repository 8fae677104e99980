//! The input and results of one run of `--compare`. On Unix each run is a child process, so that it can be
//! stopped.

use std::fs::File;
use std::io::{self, Write};
use std::time::Duration;

use super::{system, temporary};
use crate::host::{Expected, Spool};

/// How a run of a comparison ended.
pub enum Ending {
    Status(u8),
    #[cfg(unix)]
    Signal(i32),
    OutOfTime,
    TooMuchOutput,
    /// The run was stopped after its output had departed from the expected output.
    Departed,
}

/// The conditions on which a run of a comparison is stopped.
#[derive(Clone, Copy)]
pub struct Bounds<'b> {
    pub time: Duration,
    /// The most that the run may write to one stream.
    pub max_bytes: u64,
    pub expected: Option<Expected<'b>>,
}

/// The results of one run of a comparison.
pub struct Child {
    pub output: Spool,
    pub errors: Spool,
    /// The text that the run wrote for the comparison itself, such as which policies it asked.
    pub notes: Spool,
    pub ending: Ending,
}

/// A copy of standard input, which each run of a comparison reads from the start.
pub struct SavedInput(pub(super) File);

impl SavedInput {
    pub fn empty() -> io::Result<SavedInput> {
        File::open(system::process::NULL_DEVICE).map(SavedInput)
    }

    /// Saves the text that `fill` writes in a temporary file.
    pub fn new(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<SavedInput> {
        let mut file = temporary::anonymous_file()?;
        fill(&mut file).map(|()| SavedInput(file))
    }
}
