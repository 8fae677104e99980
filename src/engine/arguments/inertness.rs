//! Whether the items of a list are *inert*: whether they would scan as themselves even without their quotes.
//! An inert item holds no macro, delimiter, parenthesis or comma, and does not start with white space. Nor does it
//! hold a word that is too long for some real program, since watchers must be told of that.

use crate::engine::base::{Budget, Charge};
use crate::engine::macros::{Macros, Name};
use crate::engine::syntax::{Class, Syntax};
use crate::profile::{Capacities, Measure, Original};
use crate::text::{continues_word, without_leading_digits};

/// The finding that some items are inert, with what is needed to see cheaply that they still are.
pub struct Inertness {
    /// The id of the delimiters under which the items were checked.
    syntax: u64,
    /// The sorted hashes of the words in the items, none of which had a symbol.
    words: Vec<u32>,
    /// How many symbols had been added to the macros when the words were last known to have none.
    additions: u64,
    _charge: Charge,
}

impl Inertness {
    /// Checks every item. Returns `None` if one is not inert, or if the words do not fit the memory limit.
    pub fn of<'i>(
        items: impl Iterator<Item = &'i [u8]>,
        syntax: &Syntax,
        macros: &Macros,
        budget: &Budget,
    ) -> Option<Inertness> {
        let is_plain = |&byte: &u8| {
            matches!(syntax.class(byte), Class::Other | Class::Space | Class::Word)
                && byte != syntax.first_quotes().close
        };
        let (mut words, charge) = (Vec::new(), budget.account());
        let max_word_length = Original::next_limit(Measure::WordBytes, 0, &Capacities::DEFAULT);
        for item in items {
            if !item.iter().all(is_plain)
                || item.first().is_some_and(|&first| syntax.class(first) == Class::Space)
            {
                return None;
            }
            let runs = item.split(|&byte| !continues_word(byte));
            for word in runs.map(without_leading_digits).filter(|word| !word.is_empty()).map(Name::new) {
                if word.text.len() > max_word_length || macros.find(word).is_some() {
                    return None;
                }
                charge.push(&mut words, macros.hash(word)).ok()?;
            }
        }
        words.sort_unstable();
        Some(Inertness { syntax: syntax.id(), words, additions: macros.additions(), _charge: charge })
    }

    /// Whether the items are sure to be inert still. This looks only at the names added since the last check.
    pub fn still_holds(&mut self, syntax: &Syntax, macros: &Macros) -> bool {
        let added = macros.names_added_since(std::mem::replace(&mut self.additions, macros.additions()));
        self.syntax == syntax.id()
            && added.is_some_and(|mut hashes| hashes.all(|hash| self.words.binary_search(&hash).is_err()))
    }
}
