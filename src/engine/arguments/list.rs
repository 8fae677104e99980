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
use crate::engine::origins::{Origin, Passage, Runs};
use crate::engine::syntax::{Pair, Syntax};

/// The items of a list, which all references to the list share.
struct List {
    /// The padded text of the list: each item in quotes, followed by a comma.
    text: Vec<u8>,
    runs: Runs,
    /// A copy of `text` without the quotes, and its origins. The first unquoted reference makes it.
    unquoted: OnceCell<(Vec<u8>, Runs)>,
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

    fn passage(&self, range: Range<usize>) -> Passage<'_> {
        Passage { buffer: &self.text, range, runs: &self.runs }
    }

    fn items(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.starts.len() - 1).map(|index| &self.text[self.item(index)])
    }

    fn length_of_quotes(&self) -> usize {
        self.quotes.open.len() + self.quotes.close.len()
    }
}

impl ListRef {
    /// Makes a list with one item for the text between each two neighbouring offsets of `bounds` in `source`.
    /// If `source_runs` has the origins of that text, the quotes and commas get the origin `punctuation_origin`.
    pub fn new(
        (source, source_runs): (&[u8], &Runs),
        bounds: &[usize],
        quotes: &Pair,
        punctuation_origin: Origin,
        budget: &Budget,
    ) -> Outcome<ListRef> {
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
        let mut runs = Runs::default();
        if !source_runs.is_empty() {
            runs.set_from(BLOCK, punctuation_origin, &charge)?;
            for (item, start) in bounds.windows(2).zip(&starts) {
                let item = Passage { buffer: source, range: item[0]..item[1], runs: source_runs };
                runs.copy_from(start + open.len(), &item, &charge)?;
                runs.set_from(start + open.len() + item.range.len(), punctuation_origin, &charge)?;
            }
        }
        let (unquoted, inertness) = Default::default();
        let list = List { text, runs, unquoted, starts, quotes: quotes.clone(), inertness, charge };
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
        if list.unquoted.get().is_none() {
            let (mut text, mut runs) = (Vec::new(), Runs::default());
            list.charge.reserve(&mut text, list.text.len())?;
            text.extend([0; BLOCK]);
            for (index, &next_start) in list.starts[1..].iter().enumerate() {
                let comma = next_start - 1..next_start;
                for part in [list.item(index), comma].map(|range| list.passage(range)) {
                    runs.copy_from(text.len(), &part, &list.charge)?;
                    text.extend_from_slice(part.text());
                }
            }
            list.unquoted.get_or_init(|| (text, runs));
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

    /// Returns an item without its quotes.
    #[inline]
    pub fn item(&self, index: usize) -> Passage<'_> {
        self.list.passage(self.list.item(self.items.start + index))
    }

    /// Returns the total length in bytes of the items, without quotes or commas.
    pub fn length_of_items(&self) -> usize {
        let Range { start, end } = self.items;
        self.list.starts[end] - self.list.starts[start] - self.len() * (self.list.length_of_quotes() + 1)
    }

    /// Returns the text that this reference stands for.
    pub fn spelled(&self) -> Passage<'_> {
        let (list, Range { start, end }) = (&self.list, self.items.clone());
        match list.unquoted.get().filter(|_| self.is_unquoted) {
            None => list.passage(list.starts[start]..list.starts[end] - 1),
            Some((buffer, runs)) => {
                let offset = |index: usize| list.starts[index] - index * list.length_of_quotes();
                Passage { buffer, range: offset(start)..offset(end) - 1, runs }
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
