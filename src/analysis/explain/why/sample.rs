//! A sample: a stretch of output, together with where each part of it came from.

use std::ops::Range;

use crate::analysis::chain::Chain;
use crate::engine::{Budget, Charge, Location, Origin, Outcome};

/// Where some output came from.
#[derive(Clone)]
pub struct Provenance {
    /// The origin of the first byte.
    pub origin: Origin,
    /// The location that m4's own messages would give.
    pub location: Location,
    /// The calls whose expansions were being read, or `None` if memory was too short to keep them.
    pub chain: Option<Chain>,
}

/// Works out where the text that is being written came from. That takes time, and is often not needed.
pub type FindProvenance<'f> = &'f mut dyn FnMut() -> Outcome<Provenance>;

impl Provenance {
    /// Returns the provenance of the text that starts `distance` bytes later.
    pub fn after(&self, distance: usize) -> Provenance {
        Provenance { origin: self.origin.after(distance), ..self.clone() }
    }
}

pub struct Sample {
    text: Vec<u8>,
    /// The offset at which each part starts, and where that part came from.
    parts: Vec<(usize, Provenance)>,
    charge: Charge,
}

impl Sample {
    pub fn new(budget: &Budget) -> Sample {
        Sample { text: Vec::new(), parts: Vec::new(), charge: budget.account() }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn budget(&self) -> &Budget {
        self.charge.budget()
    }

    pub fn push(&mut self, text: &[u8], provenance: Provenance) -> Outcome {
        let goes_on = |(start, last): &(usize, Provenance)| {
            last.origin.after(self.text.len() - start) == provenance.origin && last.chain == provenance.chain
        };
        if !text.is_empty() && !self.parts.last().is_some_and(goes_on) {
            self.charge.push(&mut self.parts, (self.text.len(), provenance))?;
        }
        self.charge.extend(&mut self.text, text)
    }

    /// Adds text that is never going to be explained. It joins the last part, whose provenance does not apply to it.
    pub fn push_unexplained(&mut self, text: &[u8]) -> Outcome {
        self.charge.extend(&mut self.text, text)
    }

    /// Returns the parts of the text at `range`.
    pub fn parts(&self, range: Range<usize>) -> impl Iterator<Item = (&[u8], Provenance)> {
        let first = self.parts.partition_point(|(start, _)| *start <= range.start).saturating_sub(1);
        (first..self.parts.len()).map_while(move |index| {
            let (start, provenance) = &self.parts[index];
            let end = self.parts.get(index + 1).map_or(self.text.len(), |(next, _)| *next).min(range.end);
            let from = range.start.max(*start);
            (from < end).then(|| (&self.text[from..end], provenance.after(from - start)))
        })
    }

    pub fn all_parts(&self) -> impl Iterator<Item = (&[u8], Provenance)> {
        self.parts(0..self.text.len())
    }

    pub fn append(&mut self, other: &Sample) -> Outcome {
        other.all_parts().try_for_each(|(text, provenance)| self.push(text, provenance))
    }

    /// Returns a copy of the text at `range`.
    pub fn copy(&self, range: Range<usize>) -> Outcome<Sample> {
        let mut copy = Sample::new(self.budget());
        self.parts(range).try_for_each(|(text, provenance)| copy.push(text, provenance))?;
        Ok(copy)
    }
}
