//! The state of the fast loop, and how the loop ends. `calls.rs` has the loop itself.

use std::ops::Range;

use super::ready::Ready;
use crate::engine::base::{Outcome, Stop};
use crate::engine::calls::Expander;

/// The fast loop is compiled once for each kind of vectors, and with and without `CAREFUL`. A careful loop
/// serves watched runs, and dialects that join some characters with the next token.
pub struct FastLoop<'f, 'a, B, V, const CAREFUL: bool> {
    pub expander: &'f mut Expander<'a, B>,
    pub vectors: V,
}

impl<B, V, const CAREFUL: bool> FastLoop<'_, '_, B, V, CAREFUL> {
    /// Copies the bytes at `range` in the ready text to the arena, without moving past them.
    #[inline(always)]
    pub fn copy_part_to_arena(&mut self, range: Range<usize>) -> Outcome {
        let (reader, stack) = (&mut self.expander.engine.reader, &mut self.expander.stack);
        let length = range.end - range.start;
        if CAREFUL {
            stack.take_origins(reader, range.start, length)?;
        }
        stack.append_padded(Ready::of(reader).after(range.start).padded(), length)
    }
}

/// Why the fast loop ends.
pub enum Leave {
    /// The next token is not usual. None of it has been read.
    Unusual,
    Stop(Stop),
}

impl From<Stop> for Leave {
    #[inline(always)]
    fn from(stop: Stop) -> Leave {
        Leave::Stop(stop)
    }
}

pub type Flow<T = ()> = Result<T, Leave>;

/// Leaves the next token to the main loop, unless `is_usual`.
#[inline(always)]
pub fn require(is_usual: bool) -> Flow {
    usual(is_usual.then_some(()))
}

/// Returns the value, or leaves the next token to the main loop if there is none.
#[inline(always)]
pub fn usual<T>(value: Option<T>) -> Flow<T> {
    value.ok_or_else(|| {
        std::hint::cold_path();
        Leave::Unusual
    })
}
