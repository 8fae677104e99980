//! Messages, and what each kind does to the run and its status.

use std::{fmt, io};

use super::Engine;
use crate::engine::arguments::Args;
use crate::engine::base::{FatalWarnings, Location, Outcome, Stop};
use crate::engine::output::WriteFailure;
use crate::engine::watch::{About, Site, Subject};
use crate::host;
use crate::profile::{self, BareBuiltins, Errors, ExcessArguments, MissingOperand};
use crate::text::bytes;

pub const END_IN_CALL: &[u8] = b"ERROR: end of file in argument list";
pub const END_IN_STRING: &[u8] = b"ERROR: end of file in string";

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

    /// The chain of calls that led to it, as lines of text. It is empty unless
    /// [`Processor::backtrace`](crate::Processor::backtrace) asks for it.
    pub fn backtrace(&self) -> &str {
        &self.backtrace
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

pub type Reporter<'a> = Box<dyn FnMut(Diagnostic) -> io::Result<()> + 'a>;

pub(super) struct Messages<'a> {
    reporter: Reporter<'a>,
    /// An error makes the status 1.
    failed: bool,
    is_incomplete: bool,
    has_missed_file: bool,
}

impl<'a> Messages<'a> {
    pub fn new(reporter: Reporter<'a>) -> Self {
        Messages { reporter, failed: false, is_incomplete: false, has_missed_file: false }
    }
}

impl Engine<'_> {
    /// Passes a message on, with no effect on the status.
    pub fn report(&mut self, kind: DiagnosticKind, location: Location, message: &[u8]) -> Outcome {
        let flushed = self.output.flush();
        let place = (location != Location::NOWHERE)
            .then(|| (self.sources.name(location.file).to_vec(), location.line));
        let backtrace = if place.is_some() { self.explanation(location, message) } else { String::new() };
        // There is nowhere left to say that a message was lost, but the status can tell.
        self.messages.failed |=
            (self.messages.reporter)(Diagnostic { kind, place, message: message.to_vec(), backtrace })
                .is_err();
        flushed
    }

    fn complain(&mut self, kind: DiagnosticKind, location: Location, message: &[u8]) -> Outcome {
        self.report(kind, location, message)?;
        let effect = match self.settings.fatal_warnings {
            FatalWarnings::No => return Ok(()),
            FatalWarnings::Stop if self.policies().fatal_warnings != profile::FatalWarnings::Ignore => {
                profile::FatalWarnings::Stop
            }
            _ => self.ask(About { site: Site::at(location), subject: Subject::Text(message), args: None })?,
        };
        self.messages.failed |= effect != profile::FatalWarnings::Ignore;
        if effect == profile::FatalWarnings::Stop { Err(Stop::Fatal) } else { Ok(()) }
    }

    /// Something that no dialect counts as an error.
    #[cold]
    pub fn warn(&mut self, location: Location, message: &[u8]) -> Outcome {
        self.complain(DiagnosticKind::Warning, location, message)
    }

    /// An error that GNU m4 goes on from with status 0.
    #[cold]
    pub fn error(&mut self, site: Site, message: &[u8]) -> Outcome {
        self.ask_and_raise(site, message, |errors| errors)
    }

    /// The same, where POSIX does not ask for another status either.
    #[cold]
    pub fn open_error(&mut self, site: Site, message: &[u8]) -> Outcome {
        self.ask_and_raise(site, message, Errors::where_open)
    }

    /// An error that makes the status 1 in every dialect.
    #[cold]
    pub fn fail(&mut self, site: Site, message: &[u8]) -> Outcome {
        self.ask_and_raise(site, message, Errors::at_least_failing)
    }

    fn ask_and_raise(&mut self, site: Site, message: &[u8], effect: fn(Errors) -> Errors) -> Outcome {
        let effect = self.decide(About { site, subject: Subject::Text(message), args: None }, effect)?;
        self.raise(site.location, message, effect)
    }

    /// An error that only some dialects give, so that the caller has already asked a policy about it.
    pub fn reject(&mut self, location: Location, message: &[u8]) -> Outcome {
        self.raise(location, message, self.policies().errors)
    }

    /// The same, where the answer has also told what follows the error.
    pub fn raise(&mut self, location: Location, message: &[u8], effect: Errors) -> Outcome {
        self.messages.failed |= effect != Errors::Lenient;
        self.complain(DiagnosticKind::Error, location, message)?;
        if effect == Errors::Stop { Err(Stop::Fatal) } else { Ok(()) }
    }

    /// An error about the command line, which the run goes on from with status 1.
    pub fn fail_operand(&mut self, message: &[u8]) -> Outcome {
        (self.messages.failed, self.messages.is_incomplete) = (true, true);
        self.report(DiagnosticKind::Error, Location::NOWHERE, message)?;
        match self.ask(About::at(Location::NOWHERE, Subject::Text(message)))? {
            MissingOperand::GoOn => Ok(()),
            MissingOperand::Stop => Err(Stop::Fatal),
        }
    }

    pub fn are_warnings_fatal(&self) -> bool {
        self.settings.fatal_warnings != FatalWarnings::No
    }

    pub fn has_failed(&self) -> bool {
        self.messages.failed
    }

    /// Whether an operand could not be read, or a limit or the sandbox ended the run.
    pub fn is_incomplete(&self) -> bool {
        self.messages.is_incomplete
    }

    pub(super) fn note_incomplete(&mut self) {
        self.messages.is_incomplete = true;
    }

    /// Whether a file to include was missing.
    pub fn has_missed_file(&self) -> bool {
        self.messages.has_missed_file
    }

    pub fn note_missed_file(&mut self) {
        self.messages.has_missed_file = true;
    }

    /// Ends the run before its input does: at a limit, at the edge of the sandbox, or at a damaged file.
    #[cold]
    pub fn refuse(&mut self, location: Location, message: &[u8]) -> Stop {
        self.messages.is_incomplete = true;
        self.fatal(location, message)
    }

    /// An error that ends the run.
    #[cold]
    pub fn fatal(&mut self, location: Location, message: &[u8]) -> Stop {
        self.report(DiagnosticKind::Error, location, message).err().unwrap_or(Stop::Fatal)
    }

    /// A reader that has gone away wants no message.
    pub(super) fn report_write_failure(&mut self) {
        if let Some(WriteFailure(what, error)) = self.output.failure()
            && error.kind() != io::ErrorKind::BrokenPipe
        {
            self.fatal(Location::NOWHERE, &bytes!(what, ": ", host::reason(error)));
        }
    }

    /// Warns that a builtin has too few arguments or too many, and tells whether it can go on.
    #[cold]
    pub fn warn_of_count(&mut self, args: &Args, too_few: bool) -> Outcome<bool> {
        if args.count == 0 && self.policies().bare_builtins == BareBuiltins::Call {
            return Ok(true);
        }
        if !self.settings.quiet
            && (too_few
                || self.ask::<ExcessArguments>(About::call(args, Subject::Warning("")))?
                    == ExcessArguments::Warn)
        {
            let (before, after) = if too_few { ("too few", "") } else { ("excess", " ignored") };
            self.warn(
                args.location,
                &bytes!("Warning: ", before, " arguments to builtin `", args.get(0), "'", after),
            )?;
        }
        Ok(!too_few)
    }
}
