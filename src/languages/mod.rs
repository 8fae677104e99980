//! The small languages inside builtins: bytes in, a result out. None of them knows the engine.

pub mod eval;
pub mod pattern;
pub mod printf;
pub mod translit;
