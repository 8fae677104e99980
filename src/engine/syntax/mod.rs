//! The quotes and comment delimiters that are in force.

mod classes;
mod delimiters;
mod pair;

use std::ops::Deref;

pub use classes::{Class, PLAIN_CLASSES};
use delimiters::Delimiters;
pub use pair::{ByteQuotes, DEFAULT_COMMENTS, DEFAULT_QUOTES, Pair};

use crate::profile::Policies;

/// How many sets of delimiters are cached.
const MAX_CACHED: usize = 16;
/// The cache does not count against the memory limit, so it keeps no delimiter that is longer than this.
const MAX_CACHED_LENGTH: usize = 64;

/// The current [`Delimiters`], whose methods it offers, and a way to change them.
pub struct Syntax {
    current: Delimiters,
    /// The delimiters that were in force lately. Some macros change back and forth all the time.
    cache: Vec<Delimiters>,
    /// How often the delimiters have been set. New delimiters take this for their id.
    changes: u64,
}

impl Deref for Syntax {
    type Target = Delimiters;

    #[inline(always)]
    fn deref(&self) -> &Delimiters {
        &self.current
    }
}

impl Syntax {
    pub(in crate::engine) fn new(policies: &Policies) -> Syntax {
        let current = Delimiters::new(policies);
        Syntax { cache: vec![current.clone()], current, changes: 0 }
    }

    pub fn set_quotes(&mut self, quotes: [&[u8]; 2]) {
        self.set(quotes, self.comments().clone().both());
    }

    pub fn set_comments(&mut self, comments: [&[u8]; 2]) {
        self.set(self.quotes().clone().both(), comments);
    }

    fn set(&mut self, quotes: [&[u8]; 2], comments: [&[u8]; 2]) {
        self.changes += 1;
        let is_wanted = |cached: &&Delimiters| cached.quotes().is(quotes) && cached.comments().is(comments);
        if let Some(cached) = self.cache.iter().find(is_wanted) {
            return self.current.clone_from(cached);
        }
        self.current.set(Pair::new(quotes), Pair::new(comments), self.changes);
        if self.cache.len() == MAX_CACHED {
            self.cache.clear();
        }
        if self.current.longest_delimiter() <= MAX_CACHED_LENGTH {
            self.cache.push(self.current.clone());
        }
    }
}
