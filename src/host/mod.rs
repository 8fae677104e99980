//! Files, the shell, the clock and the locale: the one door to the system.
//!
//! What differs from one system to another is in the module that is known here as `system`.

#[cfg(feature = "cli")]
mod child;
mod creations;
mod log;
#[cfg(any(test, not(unix), target_env = "musl"))]
#[cfg_attr(test, allow(dead_code))]
mod own_locale;
mod replace;
mod sandbox;
mod shell;
mod spool;
mod target;
mod temporary;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
#[cfg(feature = "cli")]
mod write_behind;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

#[cfg(feature = "cli")]
pub use child::{Child, Ending, SavedInput};
use creations::Creations;
pub use locale::Utf8;
pub use log::Log;
#[cfg(any(not(unix), target_env = "musl"))]
use own_locale as locale;
pub use replace::ReplaceError;
pub use sandbox::Sandbox;
pub use shell::Shell;
pub use spool::Spool;
#[cfg(feature = "cli")]
pub use system::LIST_SEPARATOR;
pub use system::interrupt::is_interrupted;
#[cfg(feature = "cli")]
pub use system::interrupt::{catch_interrupts, end_if_interrupted};
#[cfg(feature = "cli")]
pub use system::process::{CHILD_MUST_KEEP_TIME, ignore_interrupts, prepare_process, run_child};
pub use system::{Stream, name_of, path};
use target::Mode;
pub use target::Target;
pub use temporary::ScratchFile;
#[cfg(unix)]
use unix as system;
#[cfg(all(unix, not(target_env = "musl")))]
use unix::locale;
#[cfg(windows)]
use windows as system;
#[cfg(feature = "cli")]
pub use write_behind::WriteBehind;

use crate::text::bytes;

pub type MemoryFiles = HashMap<Vec<u8>, Arc<[u8]>>;

/// The value of an environment variable, unless it is unset.
#[cfg(feature = "cli")]
pub fn variable(name: &str) -> Option<Vec<u8>> {
    std::env::var_os(name).map(|value| name_of(value.as_ref()))
}

/// Tells the time since it was started.
#[derive(Clone, Copy)]
pub struct Stopwatch(std::time::Instant);

impl Stopwatch {
    pub fn start() -> Stopwatch {
        Stopwatch(std::time::Instant::now())
    }

    pub fn elapsed(self) -> Duration {
        self.0.elapsed()
    }
}

/// An error as C's `strerror` words it.
pub fn reason(error: &io::Error) -> String {
    let text = system::c_words(error).map_or_else(|| error.to_string(), str::to_owned);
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
            if is_interrupted()
                || !result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::Interrupted)
            {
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

/// How a shell command ended. At most one of the two is not 0.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct CommandStatus {
    pub exit: i32,
    pub signal: i32,
}

/// Who asked for a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Asker {
    Input,
    CommandLine,
}

/// The system, as one run sees it.
#[derive(Default)]
pub struct Host {
    search_path: Vec<Vec<u8>>,
    memory_files: MemoryFiles,
    sandbox: Option<Sandbox>,
    /// Every file opened for reading, with its turn, if someone wants to know.
    files_read: Option<HashMap<Vec<u8>, usize>>,
    /// Kept only if someone wants to know.
    creations: Option<Creations>,
    locale: locale::Locale,
    process_id: u32,
}

impl Host {
    pub fn new(search_path: Vec<Vec<u8>>, memory_files: MemoryFiles) -> Host {
        Host { search_path, memory_files, process_id: std::process::id(), ..Host::default() }
    }

    /// A host as this one was when it was new, for another run of the same input.
    pub fn twin(&self) -> Host {
        Host { process_id: self.process_id, ..Host::new(self.search_path.clone(), self.memory_files.clone()) }
    }

    /// Gives `name` this text, unless it already has one in memory.
    pub fn supply(&mut self, name: &[u8], text: Arc<[u8]>) {
        self.memory_files.entry(name.to_vec()).or_insert(text);
    }

    /// Lets no name lead out of `sandbox` from now on.
    pub fn confine(&mut self, sandbox: Sandbox) {
        self.sandbox = Some(sandbox);
    }

    pub fn is_confined(&self) -> bool {
        self.sandbox.is_some()
    }

    /// Keeps the names of the files read, and with `creations` what the run creates too.
    pub fn keep_record(&mut self, creations: bool) {
        (self.files_read, self.creations) = (Some(HashMap::new()), creations.then(Creations::default));
    }

    /// The user's locale, if its encoding is UTF-8.
    pub fn utf8(&self) -> Option<&Rc<Utf8>> {
        self.locale.utf8()
    }

    pub fn process_id(&self) -> u32 {
        self.process_id
    }

    /// Starts a shell command. Unless its output is captured, that goes to the standard output of the process.
    /// If `ends_options`, the shell does not take it for one of its own options.
    pub fn start_command(&mut self, command: &[u8], capture: bool, ends_options: bool) -> io::Result<Shell> {
        self.creations.iter_mut().for_each(Creations::note_command);
        Shell::start(command, capture, ends_options)
    }

    pub fn wait_for(&mut self, shell: Shell) -> io::Result<CommandStatus> {
        let status = shell.wait();
        self.creations.iter_mut().for_each(Creations::note_command);
        status
    }

    /// The files on disk that were read, in the order in which they first were.
    pub fn take_files_read(&mut self) -> Vec<Vec<u8>> {
        let mut files: Vec<_> = self.files_read.take().into_iter().flatten().collect();
        files.sort_by_key(|&(_, order)| order);
        files.into_iter().map(|(name, _)| name).filter(|name| !self.memory_files.contains_key(name)).collect()
    }

    /// Whether a file that was read is still there to depend on, and was there before the run.
    pub fn is_dependency(&self, name: &[u8]) -> bool {
        let Ok(target) = self.target(name, Asker::CommandLine) else { return false };
        let is_made = |metadata| self.creations.as_ref().is_some_and(|made| made.include(&target, metadata));
        target.metadata().as_ref().is_ok_and(|metadata| !system::is_pipe(metadata) && !is_made(metadata))
    }

    /// The one door: what `name` leads to, unless the sandbox forbids it.
    pub fn target(&self, name: &[u8], asker: Asker) -> Result<Target, OpenError> {
        if name.len() > LONGEST_PATH {
            return Err(OpenError::System(system::name_too_long()));
        }
        match &self.sandbox {
            Some(sandbox) => sandbox.resolve(&path(name), asker),
            None => Ok(Target::Anywhere(path(name).into_owned())),
        }
    }

    /// Opens an operand if it is a pipe, which only one run could read.
    pub fn open_pipe(&self, name: &[u8]) -> Option<impl Read + use<>> {
        let target = self.target(name, Asker::CommandLine).ok()?;
        target.metadata().ok().filter(system::is_pipe).and_then(|_| target.open(Mode::Read).ok())
    }

    /// Opens a debug file. Sandboxed input may name none, so the name is the user's.
    pub fn open_log(&mut self, name: &[u8]) -> Result<Log, OpenError> {
        let target = self.target(name, Asker::CommandLine)?;
        let creations = self.creations.as_mut().filter(|_| target.metadata().is_err());
        let file = target.open(Mode::Append)?;
        creations.into_iter().for_each(|creations| creations.add(&file));
        Ok(Log::new(file))
    }

    /// Creates an empty file of mode 600, named by `start` and `length` random letters, which is at most six.
    pub fn create_temporary(&mut self, start: &[u8], length: usize) -> io::Result<Vec<u8>> {
        let (file, name) = temporary::create_named(start, length)?;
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
        if name.is_empty() || system::is_anchored(name) {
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
        let target = self.target(name, asker)?;
        // Windows denies access to a directory.
        let is_directory = || cfg!(windows) && target.metadata().is_ok_and(|metadata| metadata.is_dir());
        let file = target
            .open(Mode::Read)
            .map_err(|error| if is_directory() { system::is_a_directory() } else { error })?;
        if file.metadata()?.is_dir() {
            return Err(OpenError::System(system::is_a_directory()));
        }
        Ok(Reader::File(file))
    }
}

const LONGEST_PATH: usize = 4096;
