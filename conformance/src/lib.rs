//! Holds an m4 to the GNU M4 manual, to our own cases and to real programs. It knows an m4 only as
//! a command to run, so it can judge any.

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

/// A file or folder of this crate.
pub fn data_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// A short name for some texts, which does not repeat them.
pub fn digest(parts: &[&[u8]]) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Maps `items` on all processors, keeping their order.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take = || {
        Some(next.fetch_add(1, Ordering::Relaxed)).and_then(|index| Some((index, work(items.get(index)?))))
    };
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let count = std::thread::available_parallelism().map_or(1, usize::from);
        let workers: Vec<_> =
            (0..count).map(|_| scope.spawn(|| std::iter::from_fn(take).collect::<Vec<_>>())).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("no worker panics")).collect()
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
