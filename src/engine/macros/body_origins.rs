//! Where a macro's name and text were written.

use crate::engine::base::{BLOCK, Budget, Charge, Outcome};
use crate::engine::origins::{Origin, Passage, Runs};

/// The origins of a [`Body`](super::Body). A body has them only if origins are recorded.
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
        let mut origins = BodyOrigins::new(name, budget)?;
        origins.runs.copy_from(BLOCK, text, &origins.charge)?;
        Ok(origins)
    }

    /// Returns the origins of a body that is all the text from `start` on, as a frozen macro is.
    pub fn of_whole_source(start: Origin, budget: &Budget) -> Outcome<Box<BodyOrigins>> {
        let mut origins = BodyOrigins::new(start, budget)?;
        origins.runs.set_from(BLOCK, start, &origins.charge)?;
        Ok(origins)
    }

    fn new(name: Origin, budget: &Budget) -> Outcome<Box<BodyOrigins>> {
        let charge = budget.charge(size_of::<BodyOrigins>() + 32)?;
        Ok(Box::new(BodyOrigins { name, runs: Runs::default(), charge }))
    }
}
