//! A cache of compiled patterns, since a macro library uses the same few patterns again and again.

use std::rc::Rc;

use super::compiled::Pattern;
use super::syntax::Syntax;
use crate::hash::HashMap;

/// The total size of the cached patterns above which the cache is emptied. A pattern counts as its number of
/// bytes or of steps, whichever is larger, plus 32.
const CAPACITY: usize = 48 << 10;
/// The total memory of the cached automata, in bytes, above which the cache is emptied.
const AUTOMATA_CAPACITY: usize = 48 << 20;

type BySource = HashMap<Box<[u8]>, Rc<Pattern>>;

/// Compiled patterns, indexed by their syntax and their source.
#[derive(Default)]
pub struct Cache {
    /// Two maps for each syntax: one of patterns for bytes, and one of patterns for UTF-8.
    patterns: [[BySource; 2]; Syntax::COUNT],
    /// The total size of the patterns, as it is counted for `CAPACITY`.
    used: usize,
    /// The total memory of the automata in bytes, without any growth of the `last` pattern's automata.
    used_by_automata: usize,
    /// The pattern that `get` returned last, and the memory that its automata used at that time.
    last: Option<(Rc<Pattern>, usize)>,
}

impl Cache {
    /// Returns the compiled pattern for `source`, and compiles it if necessary. The pattern is for UTF-8 if
    /// `multibyte` is true. An error is the C library's message.
    pub fn get(
        &mut self,
        source: &[u8],
        syntax: Syntax,
        multibyte: bool,
    ) -> Result<Rc<Pattern>, &'static str> {
        if let Some((last, before)) = self.last.take() {
            self.used_by_automata += last.memory_used().saturating_sub(before);
        }
        if self.used_by_automata > AUTOMATA_CAPACITY {
            *self = Cache::default();
        }
        let pattern = self.find_or_compile(source, syntax, multibyte)?;
        self.last = Some((Rc::clone(&pattern), pattern.memory_used()));
        Ok(pattern)
    }

    fn find_or_compile(
        &mut self,
        source: &[u8],
        syntax: Syntax,
        multibyte: bool,
    ) -> Result<Rc<Pattern>, &'static str> {
        if let Some(pattern) = self.patterns[syntax as usize][usize::from(multibyte)].get(source) {
            return Ok(Rc::clone(pattern));
        }
        let pattern = Rc::new(Pattern::new(source, syntax, multibyte)?);
        if self.used > CAPACITY {
            *self = Cache::default();
        }
        self.used += source.len().max(pattern.size()) + 32;
        self.patterns[syntax as usize][usize::from(multibyte)].insert(source.into(), Rc::clone(&pattern));
        Ok(pattern)
    }
}
