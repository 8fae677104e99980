//! The result of a run: a report, or an error that holds one.

use std::fmt;
use std::path::PathBuf;

use crate::analysis::Finding;
use crate::analysis::timings::MacroTime;
use crate::engine::{Diagnostic, DiagnosticKind};

/// The results of a run other than its output: the exit status, diagnostics, findings and measurements.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) status: u8,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) files_read: Vec<PathBuf>,
    pub(super) findings: Vec<Finding>,
    pub(super) timings: Vec<MacroTime>,
    pub(super) why: String,
}

impl Report {
    /// Returns the status that the `m4` command would exit with.
    pub fn status(&self) -> u8 {
        self.status
    }

    /// Returns the warnings, errors, `errprint` text and traces, in the order in which they arose.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Returns the files on disk that the run read, each once.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.files_read
    }

    /// Returns the findings of [`Run::check`](crate::Run::check), followed by the findings of the lint.
    /// Each group is sorted by file and line.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Returns the answer to [`Processor::why`](crate::Processor::why), as lines of text.
    pub fn why(&self) -> &str {
        &self.why
    }

    /// Returns the time of each macro. The list is empty unless
    /// [`Processor::timings`](crate::Processor::timings) is on.
    pub fn timings(&self) -> &[MacroTime] {
        &self.timings
    }
}

/// A run that failed. The output may have been written in part.
#[derive(Clone, Debug)]
pub struct Error(pub(super) Box<Report>);

impl Error {
    /// Returns the report of the failed run, with its status and diagnostics.
    pub fn report(&self) -> &Report {
        &self.0
    }
}

/// Writes the run's last error, or its exit status if it reported no error.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.diagnostics.iter().rfind(|diagnostic| diagnostic.kind() == DiagnosticKind::Error) {
            Some(error) => error.fmt(f),
            None => write!(f, "m4 ended with status {}", self.0.status),
        }
    }
}

impl std::error::Error for Error {}
