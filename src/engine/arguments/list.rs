//! Argument lists passed by reference, which makes recursion over `shift($@)` linear.
//!
//! A reference stands for the text that `$@` would give. Every item is balanced, so while the
//! quotes stay the same that text would read back as the same items. Anywhere else it is spelled out.
//!
//! Read inside parentheses, that text loses its quotes. An *unquoted* reference stands for what is left.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use super::inertness::Inertness;
use crate::engine::base::{BLOCK, Budget, Charge, Outcome};
use crate::engine::macros::Macros;
use crate::engine::syntax::{Pair, Syntax};

struct List {
    /// Each item in quotes, with a comma after it.
    text: Vec<u8>,
    /// The same without the quotes, once a reference is unquoted.
    unquoted_text: OnceCell<Vec<u8>>,
    /// Where each item's opening quote is, and last where the text ends.
    starts: Vec<usize>,
    quotes: Pair,
    /// Set if the items were inert when that was last checked.
    inertness: RefCell<Option<Inertness>>,
    charge: Charge,
}

/// One or more neighbouring items of a list.
#[derive(Clone)]
pub struct ListRef {
    list: Rc<List>,
    items: Range<usize>,
    is_unquoted: bool,
}

impl List {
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
    /// Makes a list of the texts between `bounds`.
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

    /// Whether each item closes just the quotes that it opens. Only then may it be passed by reference.
    pub fn is_balanced(&self) -> bool {
        self.list.items().all(|item| self.quotes().is_balanced(item))
    }

    /// Whether every item of the whole list would scan as itself even without its quotes. A loop asks this
    /// in each round, so the items are looked at again only if the last answer may no longer hold.
    pub fn is_inert(&self, syntax: &Syntax, macros: &Macros) -> bool {
        let mut inertness = self.list.inertness.borrow_mut();
        if !inertness.as_mut().is_some_and(|known| known.still_holds(syntax, macros)) {
            *inertness = Inertness::of(self.list.items(), syntax, macros, self.list.charge.budget());
        }
        inertness.is_some()
    }

    /// The same items without their quotes.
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

    /// The padded text that the items lie in.
    #[inline]
    pub fn source(&self) -> &[u8] {
        &self.list.text
    }

    /// An item without its quotes.
    #[inline]
    pub fn item(&self, index: usize) -> Range<usize> {
        self.list.item(self.items.start + index)
    }

    /// The bytes of all its items.
    pub fn length_of_items(&self) -> usize {
        let Range { start, end } = self.items;
        self.list.starts[end] - self.list.starts[start] - self.len() * (self.list.length_of_quotes() + 1)
    }

    /// The text that it stands for.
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

    /// Some of its items, in quotes.
    #[inline]
    pub fn part(&self, items: Range<usize>) -> ListRef {
        let items = self.items.start + items.start..self.items.start + items.end;
        ListRef { list: Rc::clone(&self.list), items, is_unquoted: false }
    }
}
