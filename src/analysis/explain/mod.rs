//! The reports that explain a run: backtraces, `--why`, timings and the playground's stepper.

pub mod backtrace;
#[cfg(feature = "playground")]
pub mod steps;
pub mod timings;
pub mod why;

// The layout that backtraces and `--why` share.
mod listing;
