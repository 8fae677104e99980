//! Finds where the input depends on something that dialects treat differently.
//!
//! The engine tells a watcher of each [`Question`](crate::engine::Question). The watcher's [`Inspector`]
//! passes the question to the rules that are interested in it, and each rule describes any hazard that it
//! sees. The watcher then handles the hazard in its own way: [`Check`] collects findings, [`Warnings`] warns
//! under the `posix` profile, and a comparison notes the likely causes of a difference.
//!
//! Each module below imports only from those that are listed after it.

// The two watchers: one for `--check`, and one for the warnings of `posix`.
mod check;
mod warnings;

// Finds the code that did not run, and asks the rules about it.
mod idle_code;
mod idle_questions;
mod rescans;

// Makes the findings of a check.
mod judge;

// The edits that mend findings.
mod mends;

// Which arguments of a call are code.
mod argument_use;

// An expression of `eval` as it is written.
mod expression;

// The code that ran in a check: each place, and the totals.
mod coverage;
mod execution;

// Tracks the targets that would skip the running code because of an `ifdef`.
mod guards;

// Finds out whether `-g` cures a finding for a BSD m4.
mod g_forms;

// Passes each question to the rules that are interested in it.
mod inspector;

// Finds which of several policies causes a difference.
mod blame;

// The rules themselves, one file each.
mod rules;

// The code that the rules about extensions share.
mod extensions;

// The effects that the untaken branch of an `ifdef` would have.
mod branches;

// A rule, together with the code that looks for its hazards.
mod detector;

// The interface through which a rule looks at a question and reports a hazard.
mod inspection;

// The old text that System V m4 has left in its buffer of arguments.
mod leftovers;

// Recipes for the findings that no mechanical edit mends.
#[cfg(feature = "cli")]
mod recipes;

// A hazard, and how it affects each profile.
mod hazard;

pub use check::{Check, CheckResults};
#[cfg(feature = "cli")]
pub use coverage::{Coverage, Tally};
#[cfg(feature = "cli")]
pub use detector::Detector;
pub use hazard::{Stance, Verdict};
pub use inspector::Inspector;
#[cfg(feature = "cli")]
pub use mends::has_mender;
#[cfg(feature = "cli")]
pub use recipes::{RECIPES, Recipe};
pub use rules::all_detectors;
pub use warnings::Warnings;
