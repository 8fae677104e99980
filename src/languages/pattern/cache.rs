//! Compiled patterns by their source, since a macro library uses the same few again and again.

use std::rc::Rc;

use super::compiled::Pattern;
use crate::hash::HashMap;
use crate::profile::Patterns;

/// The bytes of source, and a share for each pattern, after which the cache starts afresh.
const CAPACITY: usize = 48 << 10;
/// The same for the memory of their automata.
const AUTOMATA_CAPACITY: usize = 48 << 20;

type BySource = HashMap<Box<[u8]>, Rc<Pattern>>;

#[derive(Default)]
pub struct Cache {
    /// For each syntax: for bytes, and for UTF-8.
    patterns: [[BySource; 2]; 3],
    used: usize,
    used_by_automata: usize,
    /// The pattern that was last handed out, with what its automata used then.
    last: Option<(Rc<Pattern>, usize)>,
}

impl Cache {
    pub fn get(
        &mut self,
        source: &[u8],
        syntax: Patterns,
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
        syntax: Patterns,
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
