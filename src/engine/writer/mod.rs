//! The output, the diversions, sync lines and wrapped text.
//!
//! Text always goes into one buffer, whatever the current diversion is. `divert` swaps that buffer with
//! the one that the new diversion has.

mod diversion;
mod diverting;
mod spill;
mod sync_lines;
mod sync_position;
mod wrapped;

use std::io::{self, Write};
use std::mem;

use diverting::Diversions;
pub use sync_lines::Directive;
use sync_position::SyncPosition;
use wrapped::Wrapped;

use crate::engine::base::{BLOCK, Budget, Buffering, Location, Outcome, Settings, Stop};
use crate::engine::origins::Passage;
use crate::profile::SyncLines;

/// A write that failed.
pub struct WriteFailure {
    /// The words that go before the reason in the message.
    pub context: &'static str,
    pub error: io::Error,
}

pub struct Writer<'a> {
    /// The buffer of the current diversion.
    buffer: Vec<u8>,
    /// How long `buffer` may get before it is written to the sink, or the diversions are spilled to disk.
    threshold: usize,
    current: i32,
    is_discarding: bool,
    sink: Sink<'a>,
    diversions: Diversions,
    /// The dialect's layout of sync lines.
    sync_layout: SyncLines,
    has_sync_lines: bool,
    sync_position: SyncPosition,
    /// The sync lines that the watchers have yet to be told of, or `None` if no watcher needs them.
    untold_directives: Option<Vec<Directive>>,
    wrapped: Wrapped,
    /// The first write that failed. It is reported when the run ends.
    failure: Option<WriteFailure>,
}

/// Where diversion 0 goes.
struct Sink<'a> {
    stream: Box<dyn Write + 'a>,
    /// The buffer of diversion 0 while another diversion is current.
    parked_buffer: Vec<u8>,
    buffer_size: usize,
    buffering: Buffering,
    needs_flush: bool,
}

impl Sink<'_> {
    /// Returns how long the buffer of diversion 0 may get before it must be looked at.
    fn threshold(&self) -> usize {
        if self.buffering == Buffering::Full { self.buffer_size } else { 0 }
    }
}

impl<'a> Writer<'a> {
    pub(in crate::engine) fn new(
        stream: Box<dyn Write + 'a>,
        settings: &Settings,
        are_sync_lines_watched: bool,
        budget: &Budget,
    ) -> Self {
        let sink = Sink {
            stream,
            parked_buffer: Vec::new(),
            buffer_size: settings.tuning.output_buffer_size,
            buffering: settings.buffering,
            needs_flush: false,
        };
        Writer {
            buffer: Vec::new(),
            threshold: sink.threshold(),
            current: 0,
            is_discarding: false,
            sink,
            diversions: Diversions::new(settings.tuning.spill_threshold, budget.account()),
            sync_layout: settings.policies().sync_lines,
            has_sync_lines: false,
            sync_position: SyncPosition::new(),
            untold_directives: are_sync_lines_watched.then(Vec::new),
            wrapped: Wrapped::new(budget),
            failure: None,
        }
    }

    pub fn current_diversion(&self) -> i32 {
        self.current
    }

    /// Whether the current diversion throws its text away.
    #[inline(always)]
    pub fn is_discarding(&self) -> bool {
        self.is_discarding
    }

    /// Writes text to the current diversion.
    #[inline]
    pub(in crate::engine) fn write(&mut self, text: &[u8]) -> Outcome {
        if self.is_discarding {
            return Ok(());
        }
        if self.buffer.len() + text.len() > self.threshold {
            return self.write_over_threshold(text);
        }
        self.buffer.extend_from_slice(text);
        Ok(())
    }

    /// Writes the first `length` bytes of `padded`. Short text is copied as one block, which is faster.
    #[inline(always)]
    pub(in crate::engine) fn write_padded(&mut self, padded: &[u8], length: usize) -> Outcome {
        let end = self.buffer.len() + length;
        match padded.first_chunk::<BLOCK>() {
            Some(block) if length <= BLOCK && end <= self.threshold && !self.is_discarding => {
                self.buffer.extend_from_slice(block);
                self.buffer.truncate(end);
                Ok(())
            }
            _ => self.write(&padded[..length]),
        }
    }

    #[inline(never)]
    fn write_over_threshold(&mut self, text: &[u8]) -> Outcome {
        for part in text.chunks(self.sink.buffer_size) {
            self.buffer.extend_from_slice(part);
            let awaits_newline = self.current == 0
                && self.sink.buffering == Buffering::Lines
                && self.buffer.len() < self.sink.buffer_size
                && !part.contains(&b'\n');
            if self.buffer.len() > self.threshold && !awaits_newline {
                if self.current == 0 { self.write_to_sink() } else { self.spill_diversions() }?;
            }
        }
        Ok(())
    }

    /// Writes text to the output itself, whatever the current diversion is.
    pub(in crate::engine) fn write_undiverted(&mut self, text: &[u8]) -> Outcome {
        let buffer = if self.current == 0 { &mut self.buffer } else { &mut self.sink.parked_buffer };
        buffer.extend_from_slice(text);
        if buffer.len() > self.sink.threshold() { self.write_to_sink() } else { Ok(()) }
    }

    /// Writes all the buffered text of diversion 0.
    pub(in crate::engine) fn flush(&mut self) -> Outcome {
        self.write_to_sink().and_then(|()| self.flush_sink())
    }

    /// Hands the buffer of diversion 0 to the sink, which may keep it a while if output is fully buffered.
    fn write_to_sink(&mut self) -> Outcome {
        let buffer = if self.current == 0 { &mut self.buffer } else { &mut self.sink.parked_buffer };
        self.sink.needs_flush |= !buffer.is_empty();
        let written = self.sink.stream.write_all(buffer);
        buffer.clear();
        written.map_err(|error| self.record_failure("write error", error))?;
        if self.sink.buffering == Buffering::Full { Ok(()) } else { self.flush_sink() }
    }

    fn flush_sink(&mut self) -> Outcome {
        if !mem::take(&mut self.sink.needs_flush) {
            return Ok(());
        }
        self.sink.stream.flush().map_err(|error| self.record_failure("write error", error))
    }

    /// Keeps a write error to report at the end, unless there was one before. Returns the value to pass up.
    pub(in crate::engine) fn record_failure(&mut self, context: &'static str, error: io::Error) -> Stop {
        self.failure.get_or_insert(WriteFailure { context, error });
        Stop::Write
    }

    pub(in crate::engine) fn failure(&self) -> Option<&WriteFailure> {
        self.failure.as_ref()
    }

    /// Saves the text that `parts` make up, to be read at the end of the input, as `m4wrap` at `location` does.
    pub fn wrap(&mut self, parts: &[Passage], location: Location) -> Outcome {
        self.wrapped.add(parts, location)
    }

    pub fn wrapped(&self) -> &Wrapped {
        &self.wrapped
    }

    /// Takes all the wrapped text, or returns `None` if there is none.
    pub(in crate::engine) fn take_wrapped(&mut self) -> Option<Wrapped> {
        (!self.wrapped.is_empty()).then(|| self.wrapped.take())
    }
}
