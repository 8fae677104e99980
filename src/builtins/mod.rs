//! The builtins: one table, and one file for each family.
//!
//! Each builtin is a function of a [`Call`](call::Call), and is written to read like its entry in the manual.

mod arithmetic;
mod call;
mod conditionals;
mod debugging;
mod definitions;
mod delimiters;
mod diversions;
mod files;
mod indirect;
mod numbers;
mod options;
mod patterns;
mod process;
mod sequences;
mod shell;
mod state;
mod table;
mod text;
mod translit;

pub use definitions::PLACEHOLDER;
pub use options::{
    check_sequences_of_frozen, define_custom, define_literal, define_text, divert_for_frozen,
    set_macro_sequence, undefine_name,
};
pub use sequences::DEFAULT_MACRO_SEQUENCE;
pub use state::{Custom, State};
#[cfg(feature = "playground")]
pub use table::names;
pub use table::{describe, predefine};
