//! Finds the symbol of a word without hashing it properly, by trying what was found last.

use std::cell::Cell;

use super::name::words;
use super::{Name, Symbol, SymbolId, Symbols};
use crate::engine::base::{BLOCK, Block};
use crate::hash::place_among;

const PLACES: usize = 2048;

/// The symbol that was last found for a word, by a cheap hash. It may be any other by now.
pub struct RecentNames([Cell<SymbolId>; PLACES]);

impl RecentNames {
    pub fn new() -> RecentNames {
        RecentNames([const { Cell::new(SymbolId::FIRST) }; PLACES])
    }

    #[inline(always)]
    pub fn find<'s>(
        &self,
        symbols: &'s Symbols,
        block: &Block,
        length: usize,
    ) -> Option<(SymbolId, &'s Symbol)> {
        const MASKS: [Block; 2] = [[0xff; BLOCK], [0; BLOCK]];
        let (length, last) = (length % BLOCK, block[length.wrapping_sub(1) % BLOCK]);
        let mask = &MASKS.as_flattened()[BLOCK - length..][..BLOCK];
        let start = u64::from_le(words(block)[0]) & u64::MAX >> (64 - 8 * length.clamp(1, 8));
        let recent = &self.0[place_among(PLACES, start ^ u64::from(last) << 8 ^ length as u64)];
        if let Some(symbol) = symbols.get(recent.get())
            && let (name, own_length) = symbol.short_name()
            && own_length == length
            && is_masked(block, mask, name)
        {
            return Some((recent.get(), symbol));
        }
        if symbols.may_have(block[0], last, length) {
            find_and_remember(symbols, block, length, recent)
        } else {
            None
        }
    }
}

#[cold]
#[inline(never)]
fn find_and_remember<'s>(
    symbols: &'s Symbols,
    block: &Block,
    length: usize,
    recent: &Cell<SymbolId>,
) -> Option<(SymbolId, &'s Symbol)> {
    symbols.entry(Name::padded(block, 0..length)).inspect(|&(id, _)| recent.set(id))
}

#[inline(always)]
fn is_masked(block: &Block, mask: &[u8], result: &Block) -> bool {
    let mut masked = *block;
    for at in 0..BLOCK {
        masked[at] &= mask[at];
    }
    masked == *result
}
