//! Gives a file new text, so that a failure leaves the old text whole.
//!
//! A new file takes the place of the old in one step, unless that would lose something: another
//! name of the file, its owner or its attributes. Then, and where the directory allows no new file,
//! the text is made ready elsewhere and written in place.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;

use cap_std::fs::{Dir, OpenOptions};

use super::target::{Mode, Target};
use super::{system, temporary};
use crate::host::{ReplaceError, Spool};

impl Target {
    /// Gives the file the text that `write` makes. A symbolic link stays, and what it leads to is
    /// replaced. A device or a pipe is simply written to.
    pub fn replace(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), ReplaceError> {
        let metadata = self.metadata().ok();
        let Some((directory, name)) =
            self.entry().filter(|_| metadata.as_ref().is_none_or(|it| it.is_file()))
        else {
            let file = self.open(Mode::Truncate).map_err(ReplaceError::Open)?;
            return fill(file, write).map_err(ReplaceError::Write);
        };
        if metadata.is_none() {
            let mut new = StandIn::create(&directory).map_err(ReplaceError::Open)?;
            let written = new.fill(write).and_then(|()| new.take_place_of(&name));
            return written.map_err(ReplaceError::Write);
        }
        // This also keeps a rename from getting round a file that is read-only.
        let old = self.open(Mode::Update).map_err(ReplaceError::Open)?;
        let written = match StandIn::create(&directory) {
            Ok(mut new) if system::make_alike(&new.file, &old) => new.fill(write).and_then(|()| {
                // A file that is mounted by itself cannot be renamed over.
                new.take_place_of(&name).or_else(|_| overwrite(&old, &Spool::of_file(new.file.try_clone()?)?))
            }),
            unfit => {
                drop(unfit);
                let mut text = Spool::default();
                fill(&mut text, write).and_then(|()| overwrite(&old, &text))
            }
        };
        written.map_err(ReplaceError::Write)
    }
}

fn fill(file: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut buffered = BufWriter::with_capacity(64 << 10, file);
    write(&mut buffered).and_then(|()| buffered.flush())
}

fn overwrite(file: &File, text: &Spool) -> io::Result<()> {
    let copy = |range: Range<u64>| text.each_piece(range, |at, piece| system::write_at(file, piece, at));
    // The end goes first, so that a full disk or a size limit is met while the old text is whole.
    let old_length = file.metadata()?.len();
    let split = old_length.min(text.length().saturating_sub(1));
    if let Err(error) = copy(split..text.length()) {
        let _ = file.set_len(old_length);
        return Err(error);
    }
    copy(0..split)?;
    file.set_len(text.length())
}

/// A new file that is removed again unless it takes the place of another.
struct StandIn<'a> {
    directory: &'a Dir,
    file: File,
    name: OsString,
    is_placed: bool,
}

impl<'a> StandIn<'a> {
    fn create(directory: &'a Dir) -> io::Result<Self> {
        temporary::with_unique_text(|random| {
            let name = OsString::from(format!(".m4-{random}"));
            let file =
                directory.open_with(&name, OpenOptions::new().read(true).write(true).create_new(true))?;
            Ok(StandIn { directory, file: file.into_std(), name, is_placed: false })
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

    fn take_place_of(&mut self, name: &OsStr) -> io::Result<()> {
        self.directory.rename(&self.name, self.directory, name)?;
        self.is_placed = true;
        Ok(())
    }
}

impl Drop for StandIn<'_> {
    fn drop(&mut self) {
        if !self.is_placed {
            let _ = self.directory.remove_file(&self.name);
        }
    }
}
