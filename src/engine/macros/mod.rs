//! Macros: their names, and what each is defined as.

mod body;
mod builtin;
mod definition;
mod name;
mod recent;
mod repeats;
mod symbols;

pub use body::{Body, Mark, Parameter};
pub use builtin::{Builtin, BuiltinId, BuiltinTable, Formula, Native, Role, Takes};
pub use definition::{Definition, Tiny};
pub use name::Name;
pub use repeats::Repeats;
pub use symbols::{Symbol, SymbolId, Symbols};
