//! The basic types that every other part of the engine uses.

mod block;
mod budget;
mod debug_flags;
mod location;
mod settings;

pub use block::{BLOCK, Block, block_mut, copy_before};
pub use budget::{Budget, Charge, size_in_table};
pub use debug_flags::DebugFlags;
pub use location::Location;
#[cfg(test)]
pub use settings::Tuning;
pub use settings::{Buffering, FatalWarnings, Settings};

/// Why a run ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The run ends with this exit status, as after `m4exit`.
    Exit(u8),
    /// A fatal error or a refusal has been reported.
    Fatal,
    /// The memory limit was reached. This is reported when the engine is closed.
    Memory,
    /// Output could not be written. This is reported when the engine is closed.
    Write,
}

/// The result of work that may end the run early.
pub type Outcome<T = ()> = Result<T, Stop>;
