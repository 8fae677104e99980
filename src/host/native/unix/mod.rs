//! The system as Unix has it.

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

pub const SANDBOX_REFUSAL: Option<&str> = None;
