//! The text that `m4wrap` saves for the end of the input.

use std::mem;

use super::observer::Witness;
use super::{Charge, Engine, Location, Outcome, Site};
use crate::profile::{Hazard, WrapOrder};

pub(super) struct Wrapped {
    text: Vec<u8>,
    /// Where each piece ends in `text`, and the call that saved it.
    pieces: Vec<(usize, Location)>,
    /// The call that saved a second piece, which is to blame if their order turns out to matter.
    second: Option<Witness>,
    charge: Charge,
}

impl Wrapped {
    pub fn new(charge: Charge) -> Wrapped {
        Wrapped { text: Vec::new(), pieces: Vec::new(), second: None, charge }
    }
}

impl Engine<'_> {
    pub fn wrap(&mut self, site: Site, piece: &[u8]) -> Outcome {
        let Wrapped { text, pieces, charge, .. } = &mut self.wrapped;
        if !piece.is_empty() {
            charge.extend(text, piece)?;
            charge.push(pieces, (text.len(), site.location))?;
            if pieces.len() == 2 && self.is_observed() {
                self.wrapped.second = Some(self.witness(site));
            }
        }
        Ok(())
    }

    pub fn has_wrapped_text(&self) -> bool {
        !self.wrapped.pieces.is_empty()
    }

    /// Makes the saved text the input, and tells whether there was any.
    pub(super) fn push_wrapped(&mut self) -> Outcome<bool> {
        let saved = mem::replace(&mut self.wrapped, Wrapped::new(self.budget.account()));
        let piece = |index: usize| {
            let (end, location) = saved.pieces[index];
            (&saved.text[index.checked_sub(1).map_or(0, |before| saved.pieces[before].0)..end], location)
        };
        let count = saved.pieces.len();
        if let Some(second) = saved.second
            && !(0..count).map(piece).eq((0..count).rev().map(piece))
        {
            let subject = format!("{count} pieces of wrapped text are read in an order that varies");
            self.observe_later(Hazard::WrapOrder, second, |policies| policies.wrap_order, subject)?;
        }
        // What is pushed last is read first.
        for index in 0..count {
            let (text, location) =
                piece(if self.policies.wrap_order == WrapOrder::Lifo { index } else { count - 1 - index });
            self.input.begin(location)?;
            self.input.push(text)?;
        }
        Ok(count > 0)
    }
}
