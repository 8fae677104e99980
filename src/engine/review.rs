//! What is looked at only once in a great many calls.

use super::{Engine, Location, Outcome};

/// The calls between two reviews.
const PERIOD: u64 = 1 << 20;

pub(super) struct Review {
    /// The number of the call at which the next one is due.
    pub due: u64,
    /// The text that was waiting to be read or passed on at the last one.
    piled_up: usize,
    /// For how many periods that has kept growing.
    periods_of_growth: u64,
}

impl Review {
    pub fn new() -> Review {
        Review { due: PERIOD, piled_up: 0, periods_of_growth: 0 }
    }
}

impl Engine<'_> {
    /// `arguments` is the size of those being read.
    #[cold]
    pub(super) fn review(&mut self, arguments: usize, location: Location) -> Outcome {
        // A runaway that adds a byte or two with each call would take a minute to fill the memory.
        // So while text keeps piling up, each call counts as if it held this many bytes.
        const BYTES_PER_CALL: u64 = 16;
        let piled_up = self.input.height() + arguments + self.wrapped.length();
        let review = &mut self.review;
        let has_grown = piled_up as u64 > review.piled_up as u64 + PERIOD / 8;
        let periods_of_growth = if has_grown { review.periods_of_growth + 1 } else { 0 };
        *review = Review { due: self.calls_begun + PERIOD, piled_up, periods_of_growth };
        if periods_of_growth * PERIOD * BYTES_PER_CALL > (self.settings.memory_limit as u64).max(1 << 30) {
            return Err(self.refuse_memory(location, " by calls that keep piling up text"));
        }
        self.update_watching();
        // A comparison shows what an endless run had written when it was cut short.
        if self.is_observed() { self.output.flush() } else { Ok(()) }
    }
}
