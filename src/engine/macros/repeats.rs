//! Macro libraries define the same text again and again. Those definitions share one body, which is
//! then made, split and planned only once.

use std::rc::Rc;

use super::Body;
use crate::hash::place_among;

const PLACES: usize = 256;
const LONGEST: usize = 1024;

#[derive(Default)]
struct Place {
    /// That of the text that came here last.
    key: u64,
    body: Option<Rc<Body>>,
}

pub struct Repeats([Place; PLACES]);

impl Repeats {
    pub fn new() -> Repeats {
        Repeats(std::array::from_fn(|_| Place::default()))
    }

    /// Where the body of a text is kept, if it seems to have come before. If there is one, it has that text.
    #[inline(always)]
    pub fn place_of(&mut self, text: &[u8]) -> Option<&mut Option<Rc<Body>>> {
        let sample = |at: usize| text[at..].first_chunk().copied().map(u64::from_le_bytes);
        let last = text.len().checked_sub(8).filter(|_| text.len() <= LONGEST)?;
        let key =
            sample(0)? ^ sample(last / 2)?.rotate_left(21) ^ sample(last)?.rotate_left(42) ^ last as u64;
        let place = &mut self.0[place_among(PLACES, key)];
        let is_kept = place.body.as_ref().is_some_and(|body| body.text() == text);
        if !is_kept {
            (std::mem::replace(&mut place.key, key) == key).then_some(())?;
            // Texts that differ only between the samples then come here every other time at most.
            *place = Place::default();
        }
        Some(&mut place.body)
    }
}
