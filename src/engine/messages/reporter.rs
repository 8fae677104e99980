//! Reports faults, and works out what each does to the run and to its exit status.
//!
//! There are two ways to raise a fault. [`Reporter::report`] is for one that the run may go on from, and
//! [`Reporter::abort`] for one that always ends the run.

use std::io;

use super::{Diagnostic, DiagnosticKind, Messages};
use crate::engine::base::{FatalWarnings, Location, Outcome, Settings, Stop};
use crate::engine::macros::Macros;
use crate::engine::reader::Reader;
use crate::engine::watch::{About, Site, Subject, View, Watch, WatchedParts, Watcher};
use crate::engine::writer::{WriteFailure, Writer};
use crate::host::{self, Host};
use crate::profile::{self, Errors, MissingOperand};
use crate::text::bytes;

/// How serious a fault is that the run may go on from. Under `-E`, all but a notice may fail or stop the run.
#[derive(Clone, Copy)]
pub enum Severity {
    /// A warning that never affects the exit status.
    Notice,
    /// Something that no dialect counts as an error.
    Warning,
    /// An error that GNU m4 goes on from with status 0. The `errors` policy says what other dialects do.
    Error,
    /// Like `Error`, in a case that POSIX does not call an error. So a dialect whose errors only set the
    /// status, as the `posix` profile's do, keeps status 0 too.
    UnspecifiedError,
    /// An error that makes the status 1 in every dialect.
    Failure,
    /// An error that only some dialects have. The caller has asked the policy that says which, so the
    /// watchers are not asked about `errors` too.
    DialectError,
    /// Like `DialectError`, where the caller has also worked out what follows the error.
    DialectErrorWith(Errors),
}

/// Why a run cannot go on.
#[derive(Clone, Copy, PartialEq)]
pub enum Fatal {
    /// The input has an error, such as a string that is never closed.
    Error,
    /// The run has met a limit, the edge of the sandbox, a bad option or a damaged frozen file. What the
    /// rest of the input would have done is unknown.
    Refusal,
}

/// Asks policies, tells the watchers of events, and reports faults.
///
/// These belong together because each leads to the others: a watcher may answer a question with a
/// warning, and a warning asks the policy for `-E` and gets a backtrace from a watcher.
pub struct Reporter<'r, 'a> {
    reader: &'r Reader<'a>,
    macros: &'r Macros,
    /// Mutable only so that the output can be flushed before a diagnostic.
    writer: &'r mut Writer<'a>,
    messages: &'r mut Messages<'a>,
    pub(super) watch: &'r mut Watch<'a>,
    host: &'r Host,
    pub(super) settings: &'r Settings,
}

impl<'r, 'a> Reporter<'r, 'a> {
    #[inline(always)]
    pub(in crate::engine) fn new(
        reader: &'r Reader<'a>,
        macros: &'r Macros,
        writer: &'r mut Writer<'a>,
        messages: &'r mut Messages<'a>,
        watch: &'r mut Watch<'a>,
        host: &'r Host,
        settings: &'r Settings,
    ) -> Self {
        Reporter { reader, macros, writer, messages, watch, host, settings }
    }

    /// Returns a copy to call a function on that is not inlined. The copy is made only on the branch that
    /// makes the call, so a plain run never has to store a reporter in memory.
    #[inline(always)]
    pub(super) fn reborrow(&mut self) -> Reporter<'_, 'a> {
        let Reporter { reader, macros, writer, messages, watch, host, settings } = self;
        Reporter { reader, macros, writer, messages, watch, host, settings }
    }

    /// Calls `event` for each watcher, with a view of the run.
    #[inline(always)]
    pub(super) fn tell_watchers(&mut self, event: impl FnMut(&mut dyn Watcher, &View) -> Outcome) -> Outcome {
        self.watch.tell(WatchedParts::new(self.reader, self.macros, self.writer, self.host), event)
    }

    /// Reports a fault. Returns an error if the dialect or `-E` stops the run at such a fault.
    #[cold]
    pub fn report(&mut self, severity: Severity, site: Site, message: &[u8]) -> Outcome {
        let about = About { site, subject: Subject::Text(message), args: None };
        let effect = match severity {
            Severity::Notice => return self.send(DiagnosticKind::Warning, site, message),
            Severity::Warning => {
                return self.send_and_apply_option_e(DiagnosticKind::Warning, site, message);
            }
            Severity::Error => self.ask(about)?,
            Severity::UnspecifiedError => self.ask_outcome(about, Errors::where_unspecified)?,
            Severity::Failure => self.ask_outcome(about, Errors::at_least_failing)?,
            Severity::DialectError => self.settings.policies().errors,
            Severity::DialectErrorWith(effect) => effect,
        };
        self.messages.has_failed |= effect != Errors::Lenient;
        self.send_and_apply_option_e(DiagnosticKind::Error, site, message)?;
        if effect == Errors::Stop { Err(Stop::Fatal) } else { Ok(()) }
    }

    /// Reports a fault that ends the run. Returns the value for the caller to pass up.
    #[cold]
    pub fn abort(&mut self, reason: Fatal, location: Location, message: &[u8]) -> Stop {
        self.abort_at(reason, Site::at(location), message)
    }

    /// Like [`Self::abort`], for a fault whose exact site a backtrace can show.
    #[cold]
    pub(in crate::engine) fn abort_at(&mut self, reason: Fatal, site: Site, message: &[u8]) -> Stop {
        self.messages.is_incomplete |= reason == Fatal::Refusal;
        self.send(DiagnosticKind::Error, site, message).err().unwrap_or(Stop::Fatal)
    }

    /// Reports an operand that cannot be opened. The status will be 1, and some dialects stop at once.
    pub fn report_missing_operand(&mut self, message: &[u8]) -> Outcome {
        self.messages.has_failed = true;
        self.messages.is_incomplete = true;
        self.send(DiagnosticKind::Error, Site::at(Location::NOWHERE), message)?;
        match self.ask(About::at(Location::NOWHERE, Subject::Text(message)))? {
            MissingOperand::GoOn => Ok(()),
            MissingOperand::Stop => Err(Stop::Fatal),
        }
    }

    /// Reports that the run ended with [`Stop::Memory`].
    pub(in crate::engine) fn report_memory_limit(&mut self, location: Location) {
        let limit = self.settings.memory_limit;
        let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
        let (shift, unit) =
            units.into_iter().find(|(shift, _)| limit.trailing_zeros() >= *shift).unwrap_or((0, "bytes"));
        let message = match limit {
            usize::MAX => "memory exhausted".to_owned(),
            _ => format!(
                "memory limit of {} {unit} exceeded, use --memory-limit=SIZE to change it",
                limit >> shift
            ),
        };
        self.abort(Fatal::Refusal, location, message.as_bytes());
    }

    /// Reports the first write that failed, if any did. A broken pipe gets no message, since it only
    /// means that the process at the other end has read all that it wants.
    pub(in crate::engine) fn report_write_failure(&mut self) {
        if let Some(WriteFailure { context, error }) = self.writer.failure()
            && error.kind() != io::ErrorKind::BrokenPipe
        {
            self.abort(Fatal::Error, Location::NOWHERE, &bytes!(context, ": ", host::reason(error)));
        }
    }

    /// Writes text to standard error as it is, as `errprint` does.
    pub fn print(&mut self, text: &[u8]) -> Outcome {
        self.messages.flush(self.writer)?;
        self.send(DiagnosticKind::Print, Site::at(Location::NOWHERE), text)
    }

    /// Lets a watcher end a run that is interrupted or out of time. This is due now and then, and after
    /// anything that may have waited.
    pub fn check_for_interruption(&mut self, location: Location) -> Outcome {
        if !self.watch.is_active() {
            return Ok(());
        }
        match self.watch.tell_that_time_passed() {
            // Whoever cuts an endless run short wants to see what it had written.
            Ok(()) => self.writer.flush(),
            Err(message) if message.is_empty() => Err(Stop::Fatal),
            Err(message) => Err(self.abort(Fatal::Refusal, location, message.as_bytes())),
        }
    }

    /// Sends a diagnostic, and then fails or stops the run if `-E` was given and the dialect heeds it.
    fn send_and_apply_option_e(&mut self, kind: DiagnosticKind, site: Site, message: &[u8]) -> Outcome {
        self.send(kind, site, message)?;
        let is_heeded = self.settings.policies().fatal_warnings != profile::FatalWarnings::Ignore;
        let effect = match self.settings.fatal_warnings {
            FatalWarnings::No => return Ok(()),
            FatalWarnings::Stop if is_heeded => profile::FatalWarnings::Stop,
            _ => self.ask(About { site, subject: Subject::Text(message), args: None })?,
        };
        self.messages.has_failed |= effect != profile::FatalWarnings::Ignore;
        if effect == profile::FatalWarnings::Stop { Err(Stop::Fatal) } else { Ok(()) }
    }

    /// Sends a diagnostic, with any lines that the watchers add to it. The status is not affected.
    fn send(&mut self, kind: DiagnosticKind, site: Site, message: &[u8]) -> Outcome {
        let (location, mut place, mut backtrace) = (site.location, None, String::new());
        if location != Location::NOWHERE {
            place = Some((self.reader.sources().name(location.file).to_vec(), location.line));
            self.tell_watchers(|watcher, view| {
                backtrace += &watcher.explain(view, site, message);
                Ok(())
            })?;
        }
        self.messages.send(Diagnostic::new(kind, place, message, backtrace), self.writer)
    }
}
