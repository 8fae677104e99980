//! Finds a symbol's id by the hash of its name. The table uses linear probing, and is at most half full.

use std::mem;

use super::symbol::SymbolId;

#[derive(Clone, Copy, Default)]
struct Bucket {
    id: SymbolId,
    /// The hash of the symbol's name, which is never 0, or 0 in an empty bucket.
    hash: u32,
}

impl Bucket {
    #[inline(always)]
    fn is_empty(self) -> bool {
        self.hash == 0
    }
}

pub struct HashTable {
    /// The number of buckets is a power of two.
    buckets: Vec<Bucket>,
}

impl HashTable {
    /// The table's share of the memory for each symbol. It is a quarter full just after it has grown.
    pub const MAX_BYTES_PER_SYMBOL: usize = 4 * size_of::<Bucket>();

    pub fn new() -> HashTable {
        HashTable { buckets: vec![Bucket::default(); 512] }
    }

    /// Calls `accept` with the id of each symbol that has this hash, until it returns something.
    #[inline(always)]
    pub fn find<T>(&self, hash: u32, accept: impl Fn(SymbolId) -> Option<T>) -> Option<T> {
        let mut index = hash as usize;
        loop {
            index = self.wrap(index);
            let bucket = self.buckets[index];
            if bucket.hash == hash
                && let Some(found) = accept(bucket.id)
            {
                return Some(found);
            } else if bucket.is_empty() {
                return None;
            }
            index += 1;
        }
    }

    /// Adds a symbol that is not in the table. With it, the table has at most `max_symbols`.
    #[inline]
    pub fn insert(&mut self, id: SymbolId, hash: u32, max_symbols: usize) {
        if 2 * max_symbols > self.buckets.len() {
            self.grow();
        }
        self.fill_first_empty(Bucket { id, hash });
    }

    /// Removes a symbol, and moves back each later one that had to pass over its bucket.
    pub fn remove(&mut self, id: SymbolId, hash: u32) {
        let mut hole = self.wrap(hash as usize);
        while self.buckets[hole].id != id {
            hole = self.wrap(hole + 1);
        }
        let mut index = self.wrap(hole + 1);
        while !self.buckets[index].is_empty() {
            let distance_from_home = self.wrap(index.wrapping_sub(self.buckets[index].hash as usize));
            if distance_from_home >= self.wrap(index.wrapping_sub(hole)) {
                self.buckets[hole] = self.buckets[index];
                hole = index;
            }
            index = self.wrap(index + 1);
        }
        self.buckets[hole] = Bucket::default();
    }

    /// Returns the id and the hash of every symbol.
    pub fn entries(&self) -> impl Iterator<Item = (SymbolId, u32)> {
        self.buckets.iter().filter(|bucket| !bucket.is_empty()).map(|bucket| (bucket.id, bucket.hash))
    }

    #[inline(always)]
    fn wrap(&self, index: usize) -> usize {
        index & self.buckets.len().wrapping_sub(1)
    }

    #[inline]
    fn fill_first_empty(&mut self, bucket: Bucket) {
        let mut index = self.wrap(bucket.hash as usize);
        while !self.buckets[index].is_empty() {
            index = self.wrap(index + 1);
        }
        self.buckets[index] = bucket;
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Bucket::default(); 2 * self.buckets.len()];
        for bucket in mem::replace(&mut self.buckets, larger) {
            if !bucket.is_empty() {
                self.fill_first_empty(bucket);
            }
        }
    }
}
