//! Compiled patterns by their source, since a macro library uses the same few again and again.

use std::rc::Rc;

use foldhash::HashMap;

use super::Pattern;
use crate::profile::Patterns;

/// The bytes of source, and a share for each pattern, after which the cache starts afresh.
const CAPACITY: usize = 48 << 10;

type BySource = HashMap<Box<[u8]>, Rc<Pattern>>;

#[derive(Default)]
pub struct Cache {
    /// For each syntax: for bytes, and for UTF-8.
    patterns: [[BySource; 2]; 3],
    used: usize,
}

impl Cache {
    pub fn get(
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
