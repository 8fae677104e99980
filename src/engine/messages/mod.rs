//! Everything that a run says beside its output: diagnostics, traces, and questions to the watchers.
//!
//! [`Messages`] holds the state. A [`Reporter`] borrows it to ask policies and to report faults, and a
//! [`Tracer`] borrows it to write traces.

mod diagnostic;
mod events;
mod questions;
mod reporter;
mod tracer;

use std::io::{self, Write};

pub use diagnostic::{Diagnostic, DiagnosticKind};
pub use reporter::{Fatal, Reporter, Severity};
pub use tracer::{TracedCall, Tracer};

use crate::engine::base::{Budget, Charge, DebugFlags, Outcome};
use crate::engine::writer::Writer;
use crate::host::Log;

pub const END_IN_CALL: &[u8] = b"ERROR: end of file in argument list";
pub const END_IN_STRING: &[u8] = b"ERROR: end of file in string";

/// Receives each diagnostic of a run.
pub type DiagnosticSink<'a> = Box<dyn FnMut(Diagnostic) -> io::Result<()> + 'a>;

pub struct Messages<'a> {
    sink: DiagnosticSink<'a>,
    has_failed: bool,
    is_incomplete: bool,
    has_missed_file: bool,
    debug_stream: DebugStream,
    trace: TraceState,
}

/// Where traces and other debugging output go.
pub enum DebugStream {
    StandardError,
    /// The debug file turned out to be the standard output, so the two must share a buffer.
    Output,
    File {
        file: Log,
        buffer: Vec<u8>,
    },
    Nowhere,
}

struct TraceState {
    flags: DebugFlags,
    /// Set by a bare `traceon`, in dialects where that also traces macros that are defined later.
    is_global: bool,
    /// Whether the trace of the current call shows its expansion even if that is empty.
    shows_empty_expansion: bool,
    /// The trace line being put together.
    line: Vec<u8>,
    charge: Charge,
}

impl<'a> Messages<'a> {
    pub(in crate::engine) fn new(sink: DiagnosticSink<'a>, flags: DebugFlags, budget: &Budget) -> Self {
        let (line, charge) = (Vec::new(), budget.account());
        Messages {
            sink,
            has_failed: false,
            is_incomplete: false,
            has_missed_file: false,
            debug_stream: DebugStream::StandardError,
            trace: TraceState { flags, is_global: false, shows_empty_expansion: false, line, charge },
        }
    }

    /// Whether something was reported that makes the exit status 1.
    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Lets the run succeed in spite of the faults so far.
    pub fn forget_failure(&mut self) {
        self.has_failed = false;
    }

    /// Whether an operand could not be read, or a limit or the sandbox ended the run.
    pub fn is_incomplete(&self) -> bool {
        self.is_incomplete
    }

    pub(in crate::engine) fn mark_incomplete(&mut self) {
        self.is_incomplete = true;
    }

    /// Whether a file to include was missing.
    pub fn has_missed_file(&self) -> bool {
        self.has_missed_file
    }

    pub fn mark_missed_file(&mut self) {
        self.has_missed_file = true;
    }

    #[inline(always)]
    pub(in crate::engine) fn traces_every_call(&self) -> bool {
        self.trace.is_global | self.trace.flags.has(DebugFlags::TRACE_ALL)
    }

    /// Writes the buffered output and debugging output, before anything else writes to the same place.
    pub fn flush(&mut self, writer: &mut Writer) -> Outcome {
        writer.flush().and(self.flush_debug_file(writer))
    }

    pub(in crate::engine) fn set_debug_stream(
        &mut self,
        stream: DebugStream,
        writer: &mut Writer,
    ) -> Outcome {
        self.flush_debug_file(writer)?;
        self.debug_stream = stream;
        Ok(())
    }

    fn flush_debug_file(&mut self, writer: &mut Writer) -> Outcome {
        let DebugStream::File { file, buffer } = &mut self.debug_stream else { return Ok(()) };
        let written = file.write_all(buffer);
        buffer.clear();
        written.map_err(|error| writer.record_failure("error writing to debug stream", error))
    }

    /// Hands a diagnostic to the sink. The output is flushed first, so that the two appear in order.
    fn send(&mut self, diagnostic: Diagnostic, writer: &mut Writer) -> Outcome {
        let flushed = writer.flush();
        // There is nowhere left to say that a message was lost, but the status can show it.
        self.has_failed |= (self.sink)(diagnostic).is_err();
        flushed
    }

    fn write_debug(&mut self, text: &[u8], writer: &mut Writer) -> Outcome {
        const BUFFER_SIZE: usize = 64 << 10;
        match self.debug_stream {
            DebugStream::StandardError => {
                self.send(Diagnostic::new(DiagnosticKind::Debug, None, text, String::new()), writer)
            }
            DebugStream::Output => writer.write_undiverted(text),
            DebugStream::Nowhere => Ok(()),
            DebugStream::File { .. } => text.chunks(BUFFER_SIZE).try_for_each(|part| {
                let DebugStream::File { file, buffer } = &mut self.debug_stream else { return Ok(()) };
                buffer.extend_from_slice(part);
                let is_due = file.is_terminal() || buffer.len() >= BUFFER_SIZE;
                if is_due { self.flush_debug_file(writer) } else { Ok(()) }
            }),
        }
    }
}
