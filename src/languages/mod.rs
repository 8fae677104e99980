//! The small languages that builtins read in their arguments: the expressions of `eval`, the patterns of
//! `regexp` and `patsubst`, the conversions of `format`, and the character lists of `translit`.
//!
//! Each module takes bytes and returns a result. No module here imports the engine.

pub mod eval;
pub mod pattern;
pub mod printf;
pub mod translit;
