//! Watchers, and the reports that they make. The engine knows none of them.

pub mod allowances;
pub mod backtrace;
mod callers;
pub mod catalogue;
pub mod comparison;
mod finding;
mod frames;
pub mod lint;
pub mod portability;
mod position;
#[cfg(feature = "playground")]
pub mod steps;
pub mod timings;
mod trail;
pub mod why;

#[cfg(feature = "cli")]
pub use callers::Caller;
pub use finding::Finding;
