//! The host: all access to files, the shell, the clock and the locale goes through this module.
//!
//! The code that needs an operating system is in `native/`. In WebAssembly, `memory.rs` replaces it.

#[cfg(target_family = "wasm")]
mod memory;
#[cfg(not(target_family = "wasm"))]
mod native;
#[cfg(any(test, not(unix), target_env = "musl"))]
#[cfg_attr(test, allow(dead_code))]
mod own_locale;
mod spool;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::rc::Rc;
use std::sync::Arc;

pub use locale::Utf8;
pub use machine::*;
#[cfg(target_family = "wasm")]
use memory as machine;
#[cfg(not(target_family = "wasm"))]
use native as machine;
#[cfg(any(not(unix), target_env = "musl"))]
use own_locale as locale;
pub use spool::{Expected, Spool};

use crate::text::bytes;

/// Files that exist only in memory: the contents of each, by name. They hide files of the same name on disk.
pub type MemoryFiles = HashMap<Vec<u8>, Arc<[u8]>>;

/// Returns the description of an error as C's `strerror` words it.
pub fn reason(error: &io::Error) -> String {
    let text = c_words(error).map_or_else(|| error.to_string(), str::to_owned);
    text.rsplit_once(" (os error ").map_or(text.as_str(), |(words, _)| words).to_owned()
}

/// A source of input.
pub enum InputStream<'a> {
    File(File),
    /// The standard input of the process, which shell commands share.
    Stdin,
    Other(Box<dyn Read + 'a>),
}

impl InputStream<'_> {
    /// Returns the size in bytes, or `None` if the source is not a regular file.
    pub fn size(&self) -> Option<u64> {
        let InputStream::File(file) = self else { return None };
        file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
    }
}

impl Read for InputStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let result = match self {
                InputStream::File(file) => file.read(buffer),
                InputStream::Stdin => Stream::Input.read(buffer),
                InputStream::Other(reader) => reader.read(buffer),
            };
            if is_interrupted()
                || !result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::Interrupted)
            {
                return result;
            }
        }
    }
}

/// An input file that was found and opened.
pub struct Found {
    pub stream: InputStream<'static>,
    /// The name that was opened, which includes the directory if the search path was used.
    pub name: Vec<u8>,
    /// Whether the file was found on the search path, and not under the name as it was written.
    pub by_search: bool,
}

/// Why a file could not be opened.
pub enum OpenError {
    /// The name leads outside the sandbox.
    Outside,
    System(io::Error),
}

impl From<io::Error> for OpenError {
    fn from(error: io::Error) -> OpenError {
        OpenError::System(error)
    }
}

/// Which step of replacing a file failed.
pub enum ReplaceError {
    Open(io::Error),
    #[cfg_attr(target_family = "wasm", expect(dead_code, reason = "WebAssembly can open no file to write"))]
    Write(io::Error),
}

/// Returns the error message for an option whose file `name` the sandbox does not allow to be written.
pub fn refusal_to_write(name: &[u8]) -> Vec<u8> {
    bytes!("--sandbox forbids writing `", name, "', which leads out of the working directory by a link")
}

/// How a shell command ended. At least one of the two fields is 0.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct CommandStatus {
    /// The exit status, or 0 if a signal ended the command.
    pub exit: i32,
    /// The number of the signal that ended the command, or 0.
    pub signal: i32,
}

/// Where a file's name came from. In a sandbox, only the command line may name a file outside.
#[derive(Clone, Copy, PartialEq)]
pub enum Asker {
    Input,
    CommandLine,
}

/// One run's access to the operating system.
#[derive(Default)]
pub struct Host {
    search_path: Vec<Vec<u8>>,
    memory_files: MemoryFiles,
    sandbox: Option<Sandbox>,
    /// Whether the run may have no effect outside the process. It may then only read regular files.
    is_without_effects: bool,
    /// The name of each input file, with its index in the order of first opening. `None` until `record_files`.
    files_read: Option<HashMap<Vec<u8>, usize>>,
    /// The files that the run has created. `None` unless `record_files` asked for them.
    creations: Option<Creations>,
    locale: locale::Locale,
    process_id: u32,
}

impl Host {
    pub fn new(search_path: Vec<Vec<u8>>, memory_files: MemoryFiles) -> Host {
        Host { search_path, memory_files, process_id: process_id(), ..Host::default() }
    }

    /// Returns a fresh host with the same search path, memory files and process id, for another run of the
    /// input.
    pub fn fresh_copy(&self) -> Host {
        Host { process_id: self.process_id, ..Host::new(self.search_path.clone(), self.memory_files.clone()) }
    }

    /// Adds a memory file, unless there already is one called `name`.
    pub fn add_memory_file(&mut self, name: &[u8], text: Arc<[u8]>) {
        self.memory_files.entry(name.to_vec()).or_insert(text);
    }

    /// Restricts all later access to files to what `sandbox` allows.
    pub fn confine(&mut self, sandbox: Sandbox) {
        self.sandbox = Some(sandbox);
    }

    /// Returns this host for a run that must not start a command, write a file, or take text from a pipe.
    pub fn without_effects(self) -> Host {
        Host { is_without_effects: true, ..self }
    }

    /// Returns whether the input is forbidden to start commands and to write files.
    pub fn is_confined(&self) -> bool {
        self.sandbox.is_some() || self.is_without_effects
    }

    /// Starts to record which files are read and, if `creations` is true, which files the run creates.
    pub fn record_files(&mut self, creations: bool) {
        (self.files_read, self.creations) = (Some(HashMap::new()), creations.then(Creations::default));
    }

    /// Returns the user's locale, or `None` if its encoding is not UTF-8.
    pub fn utf8(&self) -> Option<&Rc<Utf8>> {
        self.locale.utf8()
    }

    pub fn process_id(&self) -> u32 {
        self.process_id
    }

    /// Returns the names of the files that were read from disk, in order of first opening, and stops
    /// recording them.
    pub fn take_files_read(&mut self) -> Vec<Vec<u8>> {
        let mut files: Vec<_> = self.files_read.take().into_iter().flatten().collect();
        files.sort_by_key(|&(_, order)| order);
        files.into_iter().map(|(name, _)| name).filter(|name| !self.memory_files.contains_key(name)).collect()
    }

    /// Opens `name` as it is written. If that fails and `search` is true, tries each directory of the
    /// search path.
    pub fn find(&mut self, name: &[u8], search: bool, asker: Asker) -> Result<Found, OpenError> {
        let first_error = match self.open(name, asker) {
            Ok(stream) => return Ok(self.found(stream, name.to_vec(), false)),
            Err(error) => error,
        };
        let candidates = if search { self.candidates(name) } else { Vec::new() };
        let mut outside = false;
        for candidate in candidates {
            match self.open(&candidate, asker) {
                Ok(stream) => return Ok(self.found(stream, candidate, true)),
                Err(error) => outside |= matches!(error, OpenError::Outside),
            }
        }
        Err(if outside { OpenError::Outside } else { first_error })
    }

    /// Returns whether `name` can be opened in a directory of the search path.
    pub fn is_on_search_path(&self, name: &[u8]) -> bool {
        self.candidates(name).iter().any(|candidate| self.open(candidate, Asker::Input).is_ok())
    }

    /// Returns `name` joined to each directory of the search path, or nothing if it is empty or absolute.
    fn candidates(&self, name: &[u8]) -> Vec<Vec<u8>> {
        if name.is_empty() || is_anchored(name) {
            return Vec::new();
        }
        let join = |directory: &Vec<u8>| match directory
            .iter()
            .rposition(|&byte| !std::path::is_separator(byte.into()))
        {
            Some(last) => bytes!(directory[..=last], "/", name),
            None if directory.is_empty() => bytes!("./", name),
            None => bytes!("/", name),
        };
        self.search_path.iter().map(join).collect()
    }

    /// Records that the file `name` is read, and returns it as found.
    fn found(&mut self, stream: InputStream<'static>, name: Vec<u8>, by_search: bool) -> Found {
        if let Some(files) = &mut self.files_read {
            let order = files.len();
            files.entry(name.clone()).or_insert(order);
        }
        Found { stream, name, by_search }
    }

    fn open(&self, name: &[u8], asker: Asker) -> Result<InputStream<'static>, OpenError> {
        if let Some(text) = self.memory_files.get(name) {
            return Ok(InputStream::Other(Box::new(Cursor::new(Arc::clone(text)))));
        }
        if self.is_without_effects && !self.target(name, asker)?.is_regular_file() {
            return Err(OpenError::System(io::ErrorKind::NotFound.into()));
        }
        self.open_on_disk(name, asker).map(InputStream::File)
    }
}
