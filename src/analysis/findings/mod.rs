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
#[cfg(feature = "cli")]
pub use finding::Label;
pub use finding::{Change, Doubt, Edit, Finding, Mend};
pub use occurrence::{At, Occurrence, PlaceId, Visit};
pub use rule::Rule;
