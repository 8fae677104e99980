//! Portability: where input leans on something that dialects treat differently.
//!
//! The engine tells of each [`Question`](crate::engine::Question) that it meets. An `Inspector` hands
//! it to the rules that care, and a rule that sees a hazard describes it. Three watchers then judge
//! hazards in their own ways: [`Check`] collects findings, [`Warnings`] warns under `posix`, and a
//! comparison notes where its causes are.

mod check;
mod guards;
mod inspection;
mod rule;
mod rules;
mod warnings;

pub use check::Check;
pub use inspection::{Inspector, Verdict};
pub use rule::Rule;
pub use warnings::Warnings;
