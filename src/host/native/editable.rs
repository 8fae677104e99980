//! The files that `--fix` may edit.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::{name_of, path};
use crate::host::{Asker, Host, OpenError, ReplaceError, reason};

/// A regular file in the working directory or below it, as it was when it was read.
pub struct EditableFile {
    pub name: Vec<u8>,
    /// The file's path from the working directory, with every link resolved.
    pub plain_name: Vec<u8>,
    pub text: Vec<u8>,
    /// The file's absolute path, with every link resolved.
    path: PathBuf,
    modified: Option<SystemTime>,
}

impl EditableFile {
    /// Returns whether `name` leads to this file.
    pub fn is_named(&self, name: &[u8]) -> bool {
        path(name).canonicalize().is_ok_and(|path| path == self.path)
    }
}

/// The error of each of these functions completes the sentence "The file is left alone, since ...".
impl Host {
    /// Reads a file that a run with this host has read, in order to edit it.
    pub fn read_for_editing(&self, name: &[u8]) -> Result<EditableFile, String> {
        let resolve = |path: &Path| path.canonicalize().map_err(|error| unreadable(&error));
        let path = resolve(&path(name))?;
        let Ok(plain_name) = path.strip_prefix(resolve(Path::new("."))?).map(name_of) else {
            return Err("it is outside the working directory".into());
        };
        if !path.is_file() {
            return Err("it is not a regular file".into());
        }
        if !self.is_dependency(name) {
            return Err("the run has created it".into());
        }
        let (mut file, mut text) =
            (self.open_on_disk(name, Asker::CommandLine).map_err(unopened)?, Vec::new());
        let modified = file.metadata().and_then(|metadata| metadata.modified()).ok();
        file.read_to_end(&mut text).map_err(|error| unreadable(&error))?;
        Ok(EditableFile { name: name.to_vec(), plain_name, text, path, modified })
    }

    /// Fails if the file is no longer as it was read.
    pub fn confirm_unchanged(&self, file: &EditableFile) -> Result<(), String> {
        let now = self.read_for_editing(&file.name)?;
        let is_same = (&now.text, &now.path, now.modified) == (&file.text, &file.path, file.modified);
        if is_same { Ok(()) } else { Err("it has changed since it was read".into()) }
    }

    /// Replaces the contents of the file in one step, unless it has changed since it was read.
    pub fn save_edited(&self, file: &EditableFile, text: &[u8]) -> Result<(), String> {
        self.confirm_unchanged(file)?;
        let target = self.target(&file.name, Asker::CommandLine).map_err(unopened)?;
        target.replace(|writer| writer.write_all(text)).map_err(
            |(ReplaceError::Open(error) | ReplaceError::Write(error))| {
                format!("it cannot be written: {}", reason(&error))
            },
        )
    }
}

fn unreadable(error: &io::Error) -> String {
    format!("it cannot be read: {}", reason(error))
}

fn unopened(error: OpenError) -> String {
    match error {
        OpenError::Outside => "it is outside the sandbox".into(),
        OpenError::System(error) => unreadable(&error),
    }
}
