//! The hash tables that every module uses. Without the feature `cli` they use the standard hasher, which
//! saves the library a dependency.

#[cfg(not(feature = "cli"))]
pub use std::hash::RandomState;

#[cfg(feature = "cli")]
pub use foldhash::fast::RandomState;

pub type HashMap<K, V> = std::collections::HashMap<K, V, RandomState>;
pub type HashSet<T> = std::collections::HashSet<T, RandomState>;

/// Returns the index at which a cache of `size` entries keeps a key. The size must be a power of two.
#[inline(always)]
pub fn cache_index(size: usize, key: u64) -> usize {
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - size.ilog2())) as usize
}
