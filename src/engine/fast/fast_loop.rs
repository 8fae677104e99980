//! The state of the fast loop, and how it looks at the input. `calls.rs` has the loop itself.

use crate::engine::base::{Block, Stop};
use crate::engine::calls::Expander;
use crate::engine::reader::Reader;
use crate::engine::syntax::Class;

/// The fast loop is compiled once for each kind of vectors, and with and without `CAREFUL`. A careful loop
/// serves watched runs, and dialects that join some characters with the next token.
pub struct FastLoop<'f, 'a, B, V, const CAREFUL: bool> {
    pub expander: &'f mut Expander<'a, B>,
    pub vectors: V,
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

impl<'a, B, V, const CAREFUL: bool> FastLoop<'_, 'a, B, V, CAREFUL> {
    #[inline(always)]
    pub fn reader(&self) -> &Reader<'a> {
        &self.expander.engine.reader
    }

    #[inline(always)]
    pub fn skip(&mut self, length: usize) {
        self.expander.engine.reader.skip(length);
    }

    /// Returns the block of input that starts with the next byte. Only its first byte is sure to be ready.
    #[inline(always)]
    pub fn next_block(&self) -> Flow<&Block> {
        usual(self.reader().ready_block(0))
    }

    /// Returns the byte `offset` bytes on, if it is ready.
    #[inline(always)]
    pub fn byte_at(&self, offset: usize) -> Flow<u8> {
        usual(self.reader().ready_byte(offset))
    }

    #[inline(always)]
    pub fn class_of(&self, byte: u8) -> Class {
        self.reader().syntax().usual_class(byte)
    }
}
