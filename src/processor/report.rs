//! How a run ended.

use std::fmt;
use std::path::PathBuf;

use crate::analysis::Finding;
use crate::analysis::timings::MacroTime;
use crate::engine::{Diagnostic, DiagnosticKind};

/// What a run had to say, beside its output.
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
    /// The status that the `m4` command would exit with.
    pub fn status(&self) -> u8 {
        self.status
    }

    /// Warnings, errors, `errprint` text and traces, in the order in which they arose.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The files on disk that the input read, each once.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.files_read
    }

    /// What [`Run::check`](crate::Run::check) found, and then the lint, each in the order of files and lines.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The answer to [`Processor::why`](crate::Processor::why), as lines of text.
    pub fn why(&self) -> &str {
        &self.why
    }

    /// The time of each macro, if [`Processor::timings`](crate::Processor::timings) asked for it.
    pub fn timings(&self) -> &[MacroTime] {
        &self.timings
    }
}

/// A run that failed. The output may have been written in part.
#[derive(Clone, Debug)]
pub struct Error(pub(super) Box<Report>);

impl Error {
    /// The status and the diagnostics.
    pub fn report(&self) -> &Report {
        &self.0
    }
}

/// The last error, or else the status.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.diagnostics.iter().rfind(|diagnostic| diagnostic.kind() == DiagnosticKind::Error) {
            Some(error) => error.fmt(f),
            None => write!(f, "m4 ended with status {}", self.0.status),
        }
    }
}

impl std::error::Error for Error {}
