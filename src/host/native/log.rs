//! A file that debugging output is appended to.

use std::fs::File;
use std::io::{self, IsTerminal, Write};

use super::Stream;

/// An open debug file, which is written without buffering.
pub struct Log {
    file: File,
    is_terminal: bool,
}

impl Log {
    pub(super) fn new(file: File) -> Log {
        Log { is_terminal: file.is_terminal(), file }
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Returns whether standard output goes to this same file.
    pub fn is_standard_output(&self) -> bool {
        Stream::Output.is_same_as(&self.file)
    }
}

impl Write for Log {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.file.write(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
