//! Output, diversions and sync lines. Whatever the current destination, text goes into one buffer,
//! which is swapped when the diversion changes.

mod diversion;
mod spill;
mod sync_lines;
mod wrapped;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::io::{self, Write};
use std::mem;

use diversion::{Diversion, Piece};
use spill::Spill;
pub use sync_lines::SyncLines;
pub use wrapped::Wrapped;

use crate::engine::base::{Buffering, Charge, Outcome, Settings, Stop};
use crate::text::bytes;

const OUTPUT_BUFFER: usize = 64 << 10;
/// What a diversion costs beside its text.
const DIVERSION_COST: usize = 256;

/// A write that failed, with the words that introduce its reason.
pub struct WriteFailure(pub &'static str, pub io::Error);

pub struct Output<'a> {
    text: Vec<u8>,
    /// How long `text` may get before it is written or spilled.
    threshold: usize,
    current: i32,
    discarding: bool,
    /// The buffer of diversion 0 while another is current.
    parked: Vec<u8>,
    diversions: BTreeMap<i32, Diversion>,
    /// The bytes in memory of all diversions, but for the buffer of the current one.
    held: usize,
    spill: Spill,
    spill_at: usize,
    sink: Box<dyn Write + 'a>,
    needs_flush: bool,
    /// The threshold of diversion 0.
    sink_buffer: usize,
    buffering: Buffering,
    sync_lines: bool,
    lines: SyncLines,
    failure: Option<WriteFailure>,
    charge: Charge,
}

impl<'a> Output<'a> {
    pub fn new(sink: Box<dyn Write + 'a>, settings: &Settings, charge: Charge) -> Self {
        let sink_buffer = if settings.buffering == Buffering::Full { OUTPUT_BUFFER } else { 0 };
        Output {
            text: Vec::new(),
            threshold: sink_buffer,
            current: 0,
            discarding: false,
            parked: Vec::new(),
            diversions: BTreeMap::new(),
            held: 0,
            spill: Spill::default(),
            spill_at: settings.tuning.spill_at,
            sink,
            needs_flush: false,
            sink_buffer,
            buffering: settings.buffering,
            sync_lines: false,
            lines: SyncLines::new(),
            failure: None,
            charge,
        }
    }

    pub fn current(&self) -> i32 {
        self.current
    }

    pub fn is_discarding(&self) -> bool {
        self.discarding
    }

    pub fn start_sync_lines(&mut self) {
        self.sync_lines = true;
    }

    pub fn has_sync_lines(&self) -> bool {
        self.sync_lines
    }

    #[inline(always)]
    pub fn syncs(&self) -> bool {
        self.sync_lines && !self.discarding
    }

    /// For the fast paths, which write sync lines themselves.
    #[inline(always)]
    pub fn lines(&mut self) -> &mut SyncLines {
        &mut self.lines
    }

    /// Whether the next token starts a line, and may need a sync line.
    #[inline(always)]
    pub fn wants_line(&self) -> bool {
        self.syncs() && self.lines.is_at_line_start()
    }

    /// Makes the next sync line name its file.
    pub fn forget_line(&mut self) {
        self.lines.forget();
    }

    /// Writes a token that began on input line `line`, with any sync line that it needs.
    #[inline(always)]
    pub fn write_token(&mut self, token: &[u8], line: u32, file: &[u8]) -> Outcome {
        if self.wants_line() {
            self.lines.begin(line, file).into_iter().for_each(|part| self.text.extend_from_slice(part));
        }
        if self.syncs() {
            self.lines.count(token);
        }
        self.write(token)
    }

    /// Writes a directive after a newline, unless the next line is `line` anyway.
    pub fn follow_newline(&mut self, line: u32, file: &[u8]) -> Outcome {
        if self.lines.count_newline() == i64::from(line) { Ok(()) } else { self.write_directive(line, file) }
    }

    /// Writes a directive with the name of its file, even within a line.
    pub fn write_directive(&mut self, line: u32, file: &[u8]) -> Outcome {
        self.lines.set_newlines(line);
        self.write(&bytes!("#line ", line.to_string(), " \"", file, "\"\n"))
    }

    #[inline]
    pub fn write(&mut self, text: &[u8]) -> Outcome {
        if self.discarding {
            return Ok(());
        }
        if self.text.len() + text.len() > self.threshold {
            return self.write_over_threshold(text);
        }
        self.text.extend_from_slice(text);
        Ok(())
    }

    #[inline(never)]
    fn write_over_threshold(&mut self, mut text: &[u8]) -> Outcome {
        loop {
            let (part, rest) = text.split_at(text.len().min(OUTPUT_BUFFER));
            self.text.extend_from_slice(part);
            let awaits_newline = self.current == 0
                && self.buffering == Buffering::Lines
                && self.text.len() < OUTPUT_BUFFER
                && !part.contains(&b'\n');
            if self.text.len() > self.threshold && !awaits_newline {
                if self.current == 0 { self.write_out() } else { self.spill_all() }?;
            }
            if rest.is_empty() {
                return Ok(());
            }
            text = rest;
        }
    }

    /// Writes past any diversion, as a shell command does.
    pub fn write_directly(&mut self, text: &[u8]) -> Outcome {
        let buffer = if self.current == 0 { &mut self.text } else { &mut self.parked };
        buffer.extend_from_slice(text);
        if buffer.len() > self.sink_buffer { self.write_out() } else { Ok(()) }
    }

    /// Hands the buffer to the sink, which may keep it a while if output is fully buffered.
    fn write_out(&mut self) -> Outcome {
        let buffer = if self.current == 0 { &mut self.text } else { &mut self.parked };
        self.needs_flush |= !buffer.is_empty();
        let written = self.sink.write_all(buffer);
        buffer.clear();
        written.map_err(|error| self.fail("write error", error))?;
        if self.buffering == Buffering::Full { Ok(()) } else { self.flush_sink() }
    }

    pub fn flush(&mut self) -> Outcome {
        self.write_out().and_then(|()| self.flush_sink())
    }

    fn flush_sink(&mut self) -> Outcome {
        if !mem::take(&mut self.needs_flush) {
            return Ok(());
        }
        self.sink.flush().map_err(|error| self.fail("write error", error))
    }

    pub fn fail(&mut self, what: &'static str, error: io::Error) -> Stop {
        self.failure.get_or_insert(WriteFailure(what, error));
        Stop::Write
    }

    pub fn failure(&self) -> Option<&WriteFailure> {
        self.failure.as_ref()
    }

    /// A negative diversion discards its text.
    pub fn divert(&mut self, number: i32) -> Outcome {
        self.switch_to(number, number < 0)
    }

    /// Discards text, while `divnum` gives `number`.
    pub fn divert_to_nowhere(&mut self, number: i32) -> Outcome {
        self.switch_to(number, true)
    }

    fn switch_to(&mut self, number: i32, discarding: bool) -> Outcome {
        if number != self.current {
            self.park()?;
            (self.current, self.discarding) = (number, discarding);
            self.forget_line();
            self.unpark();
        }
        Ok(())
    }

    fn park(&mut self) -> Outcome {
        let text = mem::take(&mut self.text);
        self.held += if self.current == 0 { 0 } else { text.len() };
        if self.current == 0 {
            self.parked = text;
        } else if let Some(diversion) = self.diversions.get_mut(&self.current).filter(|_| !self.discarding) {
            diversion.end = text;
        } else if !text.is_empty() {
            self.diversions.insert(self.current, Diversion::new(text));
            self.charge.add(DIVERSION_COST)?;
        }
        Ok(())
    }

    fn unpark(&mut self) {
        if self.current == 0 {
            (self.text, self.threshold) = (mem::take(&mut self.parked), self.sink_buffer);
        } else if !self.discarding {
            self.text =
                self.diversions.get_mut(&self.current).map(|it| mem::take(&mut it.end)).unwrap_or_default();
            self.held -= self.text.len();
            self.threshold = self.spill_at.saturating_sub(self.held);
        }
    }

    #[cold]
    fn spill_all(&mut self) -> Outcome {
        self.park()?;
        let spilled = self.diversions.values_mut().try_for_each(|diversion| diversion.spill(&mut self.spill));
        let spilled = spilled.and_then(|()| self.spill.flush());
        self.held = 0;
        spilled.map_err(|error| self.fail("cannot write diversion to temporary file", error))?;
        self.unpark();
        Ok(())
    }

    /// Moves a diversion to the current destination.
    pub fn undivert(&mut self, number: i32) -> Outcome {
        if number == self.current {
            return Ok(());
        }
        if self.current == 0 || self.discarding {
            return self.drain(number, |output, text| output.write(text));
        }
        let Some(moved) = self.diversions.remove(&number) else { return Ok(()) };
        self.forget_line();
        self.park()?;
        match self.diversions.entry(self.current) {
            Entry::Vacant(place) => drop(place.insert(moved)),
            Entry::Occupied(place) => {
                self.charge.release(DIVERSION_COST);
                self.held += place.into_mut().append(moved);
            }
        }
        self.unpark();
        if self.held > self.spill_at { self.spill_all() } else { Ok(()) }
    }

    /// Hands a diversion that is not the current one to `take`, piece by piece, and empties it.
    pub fn drain(&mut self, number: i32, mut take: impl FnMut(&mut Self, &[u8]) -> Outcome) -> Outcome {
        const FAILURE: &str = "cannot read diversion from temporary file";
        let Some(diversion) = self.diversions.remove(&number) else { return Ok(()) };
        self.charge.release(DIVERSION_COST);
        self.held -= diversion.memory_used();
        self.forget_line();
        for piece in diversion.into_pieces() {
            match piece {
                Piece::InMemory(text) => take(self, &text)?,
                Piece::OnDisk(chain) => {
                    let mut reading =
                        self.spill.start_reading(chain).map_err(|error| self.fail(FAILURE, error))?;
                    while let Some(text) =
                        self.spill.read(&mut reading).map_err(|error| self.fail(FAILURE, error))?
                    {
                        take(self, text)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The number and the length of each diversion that holds text, but for the current one.
    pub fn diverted(&self) -> Vec<(i32, u64)> {
        self.diversions.iter().map(|(&number, it)| (number, it.length())).collect()
    }

    pub fn has_diverted_text(&self) -> bool {
        !self.diversions.is_empty() || self.current != 0 && !self.text.is_empty()
    }
}
