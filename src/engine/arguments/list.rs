//! List references: argument lists that are passed by reference, which makes recursion over `shift($@)`
//! linear.
//!
//! A list reference stands for the text that `$@` would expand to. The quotes in every item are balanced,
//! so while the quote delimiters stay the same, that text would be rescanned as the same items. Where that
//! does not hold, the reference is spelled out: it is replaced by its text.
//!
//! When the text is read inside parentheses, it loses its quotes. An *unquoted* reference stands for the
//! text that is left.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use super::inertness::Inertness;
use crate::engine::base::{BLOCK, Budget, Charge, Outcome};
use crate::engine::macros::Macros;
use crate::engine::syntax::{Pair, Syntax};

/// The items of a list, which all references to the list share.
struct List {
    /// The padded text of the list: each item in quotes, followed by a comma.
    text: Vec<u8>,
    /// A copy of `text` without the quotes or the padding. The first unquoted reference makes it.
    unquoted_text: OnceCell<Vec<u8>>,
    /// The offset in `text` of each item's opening quote, followed by the offset just after the last comma.
    starts: Vec<usize>,
    quotes: Pair,
    /// The result of the last check by [`ListRef::is_inert`]. `None` unless the items were inert then.
    inertness: RefCell<Option<Inertness>>,
    charge: Charge,
}

/// A list reference: one or more consecutive items of a list.
#[derive(Clone)]
pub struct ListRef {
    list: Rc<List>,
    items: Range<usize>,
    is_unquoted: bool,
}

impl List {
    /// Returns the range of an item in `text`, without its quotes.
    fn item(&self, index: usize) -> Range<usize> {
        self.starts[index] + self.quotes.open.len()..self.starts[index + 1] - self.quotes.close.len() - 1
    }

    fn items(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.starts.len() - 1).map(|index| &self.text[self.item(index)])
    }

    fn length_of_quotes(&self) -> usize {
        self.quotes.open.len() + self.quotes.close.len()
    }
}

impl ListRef {
    /// Makes a list with one item for the text between each two neighbouring offsets of `bounds` in
    /// `source`.
    pub fn new(source: &[u8], bounds: &[usize], quotes: &Pair, budget: &Budget) -> Outcome<ListRef> {
        let (count, [open, close]) = (bounds.len() - 1, quotes.both());
        let charge = budget.charge(size_of::<List>())?;
        let (mut text, mut starts) = (Vec::new(), Vec::new());
        let punctuation = count.saturating_mul(open.len() + close.len() + 1);
        charge.reserve(&mut text, punctuation.saturating_add(bounds[count] - bounds[0] + 2 * BLOCK))?;
        charge.reserve(&mut starts, count + 1)?;
        text.extend([0; BLOCK]);
        for item in bounds.windows(2) {
            starts.push(text.len());
            text.extend(open.iter().copied());
            text.extend_from_slice(&source[item[0]..item[1]]);
            text.extend(close.iter().copied().chain([b',']));
        }
        starts.push(text.len());
        text.extend([0; BLOCK]);
        let (unquoted_text, inertness) = Default::default();
        let list = List { text, unquoted_text, starts, quotes: quotes.clone(), inertness, charge };
        Ok(ListRef { list: Rc::new(list), items: 0..count, is_unquoted: false })
    }

    /// Returns whether each item closes exactly the quotes that it opens. Only such a list may be passed by
    /// reference.
    pub fn is_balanced(&self) -> bool {
        self.list.items().all(|item| self.quotes().is_balanced(item))
    }

    /// Returns whether every item of the whole list would scan as itself even without its quotes. A loop
    /// calls this in each iteration, so the items are checked again only if the last result may no longer
    /// hold.
    pub fn is_inert(&self, syntax: &Syntax, macros: &Macros) -> bool {
        let mut inertness = self.list.inertness.borrow_mut();
        if !inertness.as_mut().is_some_and(|known| known.still_holds(syntax, macros)) {
            *inertness = Inertness::of(self.list.items(), syntax, macros, self.list.charge.budget());
        }
        inertness.is_some()
    }

    /// Returns a reference to the same items without their quotes.
    pub fn unquoted(&self) -> Outcome<ListRef> {
        let list = &self.list;
        if list.unquoted_text.get().is_none() {
            let mut text = Vec::new();
            list.charge.reserve(&mut text, list.text.len())?;
            list.items().for_each(|item| text.extend(item.iter().chain(b",")));
            list.unquoted_text.get_or_init(|| text);
        }
        Ok(ListRef { is_unquoted: true, ..self.clone() })
    }

    pub fn is_unquoted(&self) -> bool {
        self.is_unquoted
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn quotes(&self) -> &Pair {
        &self.list.quotes
    }

    /// Returns the padded buffer that holds the items.
    #[inline]
    pub fn source(&self) -> &[u8] {
        &self.list.text
    }

    /// Returns the range of an item in [`source`](Self::source), without its quotes.
    #[inline]
    pub fn item(&self, index: usize) -> Range<usize> {
        self.list.item(self.items.start + index)
    }

    /// Returns the total length in bytes of the items, without quotes or commas.
    pub fn length_of_items(&self) -> usize {
        let Range { start, end } = self.items;
        self.list.starts[end] - self.list.starts[start] - self.len() * (self.list.length_of_quotes() + 1)
    }

    /// Returns the text that this reference stands for.
    pub fn spelled(&self) -> &[u8] {
        let (list, Range { start, end }) = (&self.list, self.items.clone());
        match list.unquoted_text.get().filter(|_| self.is_unquoted) {
            None => &list.text[list.starts[start]..list.starts[end] - 1],
            Some(text) => {
                let offset = |index: usize| list.starts[index] - BLOCK - index * list.length_of_quotes();
                &text[offset(start)..offset(end) - 1]
            }
        }
    }

    /// Returns a quoted reference to a range of this reference's items.
    #[inline]
    pub fn part(&self, items: Range<usize>) -> ListRef {
        let items = self.items.start + items.start..self.items.start + items.end;
        ListRef { list: Rc::clone(&self.list), items, is_unquoted: false }
    }
}
