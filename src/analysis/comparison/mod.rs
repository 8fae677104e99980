//! `--compare`: runs the same input under several profiles, and compares each result with the first.
//!
//! Each module below imports only from those that are listed after it.

// Makes the runs, and proves the causes of each difference.
mod comparer;

// One finished run.
mod side;

// The watcher that notes likely causes during a run.
mod notes;

// Plain data: the description of a run to make, and the result of a comparison.
mod attempt;
mod result;

pub use attempt::Attempt;
pub use comparer::Comparer;
pub use notes::{Notes, NotesWatcher};
pub use result::{Cause, Comparison};
pub use side::{Ending, MAX_OUTPUT, Side};
