//! Macro libraries define the same text again and again. Such definitions share one body, which is then
//! allocated and split at its parameters only once.

use std::mem;
use std::rc::Rc;

use super::body::Body;
use crate::engine::base::{Budget, Outcome};
use crate::hash::cache_index;

const CACHE_SIZE: usize = 256;
const MAX_TEXT_LENGTH: usize = 1024;
/// A cached body counts against the memory limit, so none is cached when less than this is left.
const MIN_FREE_MEMORY: usize = 2 << 20;

#[derive(Default)]
struct Entry {
    /// The key of the text that was last defined with this entry.
    key: u64,
    body: Option<Rc<Body>>,
}

pub struct SharedBodies {
    entries: [Entry; CACHE_SIZE],
    is_enabled: bool,
}

impl SharedBodies {
    pub fn new(is_enabled: bool) -> SharedBodies {
        SharedBodies { entries: std::array::from_fn(|_| Entry::default()), is_enabled }
    }

    /// Returns a body with this text. A body is cached once its key comes twice in a row, so that text which
    /// is defined only once costs no memory here.
    #[inline(always)]
    pub fn body_of(&mut self, text: &[u8], budget: &Budget) -> Outcome<Rc<Body>> {
        let new_body = || Body::new(text, None, budget).map(Rc::new);
        let Some(key) = key_of(text).filter(|_| self.is_enabled && budget.available() > MIN_FREE_MEMORY)
        else {
            return new_body();
        };
        let entry = &mut self.entries[cache_index(CACHE_SIZE, key)];
        if let Some(body) = entry.body.as_ref().filter(|body| body.text() == text) {
            return Ok(Rc::clone(body));
        }
        let body = new_body()?;
        if mem::replace(&mut entry.key, key) == key {
            // Clearing the key means that another text with this key must also come twice to take the entry.
            *entry = Entry { key: 0, body: Some(Rc::clone(&body)) };
        }
        Ok(body)
    }
}

/// Returns a cheap hash of the length, start, middle and end of a text, or `None` if it is too short or long.
#[inline(always)]
fn key_of(text: &[u8]) -> Option<u64> {
    let sample = |offset: usize| text[offset..].first_chunk().copied().map(u64::from_le_bytes);
    let last = text.len().checked_sub(8).filter(|_| text.len() <= MAX_TEXT_LENGTH)?;
    Some(sample(0)? ^ sample(last / 2)?.rotate_left(21) ^ sample(last)?.rotate_left(42) ^ last as u64)
}
