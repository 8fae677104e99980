//! Watchers, and the reports that they make. The engine knows none of them.

// The names and texts of all rules, for `--list-rules`, `--explain` and `--allow`.
pub mod catalogue;

// `--compare`, which is built on `portability`.
pub mod comparison;

// The other features. None of them imports another.
pub mod backtrace;
pub mod lint;
pub mod portability;
#[cfg(feature = "playground")]
pub mod steps;
pub mod timings;
pub mod why;

// The parts that features share. They import no feature.
pub mod allowances;
mod callers;
mod finding;
mod frames;
mod position;
mod rule_text;
mod trail;

#[cfg(feature = "cli")]
pub use callers::Caller;
pub use finding::Finding;
