//! Looks names up in the hash table. The fast loop, which meets nearly every word of the input, tries two
//! shortcuts first: a cache finds the macros that were used lately, and a filter rejects most other words.

use std::cell::Cell;
use std::ops::Range;

use super::Macros;
use super::definition::Definition;
use super::name::{HEAD, Name, load_head};
use super::symbol::{Symbol, SymbolId};
use crate::engine::base::{BLOCK, Block};
use crate::hash::cache_index;

impl Macros {
    /// Returns the symbol of a name, which may have no definition.
    #[inline(always)]
    pub fn find(&self, name: Name) -> Option<SymbolId> {
        self.entry(name).map(|(id, _)| id)
    }

    /// Returns the symbol of a name, unless the name is [`Definition::Undefined`].
    #[inline(always)]
    pub(in crate::engine) fn find_macro(&self, name: Name) -> Option<SymbolId> {
        let (id, symbol) = self.entry(name)?;
        (!matches!(symbol.definition, Definition::Undefined)).then_some(id)
    }

    /// Returns the top definition of a name.
    #[inline(always)]
    pub fn definition(&self, name: Name) -> &Definition {
        self.entry(name).map_or(&Definition::Undefined, |(_, symbol)| &symbol.definition)
    }

    /// Like [`Self::find`], but returns the symbol itself too.
    #[inline(always)]
    pub(in crate::engine) fn entry(&self, name: Name) -> Option<(SymbolId, &Symbol)> {
        if name.text.len() > HEAD {
            return self.entry_of_long_name(name.text);
        }
        let (head, length) = (name.head(name.text.len()), name.text.len() as u8);
        self.search(name, |symbol| load_head(&symbol.short_name) == head && symbol.length == length)
    }

    #[inline(never)]
    fn entry_of_long_name(&self, text: &[u8]) -> Option<(SymbolId, &Symbol)> {
        // The first and the last `HEAD` bytes cover any name that fits in a block.
        let ends = |text: &[u8]| (load_head(text), load_head(&text[text.len() - HEAD..]));
        self.search(Name::new(text), |symbol| match symbol.short_name.get(..text.len()) {
            Some(own) => usize::from(symbol.length) == text.len() && ends(own) == ends(text),
            None => symbol.name() == text,
        })
    }

    #[inline(always)]
    fn search(&self, name: Name, has_name: impl Fn(&Symbol) -> bool) -> Option<(SymbolId, &Symbol)> {
        self.table.find(self.hasher.hash(name), |id| has_name(&self[id]).then(|| (id, &self[id])))
    }

    /// Like [`Self::entry`], for the word of `length` bytes at the start of a block. The word must be shorter
    /// than the block.
    #[inline(always)]
    pub(in crate::engine) fn entry_of_word(
        &self,
        block: &Block,
        length: usize,
    ) -> Option<(SymbolId, &Symbol)> {
        // The remainders change nothing, but show the compiler that the indexes are in range.
        let (length, last) = (length % BLOCK, block[length.wrapping_sub(1) % BLOCK]);
        let cached = self.recent.cell_for(block, length, last);
        if let Some(symbol) = self.symbols.get(cached.get().index())
            && usize::from(symbol.length) == length
            && start_of(block, length) == symbol.short_name
        {
            return Some((cached.get(), symbol));
        }
        if self.may_have(block, 0..length) { self.search_and_cache(block, length, cached) } else { None }
    }

    #[cold]
    #[inline(never)]
    fn search_and_cache(
        &self,
        block: &Block,
        length: usize,
        cached: &Cell<SymbolId>,
    ) -> Option<(SymbolId, &Symbol)> {
        self.entry(Name::padded(block, 0..length)).inspect(|&(id, _)| cached.set(id))
    }

    /// Whether there may be a symbol for the word that lies at `range` in a block.
    #[inline(always)]
    pub(in crate::engine) fn may_have(&self, block: &Block, range: Range<usize>) -> bool {
        let (index, bit) =
            NameFilter::bit_for(range.end - range.start, |offset| block[(range.start + offset) % BLOCK]);
        self.filter.0[index] & bit != 0
    }
}

/// Returns the first `length` bytes of a block, followed by zeros.
#[inline(always)]
fn start_of(block: &Block, length: usize) -> Block {
    const ONES_THEN_ZEROS: [Block; 2] = [[0xff; BLOCK], [0; BLOCK]];
    let mask = &ONES_THEN_ZEROS.as_flattened()[BLOCK - length..][..BLOCK];
    let mut start = *block;
    for index in 0..BLOCK {
        start[index] &= mask[index];
    }
    start
}

/// A Bloom filter, with one bit set for each name that was ever added.
pub(super) struct NameFilter([u64; NameFilter::SIZE]);

impl NameFilter {
    const SIZE: usize = 2048;

    pub fn new() -> NameFilter {
        NameFilter([0; NameFilter::SIZE])
    }

    pub fn insert(&mut self, name: &[u8]) {
        if !name.is_empty() {
            let (index, bit) = NameFilter::bit_for(name.len(), |offset| name[offset]);
            self.0[index] |= bit;
        }
    }

    /// Returns an index into the filter, and a mask for the number there. They depend on the length of a name
    /// and on its first, middle and last byte.
    #[inline(always)]
    fn bit_for(length: usize, byte_at: impl Fn(usize) -> u8) -> (usize, u64) {
        let key = u32::from_le_bytes([byte_at(0), byte_at(length / 2), length as u8, 0]);
        (cache_index(NameFilter::SIZE, key.into()), 1 << (byte_at(length.wrapping_sub(1)) % 64))
    }
}

/// A cache of the symbol that was last found for a word. Words share entries, and ids are reused, so the
/// name of a cached symbol must always be checked.
pub(super) struct RecentSymbols([Cell<SymbolId>; RecentSymbols::SIZE]);

impl RecentSymbols {
    const SIZE: usize = 2048;

    pub fn new() -> RecentSymbols {
        RecentSymbols(std::array::from_fn(|_| Cell::default()))
    }

    /// Returns the entry for a word, chosen by its first eight bytes, its last byte and its length.
    #[inline(always)]
    fn cell_for(&self, block: &Block, length: usize, last: u8) -> &Cell<SymbolId> {
        let start = u64::from_le(load_head(block)[0]) & u64::MAX >> (64 - 8 * length.clamp(1, 8));
        &self.0[cache_index(RecentSymbols::SIZE, start ^ u64::from(last) << 8 ^ length as u64)]
    }
}
