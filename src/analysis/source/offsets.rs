//! Collections whose keys are offsets in a file.
//!
//! A run visits neighbouring offsets one after the other, so these collections keep neighbours together in memory.
//! With hash tables, a watcher would spend most of its time waiting for the processor's cache.

use std::ops::Range;

use crate::engine::{Charge, Outcome};

/// A set of offsets, with one bit for each.
#[derive(Default)]
pub struct OffsetSet {
    words: Vec<u64>,
}

const BITS: usize = u64::BITS as usize;

/// Returns the index of each word that has bits in `range`, with the mask of those bits.
fn masks(range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    let indexes = if range.is_empty() { 0..0 } else { range.start / BITS..range.end.div_ceil(BITS) };
    indexes.map(move |index| {
        let skipped_below = range.start.saturating_sub(index * BITS);
        let skipped_above = ((index + 1) * BITS).saturating_sub(range.end);
        (index, u64::MAX << skipped_below & u64::MAX >> skipped_above)
    })
}

impl OffsetSet {
    #[inline]
    pub fn insert(&mut self, range: Range<usize>, charge: &Charge) -> Outcome {
        grow_to(&mut self.words, range.end.div_ceil(BITS), charge)?;
        masks(range).for_each(|(index, mask)| self.words[index] |= mask);
        Ok(())
    }

    #[inline]
    pub fn add(&mut self, offset: usize, charge: &Charge) -> Outcome {
        grow_to(&mut self.words, offset / BITS + 1, charge)?;
        self.words[offset / BITS] |= 1 << (offset % BITS);
        Ok(())
    }

    /// Returns the offsets in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.words.iter().enumerate().filter(|&(_, &word)| word != 0);
        words.flat_map(|(index, _)| index * BITS..(index + 1) * BITS).filter(|&offset| self.contains(offset))
    }

    pub fn contains(&self, offset: usize) -> bool {
        self.words.get(offset / BITS).is_some_and(|word| word >> (offset % BITS) & 1 != 0)
    }

    pub fn contains_any(&self, range: Range<usize>) -> bool {
        masks(range).any(|(index, mask)| self.words.get(index).is_some_and(|word| word & mask != 0))
    }
}

/// A map from offsets to values.
#[derive(Default)]
pub struct OffsetMap<T> {
    /// The entries of each page of the file, with their offsets in the page.
    pages: Vec<Vec<(u8, T)>>,
}

const PAGE: usize = 1 << u8::BITS;

impl<T: Default> OffsetMap<T> {
    pub fn get(&self, offset: usize) -> Option<&T> {
        let entries = self.pages.get(offset / PAGE)?;
        entries.iter().find(|(key, _)| usize::from(*key) == offset % PAGE).map(|(_, value)| value)
    }

    /// Returns the value at `offset`, which is added as the default if there is none.
    #[inline]
    pub fn entry(&mut self, offset: usize, charge: &Charge) -> Outcome<&mut T> {
        grow_to(&mut self.pages, offset / PAGE + 1, charge)?;
        let (entries, wanted) = (&mut self.pages[offset / PAGE], (offset % PAGE) as u8);
        let index = entries.iter().position(|(key, _)| *key == wanted).unwrap_or(entries.len());
        if index == entries.len() {
            charge.push(entries, (wanted, T::default()))?;
        }
        Ok(&mut entries[index].1)
    }
}

#[inline]
fn grow_to<T: Default>(list: &mut Vec<T>, length: usize, charge: &Charge) -> Outcome {
    if length > list.len() {
        charge.reserve(list, length - list.len())?;
        list.resize_with(length, T::default);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_masks_of_a_range_have_exactly_its_bits() {
        for (start, end) in (0..140).flat_map(|start| (start..200).map(move |end| (start, end))) {
            let bits = |(index, mask): (usize, u64)| {
                (0..BITS).filter(move |bit| mask >> bit & 1 != 0).map(move |bit| index * BITS + bit)
            };
            assert!(masks(start..end).flat_map(bits).eq(start..end), "{start}..{end}");
        }
    }
}
