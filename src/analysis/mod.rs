//! Watchers, and the reports that they make. The engine knows none of them.

// The names and texts of all rules, for `--list-rules`, `--explain` and `--allow`.
pub mod catalogue;

// `--compare`, which is built on `portability`.
pub mod comparison;

// The other features. None of them imports another.
pub mod explain;
#[cfg(feature = "cli")]
pub mod fix;
pub mod lint;
pub mod portability;

// The parts that features share. Each imports only those after it.
pub mod findings;

pub mod fingerprint;

pub mod source;

pub mod chain;

pub mod place;

pub mod knowledge;
