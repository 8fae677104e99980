//! Messages, and what each kind does to the run and its status.

use std::{fmt, io};

use super::output::WriteFailure;
use super::{Args, Engine, FatalWarnings, Location, Outcome, Site, Stop};
use crate::host;
use crate::profile::{BareBuiltins, Errors, Hazard};
use crate::text::{bytes, excerpt};

/// What a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The input is doubtful, and the expansion is what it asked for.
    Warning,
    /// Something could not be done. Whether the run fails depends on the error and the profile.
    Error,
    /// Text from `errprint`.
    Print,
    /// A trace, or other debugging output.
    Debug,
}

/// Something that the `m4` command would write to standard error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    kind: DiagnosticKind,
    place: Option<(Vec<u8>, u32)>,
    message: Vec<u8>,
    backtrace: String,
}

impl Diagnostic {
    /// What it is.
    pub fn kind(&self) -> DiagnosticKind {
        self.kind
    }

    /// The name of the input that it is about, if any.
    pub fn file(&self) -> Option<&[u8]> {
        self.place.as_ref().map(|(file, _)| &file[..])
    }

    /// The line that it is about, counted from 1, if any.
    pub fn line(&self) -> Option<u32> {
        self.place.as_ref().map(|&(_, line)| line)
    }

    /// The text, without the place. It may quote the input, which need not be UTF-8.
    pub fn message(&self) -> &[u8] {
        &self.message
    }

    /// The bytes for standard error.
    pub(crate) fn render(self, program: &[u8]) -> Vec<u8> {
        let place =
            self.place.map(|(file, line)| bytes!(file, ":", line.to_string(), ":")).unwrap_or_default();
        match self.kind {
            DiagnosticKind::Print | DiagnosticKind::Debug => self.message,
            _ => bytes!(program, ":", place, " ", self.message, "\n", self.backtrace),
        }
    }
}

/// `FILE:LINE: MESSAGE`, or the message alone.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((file, line)) = &self.place {
            write!(f, "{}:{line}: ", String::from_utf8_lossy(file))?;
        }
        f.write_str(&String::from_utf8_lossy(&self.message))
    }
}

impl Engine<'_> {
    /// Passes a message on, with no effect on the status.
    pub fn report(&mut self, kind: DiagnosticKind, location: Location, message: &[u8]) -> Outcome {
        let flushed = self.output.flush();
        let place = (location != Location::NOWHERE)
            .then(|| (self.sources.name(location.file).to_vec(), location.line));
        let backtrace =
            if self.settings.backtrace && place.is_some() { self.backtrace(location) } else { String::new() };
        // There is nowhere left to say that a message was lost, but the status can tell.
        self.failed |=
            (self.reporter)(Diagnostic { kind, place, message: message.to_vec(), backtrace }).is_err();
        flushed
    }

    fn complain(&mut self, kind: DiagnosticKind, location: Location, message: &[u8]) -> Outcome {
        self.report(kind, location, message)?;
        self.failed |= self.settings.fatal_warnings != FatalWarnings::No;
        if self.settings.fatal_warnings == FatalWarnings::Stop { Err(Stop::Fatal) } else { Ok(()) }
    }

    /// Something that no dialect counts as an error.
    #[cold]
    pub fn warn(&mut self, location: Location, message: &[u8]) -> Outcome {
        self.complain(DiagnosticKind::Warning, location, message)
    }

    /// An error that GNU m4 goes on from with status 0.
    #[cold]
    pub fn error(&mut self, site: Site, message: &[u8]) -> Outcome {
        self.raise(site, message, false)
    }

    /// An error that makes the status 1 in every dialect.
    #[cold]
    pub fn fail(&mut self, site: Site, message: &[u8]) -> Outcome {
        self.raise(site, message, true)
    }

    fn raise(&mut self, site: Site, message: &[u8], always_fails: bool) -> Outcome {
        let effect = |errors| if always_fails && errors == Errors::Lenient { Errors::Fail } else { errors };
        let describe = || format!("an error is reported here: {}", excerpt(message));
        self.observe(Hazard::ErrorStatus, site, |policies| effect(policies.errors), describe)?;
        self.failed |= always_fails;
        self.reject(site.location, message)
    }

    /// An error that the caller has told the observer about.
    pub fn reject(&mut self, location: Location, message: &[u8]) -> Outcome {
        self.complain(DiagnosticKind::Error, location, message)?;
        self.failed |= self.policies.errors != Errors::Lenient;
        if self.policies.errors == Errors::Stop { Err(Stop::Fatal) } else { Ok(()) }
    }

    /// An error about the command line, which the run goes on from with status 1.
    pub fn fail_operand(&mut self, message: &[u8]) -> Outcome {
        (self.failed, self.is_incomplete) = (true, true);
        self.report(DiagnosticKind::Error, Location::NOWHERE, message)
    }

    pub fn has_failed(&self) -> bool {
        self.failed
    }

    /// Ends the run at a limit, or at the edge of the sandbox.
    #[cold]
    pub fn refuse(&mut self, location: Location, message: &[u8]) -> Stop {
        self.is_incomplete = true;
        self.fatal(location, message)
    }

    /// An error that ends the run.
    #[cold]
    pub fn fatal(&mut self, location: Location, message: &[u8]) -> Stop {
        self.report(DiagnosticKind::Error, location, message).err().unwrap_or(Stop::Fatal)
    }

    pub(super) fn refuse_memory(&mut self, location: Location) -> Stop {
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
        self.refuse(location, message.as_bytes())
    }

    /// A reader that has gone away wants no message.
    pub(super) fn report_write_failure(&mut self) {
        if let Some(WriteFailure(what, error)) = &self.output.failure
            && error.kind() != io::ErrorKind::BrokenPipe
        {
            self.fatal(Location::NOWHERE, &bytes!(what, ": ", host::reason(error)));
        }
    }

    /// Warns unless a builtin has from `fewest` to `most` arguments. False if it has too few.
    #[inline(always)]
    pub fn check_count(&mut self, args: &Args, fewest: usize, most: usize) -> Outcome<bool> {
        if (fewest..=most).contains(&args.count) {
            Ok(true)
        } else {
            self.warn_of_count(args, args.count < fewest)
        }
    }

    #[cold]
    pub fn warn_of_count(&mut self, args: &Args, too_few: bool) -> Outcome<bool> {
        if args.count == 0 && self.policies.bare_builtins == BareBuiltins::Call {
            return Ok(true);
        }
        if !self.settings.quiet {
            let (before, after) = if too_few { ("too few", "") } else { ("excess", " ignored") };
            self.warn(
                args.location,
                &bytes!("Warning: ", before, " arguments to builtin `", args.get(0), "'", after),
            )?;
        }
        Ok(!too_few)
    }
}
