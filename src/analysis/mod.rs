//! Watchers, and the reports that they make. The engine knows none of them.

pub mod allowances;
pub mod backtrace;
mod callers;
pub mod comparison;
mod finding;
pub mod portability;
mod position;
pub mod timings;

pub use callers::Caller;
pub use finding::Finding;
