//! The methods that execute a [`Run`] for a user of the library, and their result: a report, or an error
//! that holds one.

use std::fmt;
use std::io::{self, Write};
use std::path::PathBuf;

use super::Run;
use super::execute::{End, Finished, Sinks};
use crate::analysis::explain::timings::MacroTime;
use crate::analysis::findings::Finding;
use crate::engine::{Diagnostic, DiagnosticKind};
use crate::host;
use crate::profile::Profile;

impl Run<'_> {
    /// Expands the inputs into `output`.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`Processor::expand`](crate::Processor::expand).
    pub fn expand(self, output: impl Write) -> Result<Report, Error> {
        self.report(output, End::Expand)
    }

    /// Expands the inputs, and writes the state that they leave to `state`, as `-F` does.
    ///
    /// # Errors
    ///
    /// Fails in the same cases as [`Processor::expand`](crate::Processor::expand). A run that has failed writes no state.
    ///
    /// ```
    /// use polym4::{Processor, Profile};
    ///
    /// let (m4, mut state) = (Processor::new(Profile::GNU), Vec::new());
    /// m4.run().input("library", &b"define(`twice', `$1$1')"[..]).freeze(std::io::sink(), &mut state)?;
    /// assert_eq!(m4.frozen_state(state).expand_to_vec("twice(ab)")?, b"abab");
    /// # Ok::<(), polym4::Error>(())
    /// ```
    pub fn freeze(self, output: impl Write, mut state: impl Write) -> Result<Report, Error> {
        self.report(output, End::Freeze(&mut state))
    }

    /// Finds what would behave differently under `targets`, as `--check` does. The report's status is 1 if
    /// it has [findings](crate::Finding) other than notes. Shell commands in the input are run. Code that
    /// does not run is read too, and gets notes.
    ///
    /// # Errors
    ///
    /// Fails if the check could not finish. The error's report has the findings up to that point.
    ///
    /// ```
    /// use polym4::{Processor, Profile};
    ///
    /// let m4 = Processor::new(Profile::GNU);
    /// let report = m4.run().input("input", &b"divert(12)"[..]).check(&[Profile::SYSV])?;
    /// assert_eq!(report.findings()[0].to_string(), "input:1:1: warning: diversion 12 is above 9 [diversion-number]");
    /// assert_eq!(report.status(), 1);
    /// # Ok::<(), polym4::Error>(())
    /// ```
    pub fn check(self, targets: &[Profile]) -> Result<Report, Error> {
        self.report(io::sink(), End::Check(targets))
    }

    /// Executes the run, and collects its diagnostics and findings in a report.
    fn report(mut self, output: impl Write, end: End) -> Result<Report, Error> {
        let (mut diagnostics, mut bytes_left) =
            (Vec::new(), self.processor.settings.memory_limit.max(1 << 16));
        let collect = |diagnostic: Diagnostic| {
            let texts = [
                diagnostic.message(),
                diagnostic.file().unwrap_or_default(),
                diagnostic.backtrace().as_bytes(),
            ];
            let size = size_of::<Diagnostic>() + texts.map(<[u8]>::len).iter().sum::<usize>();
            bytes_left = bytes_left.checked_sub(size).ok_or(io::ErrorKind::OutOfMemory)?;
            diagnostics.push(diagnostic);
            Ok(())
        };
        let min_failure_status = if matches!(end, End::Check(_)) { 2 } else { 1 };
        self.host.record_files(false);
        let sinks = Sinks::new(output, collect);
        let Finished { status, mut host, check, mistakes, why, timings, .. } = match end {
            End::Check(targets) => self.execute_check(sinks, targets),
            end => self.execute(sinks, end, None),
        };
        let mut findings = check.findings;
        let files_read = host.take_files_read().iter().map(|name| host::path(name).into_owned()).collect();
        findings.extend(mistakes);
        findings.sort_by_key(Finding::order);
        let report = Report {
            status,
            diagnostics,
            files_read,
            findings,
            why,
            timings: timings.unwrap_or_default().macros,
        };
        if status < min_failure_status { Ok(report) } else { Err(Error(Box::new(report))) }
    }
}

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

    /// Returns the findings of [`Run::check`] and of the lint. They are sorted by file, in the order in which the
    /// run first read the files, and then by line and column.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Returns the answer to [`Processor::why`](crate::Processor::why) and
    /// [`Processor::why_line`](crate::Processor::why_line), as lines of text.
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
