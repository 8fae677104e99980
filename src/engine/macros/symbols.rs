//! The symbol table: a stack of definitions and a trace mark for each name.

use std::hash::BuildHasher;
use std::mem;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use crate::hash::RandomState;

use super::name::{HEAD, words};
use super::recent::RecentNames;
use super::{Body, BuiltinId, Definition, Name};
use crate::engine::base::{BLOCK, Block, Charge, Outcome, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolId(u32);

impl SymbolId {
    pub(super) const FIRST: SymbolId = SymbolId(0);
}

/// As long as a cache line.
#[derive(Default)]
#[repr(C)]
pub struct Symbol {
    /// The name if it fits, and zeros after it.
    short_name: Block,
    /// Of the name, or `BLOCK + 1` if that is longer.
    length: u8,
    pub traced: bool,
    /// Someone keeps its id for good.
    is_pinned: bool,
    pub definition: Definition,
    rare: Option<Box<Rare>>,
}

#[derive(Default)]
struct Rare {
    long_name: Vec<u8>,
    /// The definitions under the current one, oldest first.
    shadowed: Vec<Definition>,
}

impl Rare {
    fn size(&self) -> usize {
        size_of::<Rare>() + self.long_name.capacity() + self.shadowed.capacity() * size_of::<Definition>()
    }
}

impl Symbol {
    #[inline]
    pub fn name(&self) -> &[u8] {
        self.short_name
            .get(..self.length.into())
            .or(self.rare.as_ref().map(|rare| &*rare.long_name))
            .unwrap_or_default()
    }

    /// The name with zeros after it, and its length, which is more than a block if it does not fit.
    #[inline(always)]
    pub(super) fn short_name(&self) -> (&Block, usize) {
        (&self.short_name, self.length.into())
    }

    #[inline]
    pub fn shadowed(&self) -> &[Definition] {
        self.rare.as_ref().map_or(&[], |rare| &rare.shadowed)
    }

    /// Its body, or else its builtin.
    #[inline(always)]
    pub fn to_call(&self) -> (Option<Rc<Body>>, BuiltinId) {
        match self.definition {
            Definition::Text(ref body) => (Some(Rc::clone(body)), BuiltinId(0)),
            Definition::Builtin { id, .. } => (None, id),
            _ => (None, BuiltinId(0)),
        }
    }

    /// All its definitions, oldest first.
    pub fn stack(&self) -> impl Iterator<Item = &Definition> {
        self.shadowed().iter().chain([&self.definition])
    }

    #[inline]
    fn is_blank(&self) -> bool {
        !self.traced && !self.is_pinned && matches!(self.definition, Definition::Undefined)
    }

    fn rare(&mut self, charge: &Charge) -> Outcome<&mut Rare> {
        charge.add(if self.rare.is_none() { size_of::<Rare>() } else { 0 })?;
        Ok(self.rare.get_or_insert_default())
    }
}

/// A place in the table, which is open-addressed and at most half full. No name's hash is 0.
#[derive(Clone, Copy)]
struct Slot {
    id: SymbolId,
    hash: u32,
}

const EMPTY: Slot = Slot { id: SymbolId(0), hash: 0 };

const FILTER_WORDS: usize = 512;
const EXPECTED_WORDS: usize = 1 << 14;

pub struct Symbols {
    table: Vec<Slot>,
    symbols: Vec<Symbol>,
    free: Vec<SymbolId>,
    hasher: RandomState,
    seeds: [u64; 2],
    /// A bit for each first byte, last byte and length that a name has ever had.
    filter: [u64; FILTER_WORDS],
    recent: RecentNames,
    /// A bit for the hash of each name that someone takes for no macro, and how often one has become a symbol.
    expected_absent: Vec<u64>,
    surprises: u64,
    /// Only a sweep may free a symbol.
    defers_release: bool,
    /// How many releases have been put off since the last sweep.
    deferred: usize,
    charge: Charge,
}

impl Symbols {
    /// `defers_release` tells that someone keeps ids beyond the end of a definition.
    pub fn new(charge: Charge, defers_release: bool) -> Symbols {
        let hasher = RandomState::default();
        Symbols {
            table: vec![EMPTY; 512],
            symbols: Vec::new(),
            free: Vec::new(),
            seeds: [hasher.hash_one(0), hasher.hash_one(1)],
            hasher,
            filter: [0; FILTER_WORDS],
            recent: RecentNames::new(),
            expected_absent: Vec::new(),
            surprises: 0,
            defers_release,
            deferred: 0,
            charge,
        }
    }

    #[inline(always)]
    fn filter_bit(first: u8, last: u8, length: usize) -> (usize, u64) {
        (((usize::from(first) << 4) + length) % FILTER_WORDS, 1 << (last % 64))
    }

    /// False for most words that are not macros, without hashing them.
    #[inline(always)]
    pub fn may_have(&self, first: u8, last: u8, length: usize) -> bool {
        let (word, bit) = Self::filter_bit(first, last, length);
        self.filter[word] & bit != 0
    }

    #[inline(always)]
    fn mix(&self, [low, high]: [u64; 2]) -> u32 {
        let product = u128::from(low ^ self.seeds[0]) * u128::from(high ^ self.seeds[1]);
        let folded = (product >> 64) as u64 ^ product as u64;
        (folded >> 32) as u32 ^ folded as u32
    }

    /// Names that differ only in their last byte, as numbered ones do, get places near each other.
    #[inline(always)]
    fn hash(&self, name: Name) -> u32 {
        let (last, stem) = name.text.split_last().unwrap_or((&0, &[]));
        let hash = match stem.len() {
            ..HEAD => self.mix(name.start(stem.len())),
            length @ ..BLOCK => {
                self.mix(words(stem)).rotate_left(13) ^ self.mix(words(&stem[length - HEAD..]))
            }
            _ => self.hasher.hash_one(stem) as u32,
        };
        hash.wrapping_add(2 * u32::from(*last)) | 1 << 31
    }

    /// The symbol with a hash that `is_it`, or else the empty slot where it belongs.
    #[inline(always)]
    fn probe(&self, hash: u32, is_it: impl Fn(&Symbol) -> bool) -> Result<(SymbolId, &Symbol), usize> {
        let mut at = hash as usize;
        loop {
            at &= self.table.len().wrapping_sub(1);
            let slot = self.table[at];
            if slot.hash == hash && is_it(&self[slot.id]) {
                return Ok((slot.id, &self[slot.id]));
            } else if slot.hash == 0 {
                return Err(at);
            }
            at += 1;
        }
    }

    #[inline(always)]
    fn look_up(&self, name: Name) -> Result<(SymbolId, &Symbol), usize> {
        if let Some(id) = name.known {
            return Ok((id, &self[id]));
        } else if name.text.len() > HEAD {
            return self.look_up_long(name.text);
        }
        let (start, length) = (name.start(name.text.len()), name.text.len() as u8);
        self.probe(self.hash(name), |symbol| words(&symbol.short_name) == start && symbol.length == length)
    }

    #[inline(never)]
    fn look_up_long(&self, text: &[u8]) -> Result<(SymbolId, &Symbol), usize> {
        let ends = |text: &[u8]| (words(text), words(&text[text.len() - HEAD..]));
        self.probe(self.hash(Name::new(text)), |symbol| match symbol.short_name.get(..text.len()) {
            Some(own) => usize::from(symbol.length) == text.len() && ends(own) == ends(text),
            None => symbol.name() == text,
        })
    }

    /// Finds the word that starts a block and is shorter than it.
    #[inline(always)]
    pub fn find_word(&self, block: &Block, length: usize) -> Option<(SymbolId, &Symbol)> {
        self.recent.find(self, block, length)
    }

    /// The symbol that has this id now, if any has.
    #[inline(always)]
    pub(super) fn get(&self, id: SymbolId) -> Option<&Symbol> {
        self.symbols.get(id.0 as usize)
    }

    /// The symbol may have no definition.
    #[inline(always)]
    pub fn entry(&self, name: Name) -> Option<(SymbolId, &Symbol)> {
        self.look_up(name).ok()
    }

    #[inline(always)]
    pub fn find(&self, name: Name) -> Option<SymbolId> {
        self.entry(name).map(|(id, _)| id)
    }

    /// The same, unless it has no definition in any dialect.
    #[inline(always)]
    pub fn find_macro(&self, name: Name) -> Option<SymbolId> {
        self.entry(name)
            .filter(|(_, symbol)| !matches!(symbol.definition, Definition::Undefined))
            .map(|(id, _)| id)
    }

    #[inline(always)]
    pub fn definition(&self, name: Name) -> &Definition {
        self.entry(name).map_or(&Definition::Undefined, |(_, symbol)| &symbol.definition)
    }

    /// Whether a name has no symbol. If so, it has none for as long as [`Self::surprises`] stays the same.
    pub fn expect_absent(&mut self, name: Name) -> bool {
        if self.find(name).is_some() {
            return false;
        }
        if self.expected_absent.is_empty() {
            self.expected_absent = vec![0; EXPECTED_WORDS];
        }
        let hash = self.hash(name);
        self.expected_absent[hash as usize / 64 % EXPECTED_WORDS] |= 1 << (hash % 64);
        true
    }

    #[inline(always)]
    pub fn surprises(&self) -> u64 {
        self.surprises
    }

    /// Keeps an id for its name to the end of the run, and tells whether it was not kept before.
    pub fn pin(&mut self, id: SymbolId) -> bool {
        !mem::replace(&mut self[id].is_pinned, true)
    }

    /// Finds a symbol, or adds one with no definition.
    #[inline(always)]
    pub fn intern(&mut self, name: Name) -> Outcome<SymbolId> {
        self.look_up(name).map(|(id, _)| id).or_else(|vacancy| self.add(name, vacancy))
    }

    fn add(&mut self, name: Name, vacancy: usize) -> Outcome<SymbolId> {
        let id = match self.free.pop() {
            Some(id) => id,
            None => {
                self.charge.add(4 * size_of::<Slot>())?;
                self.charge.push(&mut self.symbols, Symbol::default())?;
                SymbolId(u32::try_from(self.symbols.len() - 1).map_err(|_| Stop::Memory)?)
            }
        };
        let symbol = &mut self.symbols[id.0 as usize];
        symbol.length = name.text.len().min(BLOCK + 1) as u8;
        if let Some(short_name) = symbol.short_name.get_mut(..name.text.len()) {
            short_name.copy_from_slice(name.text);
        } else {
            self.charge.extend(&mut symbol.rare(&self.charge)?.long_name, name.text)?;
        }
        if let (Some(&first), Some(&last)) = (name.text.first(), name.text.last()) {
            let (word, bit) = Self::filter_bit(first, last, name.text.len());
            self.filter[word] |= bit;
        }
        let hash = self.hash(name);
        self.table[vacancy] = Slot { id, hash };
        if let Some(bits) = self.expected_absent.get_mut(hash as usize / 64 % EXPECTED_WORDS)
            && *bits & 1 << (hash % 64) != 0
        {
            // A name that comes and goes surprises only once.
            self.symbols[id.0 as usize].is_pinned = true;
            *bits &= !(1 << (hash % 64));
            self.surprises += 1;
        }
        if 2 * self.symbols.len() > self.table.len() {
            self.grow();
        }
        Ok(id)
    }

    #[cold]
    fn grow(&mut self) {
        let mask = 2 * self.table.len() - 1;
        for slot in
            mem::replace(&mut self.table, vec![EMPTY; mask + 1]).into_iter().filter(|slot| slot.hash != 0)
        {
            let mut at = slot.hash as usize & mask;
            while self.table[at].hash != 0 {
                at = (at + 1) & mask;
            }
            self.table[at] = slot;
        }
    }

    /// Empties the slot of a symbol, and moves back each later one that had to pass over it.
    fn vacate(&mut self, id: SymbolId, hash: u32) {
        let mask = self.table.len() - 1;
        let mut hole = hash as usize & mask;
        while self.table[hole].id != id {
            hole = (hole + 1) & mask;
        }
        let mut at = (hole + 1) & mask;
        while self.table[at].hash != 0 {
            if at.wrapping_sub(self.table[at].hash as usize) & mask >= at.wrapping_sub(hole) & mask {
                self.table[hole] = self.table[at];
                hole = at;
            }
            at = (at + 1) & mask;
        }
        self.table[hole] = EMPTY;
    }

    /// Puts a definition on top of those that the symbol has.
    #[inline]
    pub fn push(&mut self, id: SymbolId, definition: Definition) -> Outcome {
        let symbol = &mut self.symbols[id.0 as usize];
        match mem::replace(&mut symbol.definition, definition) {
            Definition::Undefined => Ok(()),
            old => self.charge.push(&mut symbol.rare(&self.charge)?.shadowed, old),
        }
    }

    /// Drops the top definition, or with `all` every one.
    #[inline]
    pub fn pop(&mut self, id: SymbolId, all: bool) {
        let symbol = &mut self[id];
        let under = symbol.rare.as_mut().and_then(|rare| {
            rare.shadowed.truncate(if all { 0 } else { usize::MAX });
            rare.shadowed.pop()
        });
        symbol.definition = under.unwrap_or_default();
    }

    /// Forgets a symbol, found by `name`, if it has neither a definition nor a trace mark.
    #[inline]
    pub fn release(&mut self, id: SymbolId, name: Name) {
        match (self[id].is_blank(), self.defers_release) {
            (true, false) => self.remove(id, self.hash(name)),
            (true, true) => self.deferred += 1,
            (false, _) => {}
        }
    }

    pub fn is_worth_sweeping(&self) -> bool {
        self.deferred > self.symbols.len() / 4
    }

    /// Carries out the releases that were put off, but for the symbols still `in_use`.
    pub fn sweep(&mut self, in_use: impl Iterator<Item = SymbolId>) {
        let mut is_needed = vec![false; self.symbols.len()];
        in_use.for_each(|id| is_needed[id.0 as usize] = true);
        let is_spare =
            |slot: &Slot| slot.hash != 0 && self[slot.id].is_blank() && !is_needed[slot.id.0 as usize];
        for slot in self.table.iter().copied().filter(is_spare).collect::<Vec<_>>() {
            self.remove(slot.id, slot.hash);
        }
        self.deferred = 0;
    }

    #[inline]
    fn remove(&mut self, id: SymbolId, hash: u32) {
        self.vacate(id, hash);
        self[id].short_name = [0; BLOCK];
        // The next name to have this id is likely to need the same.
        if let Some(rare) = self[id].rare.take_if(|rare| rare.size() > 256) {
            self.charge.release(rare.size());
        } else if let Some(rare) = &mut self[id].rare {
            rare.long_name.clear();
        }
        self.free.push(id);
    }

    /// The symbols that have a definition, sorted by name.
    pub fn defined(&self) -> Vec<&Symbol> {
        let mut defined: Vec<_> =
            self.symbols.iter().filter(|symbol| symbol.definition.is_defined()).collect();
        defined.sort_unstable_by_key(|symbol| symbol.name());
        defined
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Symbol> {
        self.symbols.iter_mut()
    }
}

impl Index<SymbolId> for Symbols {
    type Output = Symbol;

    #[inline(always)]
    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }
}

impl IndexMut<SymbolId> for Symbols {
    #[inline(always)]
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.0 as usize]
    }
}
