//! Files, the shell, temporary files and the locale: the one door to the system.

mod creations;
#[path = "unix/locale.rs"]
mod locale;
#[path = "unix/process.rs"]
mod process;
mod replace;
mod sandbox;
#[path = "unix/shell.rs"]
mod shell;
mod spool;
#[path = "unix/stream.rs"]
mod stream;
mod target;
mod temporary;
#[path = "unix/files.rs"]
mod unix;

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use nix::errno::Errno;

pub use creations::Creations;
pub use locale::{Locale, Utf8};
pub use process::{Ending, ignore_interrupts, prepare_process, run_child};
pub use replace::ReplaceError;
pub use sandbox::Sandbox;
pub use shell::{Shell, ShellOutput};
pub use spool::Spool;
pub use stream::Stream;
use target::Mode;
pub use target::Target;
pub use temporary::anonymous_file;
pub use unix::release_space;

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

impl From<io::Error> for OpenError {
    fn from(error: io::Error) -> OpenError {
        OpenError::System(error)
    }
}

/// Why the sandbox does not let an option write to `name`.
pub fn refusal_to_write(name: &[u8]) -> Vec<u8> {
    bytes!("--sandbox forbids writing `", name, "', which leads out of the working directory by a link")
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
    /// Kept only if someone wants to know.
    pub creations: Option<Creations>,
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
            creations: None,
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

    /// Whether a file that was read is still there to depend on, and was there before the run.
    pub fn is_dependency(&self, name: &[u8]) -> bool {
        let Ok(Ok(metadata)) = self.target(name, Asker::CommandLine).map(|target| target.metadata()) else {
            return false;
        };
        !unix::is_pipe(&metadata) && !self.creations.as_ref().is_some_and(|made| made.include(&metadata))
    }

    /// The one door: what `name` leads to, unless the sandbox forbids it.
    pub fn target(&self, name: &[u8], asker: Asker) -> Result<Target, OpenError> {
        if name.len() > LONGEST_PATH {
            return Err(OpenError::System(Errno::ENAMETOOLONG.into()));
        }
        match &self.sandbox {
            Some(sandbox) => sandbox.resolve(path(name), asker),
            None => Ok(Target::Anywhere(path(name).to_owned())),
        }
    }

    /// Opens an operand if it is a pipe, which only one run could read.
    pub fn open_pipe(&self, name: &[u8]) -> Option<File> {
        let target = self.target(name, Asker::CommandLine).ok()?;
        target.metadata().ok().filter(unix::is_pipe).and_then(|_| target.open(Mode::Read).ok())
    }

    /// Opens a debug file. Sandboxed input may name none, so the name is the user's.
    pub fn open_for_appending(&mut self, name: &[u8]) -> Result<File, OpenError> {
        let target = self.target(name, Asker::CommandLine)?;
        let creations = self.creations.as_mut().filter(|_| target.metadata().is_err());
        let file = target.open(Mode::Append)?;
        creations.into_iter().for_each(|creations| creations.add(&file));
        Ok(file)
    }

    /// Creates an empty file of mode 600, named by `template` with random text for its last six `X`s.
    pub fn create_temporary(&mut self, template: &[u8]) -> io::Result<Vec<u8>> {
        let (file, name) = temporary::create_named(template)?;
        self.creations.iter_mut().for_each(|creations| creations.add(&file));
        Ok(name)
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
        let file = self.target(name, asker)?.open(Mode::Read)?;
        if file.metadata()?.is_dir() {
            return Err(OpenError::System(Errno::EISDIR.into()));
        }
        Ok(Reader::File(file))
    }
}

const LONGEST_PATH: usize = 4096;
