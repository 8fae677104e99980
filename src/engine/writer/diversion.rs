//! The text of one diversion. It is kept in segments, so that it can be appended to another diversion without
//! being copied.

use std::collections::VecDeque;
use std::{io, mem};

use super::spill::{Chain, Spill};

/// The estimated bytes of memory that a segment uses in addition to its text.
const SEGMENT_COST: usize = 96;

pub enum Segment {
    InMemory(Vec<u8>),
    OnDisk(Chain),
}

/// A diversion's text, which is `start`, then `middle`, then `end`.
#[derive(Default)]
pub struct Diversion {
    /// The text that the diversion held when it was last spilled to disk.
    start: Chain,
    middle: VecDeque<Segment>,
    /// The bytes of memory that `middle` uses.
    middle_size: usize,
    /// The buffer that new text is appended to. While the diversion is current, the writer holds this
    /// buffer.
    pub end: Vec<u8>,
}

impl Diversion {
    pub fn new(end: Vec<u8>) -> Diversion {
        Diversion { end, ..Diversion::default() }
    }

    pub fn length(&self) -> u64 {
        let length = |segment: &Segment| match segment {
            Segment::InMemory(text) => text.len() as u64,
            Segment::OnDisk(chain) => chain.length,
        };
        self.start.length + self.middle.iter().map(length).sum::<u64>() + self.end.len() as u64
    }

    pub fn memory_used(&self) -> usize {
        self.middle_size + self.end.len()
    }

    /// Appends the segments of `other`. Returns how many more bytes of memory the result uses than the two
    /// diversions did.
    pub fn append(&mut self, mut other: Diversion) -> usize {
        let (before, mut text) =
            (self.memory_used() + other.memory_used(), mem::replace(&mut self.end, other.end));
        if !text.is_empty() {
            text.shrink_to_fit();
            self.middle_size += text.len() + SEGMENT_COST;
            self.middle.push_back(Segment::InMemory(text));
        }
        if other.start.length > 0 {
            self.middle_size += SEGMENT_COST;
            self.middle.push_back(Segment::OnDisk(other.start));
        }
        self.middle_size += other.middle_size;
        // Only the shorter list of segments is moved.
        if self.middle.len() < other.middle.len() {
            mem::swap(&mut self.middle, &mut other.middle);
            other.middle.into_iter().rev().for_each(|segment| self.middle.push_front(segment));
        } else {
            self.middle.append(&mut other.middle);
        }
        self.memory_used() - before
    }

    /// Moves the whole text to disk, as one chain.
    pub fn spill(&mut self, spill: &mut Spill) -> io::Result<()> {
        self.middle_size = 0;
        for segment in mem::take(&mut self.middle) {
            match segment {
                Segment::InMemory(text) => spill.extend(&mut self.start, &text),
                Segment::OnDisk(chain) => spill.join(&mut self.start, chain),
            }?;
        }
        spill.extend(&mut self.start, &self.end)?;
        // Keep the buffer only if it was at least a third full, since it is then likely to fill again.
        if self.end.capacity() > 3 * self.end.len() {
            self.end = Vec::new();
        }
        self.end.clear();
        Ok(())
    }

    pub fn into_segments(self) -> impl Iterator<Item = Segment> {
        let start = (self.start.length > 0).then_some(Segment::OnDisk(self.start));
        start.into_iter().chain(self.middle).chain([Segment::InMemory(self.end)])
    }
}
