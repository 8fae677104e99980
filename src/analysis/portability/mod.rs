//! Portability for people: the rules, the report of a check, and that of a comparison.

#[path = "../../cli/comparison.rs"]
mod comparison;
#[path = "../../cli/diff.rs"]
mod diff;
#[path = "../../cli/findings.rs"]
mod report;
#[path = "../../cli/rules.rs"]
mod rule;

pub use comparison::{Cause, Side, render_comparison};
pub use report::{MessageFormat, Report};
#[cfg(test)]
pub use rule::Rule;
pub use rule::{explain, list_rules, rule_named};
