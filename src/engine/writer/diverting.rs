//! Switches between diversions, moves one into another, and spills them to disk when they grow large.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::mem;

use super::Writer;
use super::diversion::{Diversion, Segment};
use super::spill::Spill;
use crate::engine::base::{Charge, Outcome};

/// The memory that a diversion takes beside its text.
const DIVERSION_OVERHEAD: usize = 256;

/// The diversions above 0 that hold text.
pub struct Diversions {
    by_number: BTreeMap<i32, Diversion>,
    /// How many of their bytes are in memory, not counting the buffer of the current diversion.
    in_memory: usize,
    spill: Spill,
    spill_threshold: usize,
    charge: Charge,
}

impl Diversions {
    pub fn new(spill_threshold: usize, charge: Charge) -> Diversions {
        Diversions {
            by_number: BTreeMap::new(),
            in_memory: 0,
            spill: Spill::default(),
            spill_threshold,
            charge,
        }
    }
}

impl Writer<'_> {
    /// Makes a diversion the current one. A negative diversion discards its text.
    pub fn divert(&mut self, number: i32) -> Outcome {
        self.switch_to(number, number < 0)
    }

    /// Discards text from now on, while `divnum` is `number`.
    pub fn divert_to_nowhere(&mut self, number: i32) -> Outcome {
        self.switch_to(number, true)
    }

    /// Whether any diversion above 0 holds text.
    pub fn has_diverted_text(&self) -> bool {
        !self.diversions.by_number.is_empty() || self.current != 0 && !self.buffer.is_empty()
    }

    /// Returns the numbers of the diversions above 0 that hold text, in order, without the current diversion.
    pub fn other_diversions(&self) -> Vec<i32> {
        self.diversions.by_number.keys().copied().filter(|&number| number != self.current).collect()
    }

    /// Returns the length of a diversion that is not the current one.
    pub fn length_of_diversion(&self, number: i32) -> u64 {
        self.diversions.by_number.get(&number).map_or(0, Diversion::length)
    }

    /// Moves a diversion to the end of the current one.
    pub(in crate::engine) fn undivert(&mut self, number: i32) -> Outcome {
        if number == self.current {
            return Ok(());
        }
        if self.current == 0 || self.is_discarding {
            return self.drain(number, |writer, text| writer.write(text));
        }
        let Some(moved) = self.diversions.by_number.remove(&number) else { return Ok(()) };
        self.forget_sync_position();
        self.park_buffer()?;
        let diversions = &mut self.diversions;
        match diversions.by_number.entry(self.current) {
            Entry::Vacant(entry) => drop(entry.insert(moved)),
            Entry::Occupied(entry) => {
                diversions.charge.release(DIVERSION_OVERHEAD);
                diversions.in_memory += entry.into_mut().append(moved);
            }
        }
        self.unpark_buffer();
        if self.diversions.in_memory > self.diversions.spill_threshold {
            self.spill_diversions()
        } else {
            Ok(())
        }
    }

    /// Empties a diversion that is not the current one, and hands its text to `receive` segment by segment.
    pub fn drain(&mut self, number: i32, mut receive: impl FnMut(&mut Self, &[u8]) -> Outcome) -> Outcome {
        const CONTEXT: &str = "cannot read diversion from temporary file";
        let Some(diversion) = self.diversions.by_number.remove(&number) else { return Ok(()) };
        self.diversions.charge.release(DIVERSION_OVERHEAD);
        self.diversions.in_memory -= diversion.memory_used();
        self.forget_sync_position();
        for segment in diversion.into_segments() {
            match segment {
                Segment::InMemory(text) => receive(self, &text)?,
                Segment::OnDisk(chain) => {
                    let started = self.diversions.spill.start_reading(chain);
                    let mut reading = started.map_err(|error| self.record_failure(CONTEXT, error))?;
                    while let Some(text) = self
                        .diversions
                        .spill
                        .read(&mut reading)
                        .map_err(|error| self.record_failure(CONTEXT, error))?
                    {
                        receive(self, text)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Moves the text of every diversion above 0 to the temporary file.
    #[cold]
    pub(super) fn spill_diversions(&mut self) -> Outcome {
        self.park_buffer()?;
        let Diversions { by_number, in_memory, spill, .. } = &mut self.diversions;
        let spilled = by_number
            .values_mut()
            .try_for_each(|diversion| diversion.spill(spill))
            .and_then(|()| spill.flush());
        *in_memory = 0;
        spilled.map_err(|error| self.record_failure("cannot write diversion to temporary file", error))?;
        self.unpark_buffer();
        Ok(())
    }

    fn switch_to(&mut self, number: i32, is_discarding: bool) -> Outcome {
        if number != self.current {
            self.park_buffer()?;
            (self.current, self.is_discarding) = (number, is_discarding);
            self.forget_sync_position();
            self.unpark_buffer();
        }
        Ok(())
    }

    /// Gives the buffer back to the current diversion.
    fn park_buffer(&mut self) -> Outcome {
        let (buffer, diversions) = (mem::take(&mut self.buffer), &mut self.diversions);
        if self.current == 0 {
            self.sink.parked_buffer = buffer;
            return Ok(());
        }
        diversions.in_memory += buffer.len();
        if let Some(diversion) = diversions.by_number.get_mut(&self.current).filter(|_| !self.is_discarding) {
            diversion.end = buffer;
        } else if !buffer.is_empty() {
            diversions.by_number.insert(self.current, Diversion::new(buffer));
            diversions.charge.add(DIVERSION_OVERHEAD)?;
        }
        Ok(())
    }

    /// Borrows the buffer of the current diversion.
    fn unpark_buffer(&mut self) {
        if self.current == 0 {
            (self.buffer, self.threshold) = (mem::take(&mut self.sink.parked_buffer), self.sink.threshold());
        } else if !self.is_discarding {
            let diversions = &mut self.diversions;
            let diversion = diversions.by_number.get_mut(&self.current);
            self.buffer = diversion.map(|diversion| mem::take(&mut diversion.end)).unwrap_or_default();
            diversions.in_memory -= self.buffer.len();
            self.threshold = diversions.spill_threshold.saturating_sub(diversions.in_memory);
        }
    }
}
