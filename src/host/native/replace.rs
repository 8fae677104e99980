//! Replaces the contents of a file, so that a failure leaves the old contents whole.
//!
//! Normally a new file is written, and renamed over the old one. A rename would lose the old file's hard
//! links, and may lose its owner or attributes. In those cases, and if the directory allows no new file,
//! the text is prepared elsewhere and then written into the old file.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;

use cap_std::fs::{Dir, OpenOptions};

use super::target::{Mode, Target};
use super::{system, temporary};
use crate::host::{ReplaceError, Spool};

impl Target {
    /// Replaces the file's contents with the text that `write` produces. A symbolic link is kept, and the
    /// file that it points to is replaced. A device or a pipe is simply written to.
    pub fn replace(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), ReplaceError> {
        let metadata = self.metadata().ok();
        let Some((directory, name)) =
            self.entry().filter(|_| metadata.as_ref().is_none_or(|metadata| metadata.is_file()))
        else {
            let file = self.open(Mode::Truncate).map_err(ReplaceError::Open)?;
            return fill(file, write).map_err(ReplaceError::Write);
        };
        if metadata.is_none() {
            let mut new = Replacement::create(&directory).map_err(ReplaceError::Open)?;
            let written = new.fill(write).and_then(|()| new.rename_to(&name));
            return written.map_err(ReplaceError::Write);
        }
        // Opening the old file for writing fails if it is read-only, which a rename would ignore.
        let old = self.open(Mode::Update).map_err(ReplaceError::Open)?;
        let written = match Replacement::create(&directory) {
            Ok(mut new) if system::make_alike(&new.file, &old) => new.fill(write).and_then(|()| {
                // A file that is itself a mount point cannot be renamed over.
                new.rename_to(&name).or_else(|_| overwrite(&old, &Spool::of_file(new.file.try_clone()?)?))
            }),
            unusable => {
                drop(unusable);
                let mut text = Spool::default();
                fill(&mut text, write).and_then(|()| overwrite(&old, &text))
            }
        };
        written.map_err(ReplaceError::Write)
    }
}

/// Calls `write` with a buffered writer for `file`, and flushes it.
fn fill(file: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut buffered = BufWriter::with_capacity(64 << 10, file);
    write(&mut buffered).and_then(|()| buffered.flush())
}

/// Writes `text` over the contents of `file`, and truncates the file to the new length.
fn overwrite(file: &File, text: &Spool) -> io::Result<()> {
    let copy = |range: Range<u64>| text.each_piece(range, |at, piece| system::write_at(file, piece, at));
    // The end is written first, so that a full disk or a size limit fails while the old text is still whole.
    let old_length = file.metadata()?.len();
    let split = old_length.min(text.length().saturating_sub(1));
    if let Err(error) = copy(split..text.length()) {
        let _ = file.set_len(old_length);
        return Err(error);
    }
    copy(0..split)?;
    file.set_len(text.length())
}

/// A new file with a temporary name. It is deleted when dropped, unless it has been renamed.
struct Replacement<'a> {
    directory: &'a Dir,
    file: File,
    name: OsString,
    is_renamed: bool,
}

impl<'a> Replacement<'a> {
    fn create(directory: &'a Dir) -> io::Result<Self> {
        temporary::with_unique_text(|random| {
            let name = OsString::from(format!(".m4-{random}"));
            let file =
                directory.open_with(&name, OpenOptions::new().read(true).write(true).create_new(true))?;
            Ok(Replacement { directory, file: file.into_std(), name, is_renamed: false })
        })
    }

    fn fill(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        fill(&self.file, write)?;
        // Some file systems cannot sync.
        self.file.sync_data().or_else(|error| match error.kind() {
            io::ErrorKind::InvalidInput => Ok(()),
            _ => Err(error),
        })
    }

    fn rename_to(&mut self, name: &OsStr) -> io::Result<()> {
        self.directory.rename(&self.name, self.directory, name)?;
        self.is_renamed = true;
        Ok(())
    }
}

impl Drop for Replacement<'_> {
    fn drop(&mut self) {
        if !self.is_renamed {
            let _ = self.directory.remove_file(&self.name);
        }
    }
}
