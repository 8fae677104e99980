//! The text that `m4wrap` saves for the end of the input.

use crate::engine::base::{BLOCK, Budget, Charge, Location, Outcome};
use crate::engine::origins::{Passage, Runs};

pub struct Wrapped {
    /// The text of all the pieces, after a block of padding.
    text: Vec<u8>,
    runs: Runs,
    /// For each call of `m4wrap`, the offset in `text` at which its piece ends, and the location of the
    /// call.
    pieces: Vec<(usize, Location)>,
    charge: Charge,
}

impl Wrapped {
    pub fn new(budget: &Budget) -> Wrapped {
        Wrapped { text: Vec::new(), runs: Runs::default(), pieces: Vec::new(), charge: budget.account() }
    }

    /// Adds one piece, which is made of `parts`.
    pub fn add(&mut self, parts: &[Passage], location: Location) -> Outcome {
        if parts.iter().all(|part| part.range.is_empty()) {
            return Ok(());
        }
        if self.text.is_empty() {
            self.charge.extend(&mut self.text, &[0; BLOCK])?;
        }
        for part in parts {
            self.runs.copy_from(self.text.len(), part, &self.charge)?;
            self.charge.extend(&mut self.text, part.text())?;
        }
        self.charge.push(&mut self.pieces, (self.text.len(), location))
    }

    /// Returns all the pieces, and leaves none here.
    pub fn take(&mut self) -> Wrapped {
        let empty = Wrapped::new(self.charge.budget());
        std::mem::replace(self, empty)
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn count(&self) -> usize {
        self.pieces.len()
    }

    /// Returns the text of a piece, and the location of the call that saved it.
    pub fn piece(&self, index: usize) -> (Passage<'_>, Location) {
        let (end, location) = self.pieces[index];
        let start = index.checked_sub(1).map_or(BLOCK, |before| self.pieces[before].0);
        (Passage { buffer: &self.text, range: start..end, runs: &self.runs }, location)
    }

    /// Returns whether the pieces are the same in reverse order, so that the order of reading them does not
    /// matter.
    pub fn is_palindrome(&self) -> bool {
        let pieces = (0..self.count()).map(|index| self.piece(index)).map(|(piece, at)| (piece.text(), at));
        pieces.clone().eq(pieces.rev())
    }
}
