//! The hash tables of every layer. Without the command, the library does with the standard hasher,
//! and so with one crate fewer.

#[cfg(not(feature = "cli"))]
pub use std::hash::RandomState;

#[cfg(feature = "cli")]
pub use foldhash::fast::RandomState;

pub type HashMap<K, V> = std::collections::HashMap<K, V, RandomState>;
pub type HashSet<T> = std::collections::HashSet<T, RandomState>;
