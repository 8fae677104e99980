//! How much of the user's code a check has seen run.

use crate::analysis::place::Place;

#[derive(Default)]
pub struct Coverage {
    /// The definitions in the user's files that have a body.
    pub macros: Tally,
    /// The arguments of `ifelse` and `ifdef` that can be chosen, and are not empty.
    pub branches: Tally,
    /// The name of each macro that never ran, in its definition. The list is filled only if the report shows it.
    pub idle_macros: Vec<Place>,
}

impl Coverage {
    /// Whether every macro and every branch has run.
    #[cfg(feature = "cli")]
    pub fn is_whole(&self) -> bool {
        [self.macros, self.branches].iter().all(|tally| tally.ran == tally.all)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub ran: usize,
    pub all: usize,
}

impl Tally {
    pub fn add(&mut self, has_run: bool) {
        self.ran += usize::from(has_run);
        self.all += 1;
    }
}
