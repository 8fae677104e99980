//! The system as Unix has it.

mod files;
pub mod interrupt;
mod locale;
#[cfg(feature = "cli")]
pub mod process;
mod shell;
mod stream;

pub use files::*;
pub use locale::{Locale, Utf8};
pub use shell::Shell;
pub use stream::Stream;
