//! The parts of the host that are specific to Unix.

mod files;
#[cfg(feature = "cli")]
pub mod interrupt;
#[cfg(not(target_env = "musl"))]
pub mod locale;
#[cfg(feature = "cli")]
pub mod process;
mod shell;
mod stream;

pub use files::*;
pub use shell::*;
pub use stream::Stream;

/// Why `--sandbox` is not available on this system. `None`, since it is available.
pub const SANDBOX_REFUSAL: Option<&str> = None;
