//! The memory limit. A structure that the input can make grow holds a [`Charge`] against one [`Budget`],
//! unless it has a small fixed maximum of its own, as diverted text in memory and the caches have.

use std::cell::Cell;
use std::rc::Rc;

use super::Stop;

/// The number of bytes that a run may still allocate. All clones share one counter.
#[derive(Clone)]
pub struct Budget(Rc<Counter>);

struct Counter {
    available: Cell<usize>,
    limit: usize,
}

impl Budget {
    pub fn new(limit: usize) -> Budget {
        Budget(Rc::new(Counter { available: Cell::new(limit), limit }))
    }

    /// Returns the memory limit itself.
    pub fn limit(&self) -> usize {
        self.0.limit
    }

    /// Returns the number of bytes that have not been charged yet.
    pub fn available(&self) -> usize {
        self.0.available.get()
    }

    /// Returns a charge of zero bytes, to be added to later.
    pub fn account(&self) -> Charge {
        Charge { budget: self.clone(), bytes: Cell::new(0) }
    }

    /// Takes `bytes` from the budget until the returned charge is dropped.
    #[inline]
    pub fn charge(&self, bytes: usize) -> Result<Charge, Stop> {
        let charge = self.account();
        charge.add(bytes)?;
        Ok(charge)
    }
}

/// Returns the bytes to charge for one `T` in a hash table, a tree, or a vector that does not grow through a
/// [`Charge`]. These may have as much spare capacity as they use.
pub const fn size_in_table<T>() -> usize {
    2 * size_of::<T>()
}

/// Bytes that are counted against a budget, and return to the budget when the charge is dropped.
pub struct Charge {
    budget: Budget,
    bytes: Cell<usize>,
}

impl Charge {
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Takes `bytes` more from the budget. Fails if too few are available.
    #[inline]
    pub fn add(&self, bytes: usize) -> Result<(), Stop> {
        self.budget.0.available.set(self.budget.available().checked_sub(bytes).ok_or(Stop::Memory)?);
        self.bytes.set(self.bytes.get() + bytes);
        Ok(())
    }

    /// Returns `bytes` of this charge to the budget.
    #[inline]
    pub fn release(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() - bytes);
        self.budget.0.available.set(self.budget.available() + bytes);
    }

    /// Reserves capacity for `more` items, and charges for it. The vector must grow only through this
    /// charge.
    #[inline(always)]
    pub fn reserve<T>(&self, items: &mut Vec<T>, more: usize) -> Result<(), Stop> {
        if items.capacity() - items.len() >= more { Ok(()) } else { self.grow(items, more) }
    }

    #[inline(always)]
    pub fn push<T>(&self, items: &mut Vec<T>, item: T) -> Result<(), Stop> {
        while items.len() == items.capacity() {
            self.grow(items, 1)?;
        }
        items.push(item);
        Ok(())
    }

    #[inline]
    pub fn extend(&self, text: &mut Vec<u8>, more: &[u8]) -> Result<(), Stop> {
        self.reserve(text, more.len())?;
        text.extend_from_slice(more);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn grow<T>(&self, items: &mut Vec<T>, more: usize) -> Result<(), Stop> {
        // Spare capacity is charged too, so a large vector grows by an eighth instead of doubling.
        let is_large = items.capacity() * size_of::<T>() >= 1 << 20;
        let growth = if is_large { items.capacity() / 8 } else { items.capacity() };
        let capacity = items.len().saturating_add(more).max(items.capacity() + growth).max(4);
        self.add((capacity - items.capacity()).saturating_mul(size_of::<T>()))?;
        items.try_reserve_exact(capacity - items.len()).map_err(|_| Stop::Memory)
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        self.release(self.bytes.get());
    }
}
