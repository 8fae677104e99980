//! A diagnostic: one message for standard error.

use std::fmt;

use crate::text::bytes;

/// The kind of a [`Diagnostic`].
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
    /// `place` is the file name and the line that the message is about.
    pub(super) fn new(
        kind: DiagnosticKind,
        place: Option<(Vec<u8>, u32)>,
        message: &[u8],
        backtrace: String,
    ) -> Diagnostic {
        Diagnostic { kind, place, message: message.to_vec(), backtrace }
    }

    /// Whether this is a warning, an error, text from `errprint` or a trace.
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
