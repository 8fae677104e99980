//! Files, the shell, temporary files and the locale: the one door to the system.

mod locale;
mod process;
mod replace;
mod sandbox;
mod shell;
mod stream;

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io::{self, Cursor, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::sync::Arc;

use nix::errno::Errno;

pub use locale::{Locale, Utf8};
pub use process::{Ending, ignore_interrupts, prepare_process, run_child};
pub use replace::{ReplaceError, replace_file};
pub use sandbox::Sandbox;
pub use shell::{Shell, ShellOutput};
pub use stream::Stream;

use crate::text::bytes;

pub type MemoryFiles = HashMap<Vec<u8>, Arc<[u8]>>;

pub fn path(name: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(name))
}

/// An error as C's `strerror` words it.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" (os error ").map_or(text.as_str(), |(words, _)| words).to_owned()
}

/// Something to read input from.
pub enum Reader<'a> {
    File(File),
    /// The standard input of the process, which shell commands share.
    Stdin,
    Other(Box<dyn Read + 'a>),
}

impl Reader<'_> {
    /// The size of a regular file.
    pub fn size(&self) -> Option<u64> {
        let Reader::File(file) = self else { return None };
        file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let result = match self {
                Reader::File(file) => file.read(buffer),
                Reader::Stdin => Stream::Input.read(buffer),
                Reader::Other(reader) => reader.read(buffer),
            };
            if !result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::Interrupted) {
                return result;
            }
        }
    }
}

/// A file that was found, under the name that it was found by.
pub struct Found {
    pub reader: Reader<'static>,
    pub name: Vec<u8>,
    pub by_search: bool,
}

pub enum OpenError {
    /// The sandbox forbids it.
    Outside,
    System(io::Error),
}

/// Who asked for a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Asker {
    Input,
    CommandLine,
}

pub struct Host {
    pub search_path: Vec<Vec<u8>>,
    pub memory_files: MemoryFiles,
    pub sandbox: Option<Sandbox>,
    pub shell_output: ShellOutput,
    /// Every file opened for reading, with its turn, if someone wants to know.
    pub files_read: Option<HashMap<Vec<u8>, usize>>,
    pub locale: Locale,
    pub process_id: u32,
}

impl Host {
    pub fn new() -> Host {
        Host {
            search_path: Vec::new(),
            memory_files: MemoryFiles::new(),
            sandbox: None,
            shell_output: ShellOutput::Copied,
            files_read: None,
            locale: Locale::default(),
            process_id: std::process::id(),
        }
    }

    /// The files that were read, in the order in which they first were.
    pub fn take_files_read(&mut self) -> Vec<Vec<u8>> {
        let mut files: Vec<_> = self.files_read.take().into_iter().flatten().collect();
        files.sort_by_key(|&(_, order)| order);
        files.into_iter().map(|(name, _)| name).collect()
    }

    /// Opens `name` as it is written, or else along the search path if `search`.
    pub fn find(&mut self, name: &[u8], search: bool, asker: Asker) -> Result<Found, OpenError> {
        let first_error = match self.open(name, asker) {
            Ok(reader) => return Ok(self.found(reader, name.to_vec(), false)),
            Err(error) => error,
        };
        let candidates = if search { self.candidates(name) } else { Vec::new() };
        let mut outside = false;
        for candidate in candidates {
            match self.open(&candidate, asker) {
                Ok(reader) => return Ok(self.found(reader, candidate, true)),
                Err(error) => outside |= matches!(error, OpenError::Outside),
            }
        }
        Err(if outside { OpenError::Outside } else { first_error })
    }

    /// Whether a search would find `name`.
    pub fn is_on_search_path(&self, name: &[u8]) -> bool {
        self.candidates(name).iter().any(|candidate| self.open(candidate, Asker::Input).is_ok())
    }

    fn candidates(&self, name: &[u8]) -> Vec<Vec<u8>> {
        if name.is_empty() || name[0] == b'/' {
            return Vec::new();
        }
        let join = |directory: &Vec<u8>| match directory.iter().rposition(|&byte| byte != b'/') {
            Some(last) => bytes!(directory[..=last], "/", name),
            None if directory.is_empty() => bytes!("./", name),
            None => bytes!("/", name),
        };
        self.search_path.iter().map(join).collect()
    }

    fn found(&mut self, reader: Reader<'static>, name: Vec<u8>, by_search: bool) -> Found {
        if let Some(files) = &mut self.files_read {
            let order = files.len();
            files.entry(name.clone()).or_insert(order);
        }
        Found { reader, name, by_search }
    }

    fn open(&self, name: &[u8], asker: Asker) -> Result<Reader<'static>, OpenError> {
        if let Some(text) = self.memory_files.get(name) {
            return Ok(Reader::Other(Box::new(Cursor::new(Arc::clone(text)))));
        }
        if name.len() > LONGEST_PATH {
            return Err(OpenError::System(Errno::ENAMETOOLONG.into()));
        }
        if self.sandbox.as_ref().is_some_and(|sandbox| !sandbox.allows(path(name), asker)) {
            return Err(OpenError::Outside);
        }
        let file = File::open(path(name)).map_err(OpenError::System)?;
        if file.metadata().map_err(OpenError::System)?.is_dir() {
            return Err(OpenError::System(Errno::EISDIR.into()));
        }
        Ok(Reader::File(file))
    }
}

const LONGEST_PATH: usize = 4096;

/// Opens `name` if it is a pipe, which only one run could read.
pub fn open_pipe(name: &[u8]) -> Option<File> {
    path(name)
        .metadata()
        .ok()
        .filter(|metadata| metadata.file_type().is_fifo())
        .and_then(|_| File::open(path(name)).ok())
}

pub fn open_for_appending(name: &[u8]) -> io::Result<File> {
    OpenOptions::new().append(true).create(true).open(path(name))
}

/// Creates an empty file of mode 600, named by `template` with random text for its last six `X`s.
pub fn create_temporary(template: &[u8]) -> io::Result<Vec<u8>> {
    let present = template.iter().rev().take(6).take_while(|&&byte| byte == b'X').count();
    let (_descriptor, name) = nix::unistd::mkstemp(path(&bytes!(template, "XXXXXX"[present..])))?;
    Ok(name.as_os_str().as_bytes().to_vec())
}

/// A file with no name, which cannot outlive the process.
pub fn anonymous_file() -> io::Result<File> {
    tempfile::tempfile().or_else(|error| tempfile::tempfile_in("/tmp").map_err(|_| error))
}

/// Lets the file system have back a part of a file that will not be read again, where it can.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn release_space(file: &File, offset: u64, length: u64) {
    #[cfg(target_os = "linux")]
    {
        use nix::fcntl::{FallocateFlags as Flags, fallocate};
        let flags = Flags::FALLOC_FL_PUNCH_HOLE | Flags::FALLOC_FL_KEEP_SIZE;
        // Failure only costs disk space.
        let _ = fallocate(file, flags, offset as _, length as _);
    }
}
