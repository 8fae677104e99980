//! Argument lists passed by reference, which makes recursion over `shift($@)` linear.
//!
//! A reference stands for the text that `$@` would give. Every item is balanced, so while the
//! quotes stay the same that text would read back as the same items. Anywhere else it is spelled out.

use std::ops::Range;
use std::rc::Rc;

use crate::engine::base::{BLOCK, Budget, Charge, Stop};
use crate::engine::syntax::ByteQuotes;

struct List {
    /// Each item in quotes, with a comma after it.
    text: Vec<u8>,
    /// Where each item's opening quote is, and last where the text ends.
    starts: Vec<usize>,
    quotes: ByteQuotes,
    _charge: Charge,
}

/// One or more neighbouring items of a list.
#[derive(Clone)]
pub struct ListRef {
    list: Rc<List>,
    items: Range<usize>,
}

impl ListRef {
    /// Makes a list of the texts between `bounds`.
    pub fn new(
        source: &[u8],
        bounds: &[usize],
        quotes: ByteQuotes,
        budget: &Budget,
    ) -> Result<ListRef, Stop> {
        let count = bounds.len() - 1;
        let charge = budget.charge(size_of::<List>())?;
        let (mut text, mut starts) = (Vec::new(), Vec::new());
        charge.reserve(&mut text, bounds[count] - bounds[0] + 3 * count + 2 * BLOCK)?;
        charge.reserve(&mut starts, count + 1)?;
        text.extend([0; BLOCK]);
        for item in bounds.windows(2) {
            starts.push(text.len());
            text.push(quotes.open);
            text.extend_from_slice(&source[item[0]..item[1]]);
            text.extend([quotes.close, b',']);
        }
        starts.push(text.len());
        text.extend([0; BLOCK]);
        Ok(ListRef { list: Rc::new(List { text, starts, quotes, _charge: charge }), items: 0..count })
    }

    /// Whether each item closes just the quotes that it opens. Only then may it be passed by reference.
    pub fn is_balanced(&self) -> bool {
        let quotes = self.quotes();
        (0..self.len()).all(|index| {
            let item = &self.source()[self.item(index)];
            let deepen = |depth: usize, at: usize| {
                if item[at] == quotes.open { Some(depth + 1) } else { depth.checked_sub(1) }
            };
            memchr::memchr2_iter(quotes.open, quotes.close, item).try_fold(0, deepen) == Some(0)
        })
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn quotes(&self) -> ByteQuotes {
        self.list.quotes
    }

    /// The padded text that the ranges below lie in.
    #[inline]
    pub fn source(&self) -> &[u8] {
        &self.list.text
    }

    /// An item without its quotes.
    #[inline]
    pub fn item(&self, index: usize) -> Range<usize> {
        let at = self.items.start + index;
        self.list.starts[at] + 1..self.list.starts[at + 1] - 2
    }

    #[inline]
    pub fn spelling(&self) -> Range<usize> {
        self.list.starts[self.items.start]..self.list.starts[self.items.end] - 1
    }

    pub fn spelled(&self) -> &[u8] {
        &self.source()[self.spelling()]
    }

    #[inline]
    pub fn part(&self, items: Range<usize>) -> ListRef {
        ListRef {
            list: Rc::clone(&self.list),
            items: self.items.start + items.start..self.items.start + items.end,
        }
    }
}
