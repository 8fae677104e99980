//! Resolved file names. Every file that the input or an option names is opened through a [`Target`].

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cap_std::ambient_authority;
use cap_std::fs::{Dir, Metadata, OpenOptions};

use super::system;

/// The maximum number of symbolic links in one name, which is the same as on Linux.
pub(super) const MAX_LINKS: usize = 40;

/// A file that the run is allowed to open. The file need not exist.
pub enum Target {
    /// A path that the system resolves, wherever its links lead.
    Anywhere(PathBuf),
    /// An entry of an open directory. Opening it never leaves that directory, even if it has become a link.
    Beneath(Rc<Dir>, OsString),
}

/// How a file is opened.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Read,
    Append,
    /// Opens an existing file for writing, without truncating it.
    Update,
    Truncate,
}

impl Target {
    pub(super) fn open(&self, mode: Mode) -> io::Result<File> {
        macro_rules! options {
            ($options:expr) => {
                $options
                    .read(mode == Mode::Read)
                    .write(mode != Mode::Read)
                    .append(mode == Mode::Append)
                    .truncate(mode == Mode::Truncate)
                    .create(matches!(mode, Mode::Append | Mode::Truncate))
            };
        }
        match self {
            Target::Anywhere(path) => options!(fs::OpenOptions::new()).open(path),
            Target::Beneath(directory, name) => {
                directory.open_with(name, options!(OpenOptions::new())).map(cap_std::fs::File::into_std)
            }
        }
    }

    pub(super) fn metadata(&self) -> io::Result<Metadata> {
        match self {
            Target::Anywhere(path) => fs::metadata(path).map(Metadata::from_just_metadata),
            Target::Beneath(directory, name) => directory.metadata(name),
        }
    }

    pub fn is_regular_file(&self) -> bool {
        self.metadata().is_ok_and(|metadata| metadata.is_file())
    }

    /// Returns the directory that holds the file or would hold it, and the file's name there. Returns
    /// `None` if there is no such directory, as for `/dev/stdout`.
    pub(super) fn entry(&self) -> Option<(Rc<Dir>, OsString)> {
        let path = match self {
            Target::Anywhere(path) => after_last_link(path)?,
            Target::Beneath(directory, name) => return Some((Rc::clone(directory), name.clone())),
        };
        let parent = path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
        let directory = Dir::open_ambient_dir(parent, ambient_authority()).ok()?;
        Some((Rc::new(directory), path.file_name()?.to_owned()))
    }
}

/// Returns the path that the symbolic link `name` finally points to, which need not exist, or `name` itself
/// if it is not a link. Returns `None` for an open descriptor, a name that ends in `/`, or a loop of links.
fn after_last_link(name: &Path) -> Option<PathBuf> {
    let mut reached = name.to_path_buf();
    for _ in 0..MAX_LINKS {
        if system::is_descriptor(&reached) || names_directory(&reached) {
            return None;
        }
        match fs::read_link(&reached) {
            Ok(next) => reached = reached.parent()?.join(next),
            Err(_) => return Some(reached),
        }
    }
    None
}

/// Returns whether `path` ends in `/` or `/.`, which `Path::components` does not show.
pub(super) fn names_directory(path: &Path) -> bool {
    let text = path.as_os_str().as_encoded_bytes();
    text.strip_suffix(b".").unwrap_or(text).last().is_some_and(|&last| std::path::is_separator(last.into()))
}
