//! The origins of the input buffer, which grows at its front. Its bytes are identified by their input height:
//! the next byte to read has the current height, and each later byte has one less.

use super::runs::{Runs, make_space};
use super::span::{Origin, Span};
use crate::engine::base::{Charge, Outcome};

/// A run, which covers the heights from just above its floor up to the floor of the next run.
#[derive(Clone, Copy)]
struct Run {
    floor: usize,
    /// The origin just after the run's last byte. Unlike that of the first byte, it stays right as the run is read.
    end: Origin,
}

impl Run {
    #[inline(always)]
    fn origin_at(self, height: usize) -> Origin {
        self.end.before(height - self.floor)
    }
}

/// The runs of the input, with those that are read first at the end of the list.
pub struct InputRuns {
    runs: Vec<Run>,
    charge: Charge,
}

impl InputRuns {
    pub fn new(charge: Charge) -> InputRuns {
        InputRuns { runs: Vec::new(), charge }
    }

    /// Records that the text which is pushed onto the height `floor` ends just before the origin `end`.
    #[inline(always)]
    pub fn set_above(&mut self, floor: usize, end: Origin) -> Outcome {
        self.drop_from(floor);
        if self.runs.last().is_some_and(|run| run.origin_at(floor) == end) {
            return Ok(());
        }
        self.add(floor, end)
    }

    #[inline(always)]
    fn add(&mut self, floor: usize, end: Origin) -> Outcome {
        while self.runs.len() == self.runs.capacity() {
            make_space(&mut self.runs, |run| run.end = Origin::UNKNOWN, &self.charge)?;
        }
        self.runs.push(Run { floor, end });
        Ok(())
    }

    /// Records that text is pushed onto the height `floor`. `spans` has its origins, last first, and none is empty.
    #[inline(always)]
    pub fn push(&mut self, mut floor: usize, mut spans: impl Iterator<Item = Span>) -> Outcome {
        let Some(mut below) = spans.next() else { return Ok(()) };
        self.set_above(floor, below.end())?;
        for span in spans {
            (floor, below) = (floor + below.length, span);
            self.add(floor, span.end())?;
        }
        Ok(())
    }

    /// Gives `target` the origins of the `length` bytes from `height` down, which are copied to `position` in the
    /// target's buffer. The origins of any bytes above that height are dropped.
    #[inline(always)]
    pub fn copy_to(
        &mut self,
        height: usize,
        length: usize,
        target: &mut Runs,
        position: usize,
        charge: &Charge,
    ) -> Outcome {
        self.drop_from(height);
        let Some(mut run) = self.runs.last().copied() else {
            return target.set_from(position, Origin::UNKNOWN, charge);
        };
        target.set_from(position, run.origin_at(height), charge)?;
        while height - run.floor < length {
            let floor = run.floor;
            self.drop_from(floor);
            let Some(&next) = self.runs.last() else { break };
            target.add(position + height - floor, next.origin_at(floor), charge)?;
            run = next;
        }
        Ok(())
    }

    /// Returns the origin of the byte at `height`, which is unread or is the byte that was copied last.
    pub fn origin_at(&self, height: usize) -> Origin {
        self.runs.iter().rfind(|run| run.floor < height).map_or(Origin::UNKNOWN, |run| run.origin_at(height))
    }

    /// Records that the `length` bytes from `height` down were taken out of the input. They must be the last
    /// bytes of a run.
    pub fn remove(&mut self, height: usize, length: usize) {
        for run in self.runs.iter_mut().rev().take_while(|run| run.floor > height - length) {
            run.floor = run.floor.max(height) - length;
        }
    }

    /// Drops the runs that lie wholly above `height`.
    #[inline(always)]
    fn drop_from(&mut self, height: usize) {
        while self.runs.pop_if(|run| run.floor >= height).is_some() {}
    }
}
