//! Writes a long output to its file on another thread. The system calls that write it can take a fifth of a
//! run's time, and more if the input is mostly plain text.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::{mem, thread};

/// How many bytes are written directly, before starting a thread is worth its cost.
const THREAD_THRESHOLD: usize = 2 << 20;
const BATCH_SIZE: usize = 256 << 10;
const MAX_PENDING_BATCHES: usize = 3;

/// A writer that passes long output to a thread. A failed write is returned by a later `write` or by
/// `flush`, so the caller must end with `flush`.
pub struct WriteBehind<W> {
    sink: W,
    /// How many bytes were written directly, without the thread.
    written: usize,
    writer: Option<Writer>,
    /// The bytes that have not been sent to the thread yet.
    batch: Vec<u8>,
}

/// The channels to and from the writing thread.
struct Writer {
    /// Sends the thread a batch to write.
    full: Sender<Vec<u8>>,
    /// Receives each batch back, empty and ready for reuse, or the error from writing it.
    emptied: Receiver<io::Result<Vec<u8>>>,
    /// How many batches have been sent to the thread and not yet received back.
    pending: usize,
}

impl Writer {
    /// Starts the thread. Returns `None` if there is only one processor, or if the thread cannot start.
    fn start(mut sink: impl Write + Send + 'static) -> Option<Writer> {
        thread::available_parallelism().ok().filter(|count| count.get() > 1)?;
        let ((full, batches), (results, emptied)) = (channel::<Vec<u8>>(), channel());
        let work = move || {
            for mut batch in batches {
                let result = sink.write_all(&batch);
                batch.clear();
                // Nothing is written after a failure.
                if result.is_err() | results.send(result.map(|()| batch)).is_err() {
                    break;
                }
            }
        };
        thread::Builder::new().stack_size(128 << 10).spawn(work).ok()?;
        Some(Writer { full, emptied, pending: 0 })
    }

    /// Waits until the oldest pending batch is written, and returns its empty buffer.
    fn wait_for_one(&mut self) -> io::Result<Vec<u8>> {
        self.pending -= 1;
        self.emptied.recv().unwrap_or(Err(io::ErrorKind::BrokenPipe.into()))
    }
}

impl<W> WriteBehind<W> {
    /// Wraps `sink`. Clones of `sink` must all write to the same file.
    pub fn new(sink: W) -> Self {
        WriteBehind { sink, written: 0, writer: None, batch: Vec::new() }
    }
}

impl<W: Write + Clone + Send + 'static> Write for WriteBehind<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let Some(writer) = &mut self.writer else {
            let (before, length) = (self.written, self.sink.write(text)?);
            self.written = before.saturating_add(length);
            if before < THREAD_THRESHOLD && self.written >= THREAD_THRESHOLD {
                self.writer = Writer::start(self.sink.clone());
            }
            return Ok(length);
        };
        self.batch.extend_from_slice(text);
        if self.batch.len() >= BATCH_SIZE {
            // If the thread has ended, its error is waiting in `emptied`.
            let _ = writer.full.send(mem::take(&mut self.batch));
            writer.pending += 1;
            if writer.pending > MAX_PENDING_BATCHES {
                self.batch = writer.wait_for_one()?;
            }
        }
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut result = Ok(());
        while let Some(writer) = self.writer.as_mut().filter(|writer| writer.pending > 0) {
            result = result.and(writer.wait_for_one().map(drop));
        }
        let result = result.and_then(|()| self.sink.write_all(&self.batch));
        self.batch.clear();
        result
    }
}
