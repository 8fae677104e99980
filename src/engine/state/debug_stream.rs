//! Where traces and other debugging output go.

use std::io::{self, Write};

use super::{DiagnosticKind, Engine};
use crate::engine::base::{Location, Outcome};
use crate::host::{self, Log, OpenError};

#[derive(Default)]
pub(super) enum DebugStream {
    #[default]
    Errors,
    Output,
    File {
        file: Log,
        /// What is yet to be written.
        pending: Vec<u8>,
    },
    Nowhere,
}

impl Engine<'_> {
    /// Sends debug output to a file, to nowhere if its name is empty, or else to standard error.
    pub fn set_debug_file(&mut self, name: Option<&[u8]>) -> Outcome<io::Result<()>> {
        let stream = match name {
            None => DebugStream::Errors,
            Some([]) => DebugStream::Nowhere,
            Some(name) => match self.host.open_log(name) {
                Ok(file) if self.settings.writes_stdout && file.is_standard_output() => DebugStream::Output,
                Ok(file) => DebugStream::File { file, pending: Vec::new() },
                Err(OpenError::System(error)) => return Ok(Err(error)),
                Err(OpenError::Outside) => {
                    return Err(self.refuse(Location::NOWHERE, &host::refusal_to_write(name)));
                }
            },
        };
        self.flush_debug_file()?;
        self.debug_stream = stream;
        Ok(Ok(()))
    }

    /// Writes all that is buffered, before someone else writes to the same place.
    pub fn flush(&mut self) -> Outcome {
        self.output.flush().and(self.flush_debug_file())
    }

    fn flush_debug_file(&mut self) -> Outcome {
        let DebugStream::File { file, pending } = &mut self.debug_stream else { return Ok(()) };
        let written = file.write_all(pending);
        pending.clear();
        written.map_err(|error| self.output.fail("error writing to debug stream", error))
    }

    pub(super) fn write_debug(&mut self, text: &[u8]) -> Outcome {
        const BUFFER: usize = 64 << 10;
        match self.debug_stream {
            DebugStream::Errors => self.report(DiagnosticKind::Debug, Location::NOWHERE, text),
            DebugStream::Output => self.output.write_directly(text),
            DebugStream::Nowhere => Ok(()),
            DebugStream::File { .. } => text.chunks(BUFFER).try_for_each(|part| {
                let DebugStream::File { file, pending } = &mut self.debug_stream else { return Ok(()) };
                pending.extend_from_slice(part);
                if file.is_terminal() || pending.len() >= BUFFER { self.flush_debug_file() } else { Ok(()) }
            }),
        }
    }
}
