//! What every other part of the engine builds on.

mod block;
mod budget;
mod debug_flags;
mod location;
mod settings;

pub use block::{BLOCK, Block, block, block_mut, copy_before};
pub use budget::{Budget, Charge};
pub use debug_flags::DebugFlags;
pub use location::{Location, Span};
#[cfg(test)]
pub use settings::Tuning;
pub use settings::{Buffering, FatalWarnings, Settings};

/// Why a run ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// `m4exit` was called.
    Exit(u8),
    /// An error or a refusal, already reported.
    Fatal,
    /// The memory limit was reached. This and the next are reported when the engine is closed.
    Memory,
    Write,
}

pub type Outcome<T = ()> = Result<T, Stop>;
