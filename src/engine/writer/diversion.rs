//! The text of one diversion. It is kept in pieces, so that it can be appended to another diversion without
//! being copied.

use std::collections::VecDeque;
use std::{io, mem};

use super::spill::{Chain, Spill};

/// The estimated bytes of memory that a piece uses in addition to its text.
const PIECE_COST: usize = 96;

pub enum Piece {
    InMemory(Vec<u8>),
    OnDisk(Chain),
}

/// A diversion's text, which is `start`, then `middle`, then `end`.
#[derive(Default)]
pub struct Diversion {
    /// The text that the diversion held when it was last spilled to disk.
    start: Chain,
    middle: VecDeque<Piece>,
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
        let length = |piece: &Piece| match piece {
            Piece::InMemory(text) => text.len() as u64,
            Piece::OnDisk(chain) => chain.length,
        };
        self.start.length + self.middle.iter().map(length).sum::<u64>() + self.end.len() as u64
    }

    pub fn memory_used(&self) -> usize {
        self.middle_size + self.end.len()
    }

    /// Appends the pieces of `other`. Returns how many more bytes of memory the result uses than the two
    /// diversions did.
    pub fn append(&mut self, mut other: Diversion) -> usize {
        let (before, mut text) =
            (self.memory_used() + other.memory_used(), mem::replace(&mut self.end, other.end));
        if !text.is_empty() {
            text.shrink_to_fit();
            self.middle_size += text.len() + PIECE_COST;
            self.middle.push_back(Piece::InMemory(text));
        }
        if other.start.length > 0 {
            self.middle_size += PIECE_COST;
            self.middle.push_back(Piece::OnDisk(other.start));
        }
        self.middle_size += other.middle_size;
        // Only the shorter list of pieces is moved.
        if self.middle.len() < other.middle.len() {
            mem::swap(&mut self.middle, &mut other.middle);
            other.middle.into_iter().rev().for_each(|piece| self.middle.push_front(piece));
        } else {
            self.middle.append(&mut other.middle);
        }
        self.memory_used() - before
    }

    /// Moves the whole text to disk, as one chain.
    pub fn spill(&mut self, spill: &mut Spill) -> io::Result<()> {
        self.middle_size = 0;
        for piece in mem::take(&mut self.middle) {
            match piece {
                Piece::InMemory(text) => spill.extend(&mut self.start, &text),
                Piece::OnDisk(chain) => spill.join(&mut self.start, chain),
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

    pub fn into_pieces(self) -> impl Iterator<Item = Piece> {
        let start = (self.start.length > 0).then_some(Piece::OnDisk(self.start));
        start.into_iter().chain(self.middle).chain([Piece::InMemory(self.end)])
    }
}
