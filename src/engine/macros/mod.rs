//! The macros: a symbol for each name, with its stack of definitions.

mod body;
mod body_origins;
mod builtin;
mod defining;
mod definition;
mod hash_table;
mod lookup;
mod name;
mod shared_bodies;
mod symbol;

use std::ops::Index;

pub use body::{Body, Mark, Parameter, Piece};
pub use body_origins::BodyOrigins;
pub use builtin::{Builtin, BuiltinId, BuiltinTable, Native, Takes};
pub use definition::Definition;
use hash_table::HashTable;
use lookup::{NameFilter, RecentSymbols};
pub use name::Name;
use name::NameHasher;
use shared_bodies::SharedBodies;
pub use symbol::{Symbol, SymbolId};

use crate::engine::base::{Budget, Charge, Outcome, Settings, Stop};
use crate::profile::{DefinitionLookup, Policies};

/// How many of the latest additions [`Macros::names_added_since`] can list.
const ADDITIONS_KEPT: usize = 1024;

pub struct Macros {
    /// Every symbol, by its id. The ids in `free_ids` have no name.
    symbols: Vec<Symbol>,
    free_ids: Vec<SymbolId>,
    hasher: NameHasher,
    table: HashTable,
    filter: NameFilter,
    recent: RecentSymbols,
    /// How many symbols have been added in the whole run.
    additions: u64,
    /// The hashes of the latest additions, in a ring.
    added_hashes: [u32; ADDITIONS_KEPT],
    /// `None` if a symbol is freed as soon as it is unused. Where watchers or open calls may still look a
    /// symbol up by its id, only a sweep frees it, and this counts the symbols that wait for one.
    awaiting_sweep: Option<usize>,
    builtins: BuiltinTable,
    shared_bodies: SharedBodies,
    /// Whether each definition has a body of its own, as watchers need. No definition is then tiny or shared.
    has_separate_bodies: bool,
    /// The prefix of the builtins' names, which `-P` sets.
    prefix: &'static [u8],
    policies: Policies,
    charge: Charge,
}

impl Macros {
    pub(in crate::engine) fn new(
        builtins: BuiltinTable,
        settings: &Settings,
        is_watched: bool,
        budget: &Budget,
    ) -> Macros {
        let keeps_ids = is_watched || settings.policies().definition_lookup == DefinitionLookup::After;
        Macros {
            symbols: Vec::new(),
            free_ids: Vec::new(),
            hasher: NameHasher::new(),
            table: HashTable::new(),
            filter: NameFilter::new(),
            recent: RecentSymbols::new(),
            additions: 0,
            added_hashes: [0; ADDITIONS_KEPT],
            awaiting_sweep: keeps_ids.then_some(0),
            builtins,
            shared_bodies: SharedBodies::new(settings.tuning.fast_paths),
            has_separate_bodies: is_watched,
            prefix: if settings.prefix_builtins { b"m4_" } else { b"" },
            policies: *settings.policies(),
            charge: budget.account(),
        }
    }

    #[inline(always)]
    pub fn builtins(&self) -> &BuiltinTable {
        &self.builtins
    }

    /// Returns the text that the names of builtins start with.
    pub fn prefix(&self) -> &'static [u8] {
        self.prefix
    }

    /// Returns the symbols that have a definition, sorted by name.
    pub fn defined(&self) -> Vec<&Symbol> {
        let mut defined: Vec<_> =
            self.symbols.iter().filter(|symbol| symbol.definition.is_defined()).collect();
        defined.sort_unstable_by_key(|symbol| symbol.name());
        defined
    }

    /// Whether a name with this definition begins a call. Most builtins are only text without arguments.
    #[inline(always)]
    pub(in crate::engine) fn is_called(&self, definition: &Definition, has_arguments: bool) -> bool {
        match *definition {
            Definition::Builtin { id, .. } => {
                has_arguments || self.builtins[id].is_called_bare(self.policies.bare_builtins)
            }
            _ => definition.is_defined(),
        }
    }
}

/// Tracing. A name is traced whether it is defined or not.
impl Macros {
    /// Traces the calls of a name from now on.
    pub fn trace(&mut self, name: Name) -> Outcome {
        let id = self.intern(name)?;
        self.set_traced(id, true);
        Ok(())
    }

    pub fn set_traced(&mut self, id: SymbolId, is_traced: bool) {
        self.symbols[id.index()].is_traced = is_traced;
    }

    /// Starts tracing every name that is defined now, or stops tracing every name.
    pub fn set_all_traced(&mut self, is_traced: bool) {
        for symbol in &mut self.symbols {
            symbol.is_traced = is_traced && (symbol.is_traced || symbol.definition.is_defined());
        }
    }
}

/// Adding and freeing symbols.
impl Macros {
    /// Returns the symbol of a name, after adding one without a definition if there is none.
    #[inline(always)]
    pub fn intern(&mut self, name: Name) -> Outcome<SymbolId> {
        match self.entry(name) {
            Some((id, _)) => Ok(id),
            None => self.add(name),
        }
    }

    fn add(&mut self, name: Name) -> Outcome<SymbolId> {
        let id = match self.free_ids.pop() {
            Some(id) => id,
            None => {
                self.charge.add(HashTable::MAX_BYTES_PER_SYMBOL)?;
                self.charge.push(&mut self.symbols, Symbol::default())?;
                SymbolId::new(self.symbols.len() - 1).ok_or(Stop::Memory)?
            }
        };
        self.symbols[id.index()].set_name(name.text, &self.charge)?;
        let hash = self.hasher.hash(name);
        self.table.insert(id, hash, self.symbols.len());
        self.filter.insert(name.text);
        self.added_hashes[self.additions as usize % ADDITIONS_KEPT] = hash;
        self.additions += 1;
        Ok(id)
    }

    /// Returns how many symbols have been added so far, to pass to [`Self::names_added_since`] later.
    pub(in crate::engine) fn additions(&self) -> u64 {
        self.additions
    }

    /// Returns the [hash](Self::hash) of each name that has been added since there were `additions`, or `None`
    /// if there have been too many to list.
    pub(in crate::engine) fn names_added_since(&self, additions: u64) -> Option<impl Iterator<Item = u32>> {
        let hashes =
            (additions..self.additions).map(|number| self.added_hashes[number as usize % ADDITIONS_KEPT]);
        (self.additions - additions <= ADDITIONS_KEPT as u64).then_some(hashes)
    }

    pub(in crate::engine) fn hash(&self, name: Name) -> u32 {
        self.hasher.hash(name)
    }

    /// Frees the symbol `id` of this `name`, if it is neither defined nor traced.
    #[inline]
    pub fn release(&mut self, id: SymbolId, name: Name) {
        if !self[id].is_unused() {
            return;
        }
        match &mut self.awaiting_sweep {
            Some(count) => *count += 1,
            None => self.free(id, self.hasher.hash(name)),
        }
    }

    pub(in crate::engine) fn is_worth_sweeping(&self) -> bool {
        self.awaiting_sweep.is_some_and(|count| count > self.symbols.len() / 4)
    }

    /// Frees every unused symbol, except for those whose ids are still `in_use`.
    pub(in crate::engine) fn sweep(&mut self, in_use: impl Iterator<Item = SymbolId>) {
        let mut is_in_use = vec![false; self.symbols.len()];
        in_use.for_each(|id| is_in_use[id.index()] = true);
        let can_be_freed = |&(id, _): &(SymbolId, u32)| self[id].is_unused() && !is_in_use[id.index()];
        for (id, hash) in self.table.entries().filter(can_be_freed).collect::<Vec<_>>() {
            self.free(id, hash);
        }
        self.awaiting_sweep = Some(0);
    }

    #[inline]
    fn free(&mut self, id: SymbolId, hash: u32) {
        self.table.remove(id, hash);
        self.symbols[id.index()].clear_name(&self.charge);
        self.free_ids.push(id);
    }
}

impl Index<SymbolId> for Macros {
    type Output = Symbol;

    #[inline(always)]
    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }
}
