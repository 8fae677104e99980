//! The system as Windows has it.

mod files;
#[cfg(feature = "cli")]
pub mod interrupt;
mod names;
#[cfg(feature = "cli")]
pub mod process;
mod shell;
mod stream;

pub use files::*;
pub use names::*;
pub use shell::*;
pub use stream::Stream;

/// Junctions, short names and devices give a name many ways out, and we could test none of them.
pub const SANDBOX_REFUSAL: Option<&str> = Some("is not available on Windows");
