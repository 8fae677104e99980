//! The text that `m4wrap` saves for the end of the input.

use crate::engine::base::{Budget, Charge, Location, Outcome};

pub struct Wrapped {
    text: Vec<u8>,
    /// For each call of `m4wrap`, the offset in `text` at which its piece ends, and the location of the
    /// call.
    pieces: Vec<(usize, Location)>,
    charge: Charge,
}

impl Wrapped {
    pub fn new(budget: &Budget) -> Wrapped {
        Wrapped { text: Vec::new(), pieces: Vec::new(), charge: budget.account() }
    }

    pub fn add(&mut self, piece: &[u8], location: Location) -> Outcome {
        if piece.is_empty() {
            return Ok(());
        }
        self.charge.extend(&mut self.text, piece)?;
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
    pub fn piece(&self, index: usize) -> (&[u8], Location) {
        let (end, location) = self.pieces[index];
        (&self.text[index.checked_sub(1).map_or(0, |before| self.pieces[before].0)..end], location)
    }

    /// Returns whether the pieces are the same in reverse order, so that the order of reading them does not
    /// matter.
    pub fn is_palindrome(&self) -> bool {
        let pieces = (0..self.count()).map(|index| self.piece(index));
        pieces.clone().eq(pieces.rev())
    }
}
