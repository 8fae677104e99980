//! What `--check` and `--lint` share: rules, findings, allowances, and the collector that makes findings.
//!
//! Each module below imports only from those that are listed after it.

mod collector;

mod allowances;

mod finding;

mod occurrence;

mod rule;

pub use allowances::{Allowances, macro_names, rule_of};
pub use collector::{Collector, Description, Settings};
pub use finding::Finding;
#[cfg(feature = "cli")]
pub use finding::{Edit, Label};
pub use occurrence::{At, Occurrence, PlaceId, Visit};
pub use rule::Rule;
