//! Macros: their names, and what each is defined as.

mod body;
mod builtin;
mod definition;
mod name;
mod recent;
mod symbols;

pub use body::{Body, Mark, Parameter};
pub use builtin::{Builtin, BuiltinId, BuiltinTable, Native, Takes};
pub use definition::{Definition, Tiny};
pub use name::Name;
pub use symbols::{Symbol, SymbolId, Symbols};
