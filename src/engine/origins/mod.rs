//! Origins: where each byte of text was written, or which call computed it.
//!
//! An [`Origin`] is an offset in a *source*, which is a file, a definition from a frozen file or an option, or
//! the result of a call. Beside each buffer that holds text lies a list of *runs*. A run is a stretch of bytes
//! whose origins follow one another, so it needs only one entry. Whatever copies text also copies its runs.
//!
//! Origins are recorded only if a watcher needs them. Otherwise the lists stay empty.

mod file;
mod input_runs;
mod runs;
mod sources;
mod span;

pub use file::SourceFile;
pub use input_runs::InputRuns;
pub use runs::{Passage, Runs};
pub use sources::{Computation, Source, Sources};
pub use span::{Origin, SourceId, Span};
