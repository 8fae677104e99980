//! The parts of the host that are specific to Windows.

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

/// Why `--sandbox` is not available here. Junctions, short names and devices all let a name lead outside a
/// directory, and we could test none of them.
pub const SANDBOX_REFUSAL: Option<&str> = Some("is not available on Windows");
