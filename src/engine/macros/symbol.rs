//! A symbol: one name, with its stack of definitions and whether it is traced.

use std::mem;

use super::definition::Definition;
use crate::engine::base::{BLOCK, Block, Charge, Outcome};

/// The index of a symbol. Once a name has been freed, its id may go to another name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SymbolId(u32);

impl SymbolId {
    /// Returns `None` if the index is too large.
    pub(super) fn new(index: usize) -> Option<SymbolId> {
        index.try_into().ok().map(SymbolId)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// One name. The fields that a lookup reads come first, and the whole takes 64 bytes.
#[derive(Default)]
#[repr(C)]
pub struct Symbol {
    /// The name if it fits in a block, followed by zeros.
    pub(super) short_name: Block,
    /// The length of the name, or `BLOCK + 1` for any name that does not fit in a block.
    pub(super) length: u8,
    pub(super) is_traced: bool,
    /// The top definition.
    pub(super) definition: Definition,
    extras: Option<Box<Extras>>,
}

/// The parts of a symbol that few symbols have.
#[derive(Default)]
struct Extras {
    long_name: Vec<u8>,
    /// The definitions under the top one, oldest first.
    shadowed: Vec<Definition>,
}

impl Extras {
    fn size(&self) -> usize {
        size_of::<Extras>() + self.long_name.capacity() + self.shadowed.capacity() * size_of::<Definition>()
    }
}

impl Symbol {
    #[inline]
    pub fn name(&self) -> &[u8] {
        let long_name = || self.extras.as_ref().map_or(&[][..], |extras| &extras.long_name);
        self.short_name.get(..self.length.into()).unwrap_or_else(long_name)
    }

    /// Returns the top definition, which is the one that a call uses.
    #[inline(always)]
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// Returns the definitions that `pushdef` has hidden, oldest first.
    #[inline]
    pub fn shadowed(&self) -> &[Definition] {
        self.extras.as_ref().map_or(&[], |extras| &extras.shadowed)
    }

    /// Returns all the definitions, oldest first.
    pub fn definitions(&self) -> impl DoubleEndedIterator<Item = &Definition> {
        self.shadowed().iter().chain([&self.definition])
    }

    #[inline(always)]
    pub fn is_traced(&self) -> bool {
        self.is_traced
    }

    /// Whether the symbol records nothing about its name, so that it can be freed.
    #[inline]
    pub(super) fn is_unused(&self) -> bool {
        !self.is_traced && matches!(self.definition, Definition::Undefined)
    }

    /// Names a symbol that is new, or whose name has been cleared.
    pub(super) fn set_name(&mut self, name: &[u8], charge: &Charge) -> Outcome {
        self.length = name.len().min(BLOCK + 1) as u8;
        match self.short_name.get_mut(..name.len()) {
            Some(short_name) => short_name.copy_from_slice(name),
            None => charge.extend(&mut self.extras(charge)?.long_name, name)?,
        }
        Ok(())
    }

    #[inline]
    pub(super) fn clear_name(&mut self, charge: &Charge) {
        self.short_name = [0; BLOCK];
        // Small extras are kept, since the next name that gets this id is likely to need some too.
        if let Some(extras) = self.extras.take_if(|extras| extras.size() > 256) {
            charge.release(extras.size());
        } else if let Some(extras) = &mut self.extras {
            extras.long_name.clear();
        }
    }

    #[inline]
    pub(super) fn push(&mut self, definition: Definition, charge: &Charge) -> Outcome {
        match mem::replace(&mut self.definition, definition) {
            Definition::Undefined => Ok(()),
            hidden => charge.push(&mut self.extras(charge)?.shadowed, hidden),
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) {
        self.definition = self.extras.as_mut().and_then(|extras| extras.shadowed.pop()).unwrap_or_default();
    }

    #[inline]
    pub(super) fn pop_all(&mut self) {
        if let Some(extras) = &mut self.extras {
            extras.shadowed.clear();
        }
        self.definition = Definition::Undefined;
    }

    fn extras(&mut self, charge: &Charge) -> Outcome<&mut Extras> {
        if self.extras.is_none() {
            charge.add(size_of::<Extras>())?;
        }
        Ok(self.extras.get_or_insert_default())
    }
}
