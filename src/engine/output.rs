//! Output, diversions and sync lines. Whatever the current destination, text goes into one buffer,
//! which is swapped when the diversion changes.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::mem;
use std::ops::Range;

use super::scan::{BLOCK, block};
use super::spill::{Spill, Spilled};
use super::{Charge, Outcome, Settings, Stop};
use crate::profile::Diversions;
use crate::text::{count_newlines, decimal};

const OUTPUT_BUFFER: usize = 64 << 10;
/// What a diversion costs beside its text.
const DIVERSION_COST: usize = 160;

#[derive(Default)]
struct Diversion {
    /// What comes after the part on disk. The current diversion has lent it out.
    text: Vec<u8>,
    spilled: Spilled,
}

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
    /// The bytes in memory of all diversions but the current one.
    held: usize,
    highest: i32,
    spill: Spill,
    spill_at: usize,
    sink: Box<dyn Write + 'a>,
    sink_buffer: usize,
    sync_lines: bool,
    at_line_start: bool,
    /// The input line that a reader of sync lines takes this output line for; below 1 if unknown.
    line: i64,
    pub failure: Option<WriteFailure>,
    charge: Charge,
}

impl<'a> Output<'a> {
    pub(super) fn new(sink: Box<dyn Write + 'a>, settings: &Settings, charge: Charge) -> Self {
        let sink_buffer = if settings.unbuffered { 0 } else { OUTPUT_BUFFER };
        Output {
            text: Vec::new(),
            threshold: sink_buffer,
            current: 0,
            discarding: false,
            parked: Vec::new(),
            diversions: BTreeMap::new(),
            held: 0,
            highest: highest_diversion(settings.profile.policies.diversions),
            spill: Spill::default(),
            spill_at: settings.tuning.spill_at,
            sink,
            sink_buffer,
            sync_lines: false,
            at_line_start: true,
            line: -1,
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

    #[inline(always)]
    pub(super) fn syncs(&self) -> bool {
        self.sync_lines && !self.discarding
    }

    /// Whether the next token must be preceded by [`start_line`](Self::start_line).
    #[inline(always)]
    pub(super) fn wants_line(&self) -> bool {
        self.syncs() && self.at_line_start
    }

    /// Makes the next sync line name its file.
    pub(super) fn forget_line(&mut self) {
        self.line = -1;
    }

    /// Starts an output line with a token from input line `line`.
    #[inline]
    pub(super) fn start_line<'n>(&mut self, line: u32, file: impl FnOnce() -> &'n [u8]) -> Outcome {
        self.at_line_start = false;
        let expected = mem::replace(&mut self.line, line.into()) + 1;
        if expected == self.line {
            return Ok(());
        }
        let mut directive = [b'\n'; 2 * BLOCK];
        let digits =
            directive.first_chunk_mut::<{ BLOCK - 1 }>().map_or(0, |digits| decimal(self.line, digits));
        directive[digits - 6..digits].copy_from_slice(b"#line ");
        if expected >= 1 {
            return self.write_padded(&directive, digits - 6..BLOCK);
        }
        [&directive[digits - 6..BLOCK - 1], b" \"", file(), b"\"\n"]
            .into_iter()
            .try_for_each(|part| self.write(part))
    }

    /// Writes part of a padded `source` that sync lines take account of.
    #[inline(always)]
    pub(super) fn write_token(&mut self, source: &[u8], range: Range<usize>) -> Outcome {
        if self.discarding {
            return Ok(());
        }
        if self.sync_lines
            && let [before @ .., last] = &source[range.clone()]
        {
            self.line += count_newlines(before) as i64;
            self.at_line_start = *last == b'\n';
        }
        self.write_padded(source, range)
    }

    #[inline(always)]
    fn write_padded(&mut self, source: &[u8], range: Range<usize>) -> Outcome {
        let length = self.text.len();
        if range.len() <= BLOCK && length + BLOCK <= self.threshold.min(self.text.capacity()) {
            self.text.extend_from_slice(block(source, range.start));
            self.text.truncate(length + range.len());
            return Ok(());
        }
        self.write(&source[range])
    }

    pub fn write(&mut self, text: &[u8]) -> Outcome {
        if self.discarding {
            return Ok(());
        }
        for part in text.chunks(OUTPUT_BUFFER) {
            self.text.extend_from_slice(part);
            if self.text.len() > self.threshold {
                if self.current == 0 { self.flush() } else { self.spill_all() }?;
            }
        }
        Ok(())
    }

    /// Writes past any diversion, as a shell command does.
    pub fn write_directly(&mut self, text: &[u8]) -> Outcome {
        let buffer = if self.current == 0 { &mut self.text } else { &mut self.parked };
        buffer.extend_from_slice(text);
        if buffer.len() > self.sink_buffer { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Outcome {
        let buffer = if self.current == 0 { &mut self.text } else { &mut self.parked };
        if buffer.is_empty() {
            return Ok(());
        }
        let written = self.sink.write_all(buffer).and_then(|()| self.sink.flush());
        buffer.clear();
        written.map_err(|error| self.fail("write error", error))
    }

    pub(super) fn fail(&mut self, what: &'static str, error: io::Error) -> Stop {
        self.failure.get_or_insert(WriteFailure(what, error));
        Stop::Write
    }

    pub fn divert(&mut self, number: i32) -> Outcome {
        if number != self.current {
            self.park()?;
            self.current = number;
            self.discarding = !(0..=self.highest).contains(&number);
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
        } else if let Some(diversion) = self.diversions.get_mut(&self.current) {
            diversion.text = text;
        } else if !text.is_empty() {
            self.diversions.insert(self.current, Diversion { text, ..Diversion::default() });
            self.charge.add(DIVERSION_COST)?;
        }
        Ok(())
    }

    fn unpark(&mut self) {
        if self.current == 0 {
            (self.text, self.threshold) = (mem::take(&mut self.parked), self.sink_buffer);
        } else if !self.discarding {
            self.text =
                self.diversions.get_mut(&self.current).map(|it| mem::take(&mut it.text)).unwrap_or_default();
            self.held -= self.text.len();
            self.threshold = self.spill_at.saturating_sub(self.held);
        }
    }

    #[cold]
    fn spill_all(&mut self) -> Outcome {
        self.park()?;
        let texts =
            self.diversions.values_mut().map(|diversion| (&mut diversion.text, &mut diversion.spilled));
        let spilled = self.spill.append(texts);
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
        self.drain(number, |output, text| output.write(text))
    }

    pub fn undivert_all(&mut self) -> Outcome {
        let numbers: Vec<_> = self.diversions.keys().copied().collect();
        numbers.into_iter().try_for_each(|number| self.undivert(number))
    }

    /// Outputs all diverted text, as at the end of the input.
    pub fn write_diversions(&mut self) -> Outcome {
        self.divert(0)?;
        self.undivert_all()
    }

    /// Hands a diversion that is not the current one to `take`, piece by piece, and empties it.
    pub fn drain(&mut self, number: i32, mut take: impl FnMut(&mut Self, &[u8]) -> Outcome) -> Outcome {
        let Some(Diversion { text, spilled }) = self.diversions.remove(&number) else { return Ok(()) };
        self.charge.release(DIVERSION_COST);
        self.held -= text.len();
        self.forget_line();
        if spilled.length > 0 {
            const FAILURE: &str = "cannot read diversion from temporary file";
            let mut reading = self.spill.start_reading(spilled).map_err(|error| self.fail(FAILURE, error))?;
            while let Some(piece) =
                self.spill.read(&mut reading).map_err(|error| self.fail(FAILURE, error))?
            {
                take(self, piece)?;
            }
        }
        take(self, &text)
    }

    /// The number and the length of each diversion that holds text, but for the current one.
    pub fn diverted(&self) -> Vec<(i32, u64)> {
        self.diversions
            .iter()
            .map(|(&number, it)| (number, it.spilled.length + it.text.len() as u64))
            .collect()
    }

    pub fn has_diverted_text(&self) -> bool {
        !self.diversions.is_empty() || self.current != 0 && !self.text.is_empty()
    }
}

pub fn highest_diversion(policy: Diversions) -> i32 {
    match policy {
        Diversions::Any => i32::MAX,
        Diversions::Nine => 9,
    }
}
