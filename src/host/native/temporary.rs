//! Temporary files.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::Path;

use super::{path, system};
use crate::host::Spool;
use crate::text::bytes;

/// Calls `create` with six random letters and digits, and tries again with others while the file already
/// exists.
pub(super) fn with_unique_text<T>(mut create: impl FnMut(&str) -> io::Result<T>) -> io::Result<T> {
    const ALPHABET: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    const MAX_ATTEMPTS: u32 = 10_000;
    // The standard library takes its keys from the system's source of randomness.
    let keys = RandomState::new();
    let mut attempt = 0;
    loop {
        let letter =
            |index: u32| ALPHABET[(keys.hash_one((attempt, index)) % ALPHABET.len() as u64) as usize];
        match create(&(0..6).map(letter).map(char::from).collect::<String>()) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists && attempt < MAX_ATTEMPTS => {
                attempt += 1
            }
            result => return result,
        }
    }
}

/// Creates an empty private file, and returns it with its name: `start`, then `length` random letters and
/// digits. `length` is at most 6.
pub(super) fn create_named(start: &[u8], length: usize) -> io::Result<(File, Vec<u8>)> {
    with_unique_text(|random| {
        let name = bytes!(start, random[..length]);
        Ok((system::create_private(&path(&name))?, name))
    })
}

/// Creates a temporary file with no name, which disappears when the process ends.
pub(super) fn anonymous_file() -> io::Result<File> {
    let create_in = |directory: &Path| {
        system::create_nameless(directory).or_else(|_| {
            with_unique_text(|random| {
                let name = directory.join(format!(".m4-{random}"));
                let file = system::create_private(&name)?;
                fs::remove_file(name).map(|()| file)
            })
        })
    };
    create_in(&std::env::temp_dir()).or_else(|error| create_in(Path::new("/tmp")).map_err(|_| error))
}

/// An unnamed temporary file, for text that is too long to keep in memory.
#[derive(Debug)]
pub struct ScratchFile(File);

impl ScratchFile {
    pub fn new() -> io::Result<ScratchFile> {
        anonymous_file().map(ScratchFile)
    }

    pub fn read_at(&self, text: &mut [u8], offset: u64) -> io::Result<()> {
        system::read_at(&self.0, text, offset)
    }

    pub fn write_at(&self, text: &[u8], offset: u64) -> io::Result<()> {
        system::write_at(&self.0, text, offset)
    }

    /// Frees the disk space of a range that will not be read again, where the system can.
    pub fn release(&self, offset: u64, length: u64) {
        system::release_space(&self.0, offset, length);
    }

    pub fn clear(&self) -> io::Result<()> {
        self.0.set_len(0)
    }
}

impl Spool {
    /// Returns a spool whose text is the present contents of `file`.
    pub(super) fn of_file(file: File) -> io::Result<Spool> {
        file.metadata().map(|metadata| Spool::of_scratch(ScratchFile(file), metadata.len()))
    }
}
