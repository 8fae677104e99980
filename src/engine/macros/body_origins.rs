//! Where a macro's name and text were written.

use crate::engine::base::{BLOCK, Budget, Charge, Outcome};
use crate::engine::origins::{Origin, Passage, Runs};

/// The origins of a [`Body`](super::Body). Only a run that records origins makes these.
pub struct BodyOrigins {
    /// Where the macro's name was written in its definition.
    pub(super) name: Origin,
    /// The runs of the body's padded buffer.
    pub(super) runs: Runs,
    charge: Charge,
}

impl BodyOrigins {
    /// Returns the origins of a body that is a copy of `text`, for a macro whose name was written at `name`.
    pub fn of_copy(name: Origin, text: &Passage, budget: &Budget) -> Outcome<Box<BodyOrigins>> {
        let mut origins = BodyOrigins::of_whole_source(name, budget)?;
        origins.runs.copy_from(BLOCK, text, &origins.charge)?;
        Ok(origins)
    }

    /// Returns the origins of a body that is all the text from `start` on, as a frozen macro is.
    pub fn of_whole_source(start: Origin, budget: &Budget) -> Outcome<Box<BodyOrigins>> {
        let (mut runs, charge) = (Runs::default(), budget.charge(size_of::<BodyOrigins>() + 32)?);
        runs.set_from(BLOCK, start, &charge)?;
        Ok(Box::new(BodyOrigins { name: start, runs, charge }))
    }
}
