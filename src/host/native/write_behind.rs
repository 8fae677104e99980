//! Writes a long output to its file on another thread. Storing it can take the system a fifth of
//! a run, and more where the input is mostly text.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::{mem, thread};

/// What is written before a thread is worth starting.
const SHORT: usize = 2 << 20;
const BATCH: usize = 256 << 10;
const MOST_BATCHES: usize = 3;

/// A failure shows at a later write, and at the latest on `flush`, which must come last.
pub struct WriteBehind<W> {
    sink: W,
    written: usize,
    writer: Option<Writer>,
    batch: Vec<u8>,
}

struct Writer {
    full: Sender<Vec<u8>>,
    emptied: Receiver<io::Result<Vec<u8>>>,
    /// How many batches have not come back.
    pending: usize,
}

impl Writer {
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

    fn wait_for_one(&mut self) -> io::Result<Vec<u8>> {
        self.pending -= 1;
        self.emptied.recv().unwrap_or(Err(io::ErrorKind::BrokenPipe.into()))
    }
}

impl<W> WriteBehind<W> {
    /// Copies of `sink` must all write to the same place.
    pub fn new(sink: W) -> Self {
        WriteBehind { sink, written: 0, writer: None, batch: Vec::new() }
    }
}

impl<W: Write + Clone + Send + 'static> Write for WriteBehind<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let Some(writer) = &mut self.writer else {
            let (before, length) = (self.written, self.sink.write(text)?);
            self.written = before.saturating_add(length);
            if before < SHORT && self.written >= SHORT {
                self.writer = Writer::start(self.sink.clone());
            }
            return Ok(length);
        };
        self.batch.extend_from_slice(text);
        if self.batch.len() >= BATCH {
            // If the thread has ended, its failure is waiting.
            let _ = writer.full.send(mem::take(&mut self.batch));
            writer.pending += 1;
            if writer.pending > MOST_BATCHES {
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
