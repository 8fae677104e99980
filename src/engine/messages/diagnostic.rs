//! A diagnostic: one message for standard error.

use std::fmt;

use crate::text::bytes;

/// The kind of a [`Diagnostic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The input may have a mistake, but was expanded as written.
    Warning,
    /// Something could not be done. Whether the run fails depends on the error and the profile.
    Error,
    /// Text from `errprint`.
    Print,
    /// A trace, or other debugging output.
    Debug,
}

/// A message that the `m4` command would write to standard error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    kind: DiagnosticKind,
    location: Option<(Vec<u8>, u32)>,
    message: Vec<u8>,
    backtrace: String,
}

impl Diagnostic {
    /// `location` is the file name and the line that the message is about.
    pub(super) fn new(
        kind: DiagnosticKind,
        location: Option<(Vec<u8>, u32)>,
        message: &[u8],
        backtrace: String,
    ) -> Diagnostic {
        Diagnostic { kind, location, message: message.to_vec(), backtrace }
    }

    /// Returns whether this is a warning, an error, text from `errprint` or a trace.
    pub fn kind(&self) -> DiagnosticKind {
        self.kind
    }

    /// Returns the name of the input that the diagnostic is about, or `None` if it has no location.
    pub fn file(&self) -> Option<&[u8]> {
        self.location.as_ref().map(|(file, _)| &file[..])
    }

    /// Returns the line that the diagnostic is about, counted from 1, or `None` if it has no location.
    pub fn line(&self) -> Option<u32> {
        self.location.as_ref().map(|&(_, line)| line)
    }

    /// Returns the message without its location. The message may quote the input, which need not be UTF-8.
    pub fn message(&self) -> &[u8] {
        &self.message
    }

    /// Returns the chain of calls that led to the diagnostic, as lines of text. The text is empty unless
    /// [`Processor::backtrace`](crate::Processor::backtrace) is on.
    pub fn backtrace(&self) -> &str {
        &self.backtrace
    }

    /// Returns the diagnostic as the command `program` writes it to standard error.
    pub(crate) fn render(self, program: &[u8]) -> Vec<u8> {
        let location =
            self.location.map(|(file, line)| bytes!(file, ":", line.to_string(), ":")).unwrap_or_default();
        match self.kind {
            DiagnosticKind::Print | DiagnosticKind::Debug => self.message,
            _ => bytes!(program, ":", location, " ", self.message, "\n", self.backtrace),
        }
    }
}

/// Writes `FILE:LINE: MESSAGE`, or only the message if there is no location.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((file, line)) = &self.location {
            write!(f, "{}:{line}: ", String::from_utf8_lossy(file))?;
        }
        f.write_str(&String::from_utf8_lossy(&self.message))
    }
}
