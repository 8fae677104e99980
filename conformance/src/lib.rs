//! The harness: tests an m4 against the GNU M4 manual, our own cases and real m4 programs.
//!
//! The harness runs an m4 only as a command, so it can judge any m4. Throughout this crate, "ours" is
//! the m4 under test, and the "reference" or "real program" is the m4 that it is compared with.

pub mod differences;
pub mod differential;
pub mod extract;
pub mod generate;
pub mod judge;
pub mod locate;
pub mod matrix;
pub mod memory;
pub mod profile;
pub mod recordings;
pub mod reference;
pub mod run;
pub mod suite;
pub mod trial;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use sha2::{Digest, Sha256};

/// Returns the path of a file or folder in `conformance/`.
pub fn data_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// Returns a hash of `parts`, as 12 hexadecimal digits. Our data files store hashes, so that they
/// need not copy the text of the manual.
pub fn digest(parts: &[&[u8]]) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Calls `work` on each item, using every CPU core. Returns the results in the order of `items`.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let do_next_item = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        items.get(index).map(|item| (index, work(item)))
    };
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let count = std::thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> = (0..count)
            .map(|_| scope.spawn(|| std::iter::from_fn(do_next_item).collect::<Vec<_>>()))
            .collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("no worker panics")).collect()
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
