//! An m4 macro processor: a drop-in for GNU m4, with profiles for other dialects.
//!
//! ```
//! use polym4::{Processor, Profile};
//!
//! let m4 = Processor::new(Profile::GNU).define("name", "world");
//! let output = m4.expand_to_vec("define(`greet', `Hello, $1!')greet(name)")?;
//! assert_eq!(output, b"Hello, world!");
//! # Ok::<(), polym4::Error>(())
//! ```
//!
//! A [`Processor`] is built from a [`Profile`], and expands any reader into any writer. A run ends in a
//! [`Report`] or an [`Error`], and both hold the run's [`Diagnostic`]s. The library has no global state,
//! and never exits the process.
//!
//! A [`Run`] offers the command's other features: several inputs, frozen files, a portability check with
//! its [`Finding`]s, and a [`Comparison`] of profiles.
//!
//! The command itself is behind the feature `cli`, which is on by default. A program that only uses
//! the library builds faster with `default-features = false`.
//!
//! # In a build script
//!
//! ```
//! // build.rs
//! use std::fs::File;
//! use std::path::PathBuf;
//!
//! use polym4::{Processor, Profile};
//!
//! fn main() -> Result<(), Box<dyn std::error::Error>> {
//! #   let scratch = tempfile::tempdir()?;
//! #   std::env::set_current_dir(&scratch)?;
//! #   // SAFETY: a doctest is a process of its own, with one thread.
//! #   unsafe { std::env::set_var("OUT_DIR", scratch.path()) };
//! #   std::fs::write("table.rs.m4", "const SIZE: usize = eval(1 << BITS);")?;
//!     let target = PathBuf::from(std::env::var("OUT_DIR")?).join("table.rs");
//!     let m4 = Processor::new(Profile::GNU).define("BITS", "8");
//!     let report = m4.expand("table.rs.m4", File::open("table.rs.m4")?, File::create(&target)?)?;
//!
//!     println!("cargo::rerun-if-changed=table.rs.m4");
//!     for included in report.files_read() {
//!         println!("cargo::rerun-if-changed={}", included.display());
//!     }
//!     for diagnostic in report.diagnostics() {
//!         println!("cargo::warning={}", diagnostic.to_string().replace('\n', " "));
//!     }
//! #   assert_eq!(std::fs::read_to_string(target)?, "const SIZE: usize = 256;");
//!     Ok(())
//! }
//! ```

mod analysis;
mod builtins;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod frozen;
mod hash;
mod host;
mod languages;
#[cfg(feature = "playground")]
mod playground;
mod processor;
mod profile;
mod text;
mod written;

pub use analysis::comparison::{Cause, Comparison};
pub use analysis::explain::timings::MacroTime;
pub use analysis::findings::Finding;
/// The `m4` command. Not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as __command;
pub use engine::{Diagnostic, DiagnosticKind};
/// The function that the playground's page calls. Not part of the library's interface.
#[cfg(feature = "playground")]
#[doc(hidden)]
pub use playground::answer as __playground;
pub use processor::{Error, Processor, Report, Run};
pub use profile::{Profile, ProfileError};
