//! The host of a program that runs on an operating system.
//!
//! The code that differs between systems is in `unix/` or `windows/`, which is imported here as `system`.

#[cfg(feature = "cli")]
mod child;
mod creations;
#[cfg(feature = "cli")]
mod editable;
mod log;
mod replace;
mod sandbox;
mod shell;
mod target;
mod temporary;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
#[cfg(feature = "cli")]
mod write_behind;

use std::fs::File;
use std::io::{self, Read};
pub(super) use std::process::id as process_id;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

#[cfg(feature = "cli")]
pub use child::{Bounds, Child, Ending, SavedInput};
pub(super) use creations::Creations;
#[cfg(feature = "cli")]
pub use editable::EditableFile;
pub use log::Log;
pub use sandbox::Sandbox;
pub use shell::Shell;
#[cfg(feature = "cli")]
pub use system::LIST_SEPARATOR;
#[cfg(feature = "cli")]
pub use system::interrupt::{catch_interrupts, end_if_interrupted};
#[cfg(feature = "cli")]
pub use system::process::{CHILD_MUST_KEEP_TIME, ignore_interrupts, prepare_process, run_child};
pub use system::{Stream, name_of, path};
pub(super) use system::{c_words, is_anchored};
use target::Mode;
pub use target::Target;
pub use temporary::ScratchFile;
#[cfg(unix)]
use unix as system;
#[cfg(all(unix, not(target_env = "musl")))]
pub(super) use unix::locale;
#[cfg(windows)]
use windows as system;
#[cfg(feature = "cli")]
pub use write_behind::WriteBehind;

use super::{Asker, CommandStatus, Host, OpenError};

const MAX_PATH_LENGTH: usize = 4096;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Returns whether the user has pressed Ctrl-C. Always `false` unless `catch_interrupts` was called.
pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// Returns the value of an environment variable, or `None` if it is unset.
#[cfg(feature = "cli")]
pub fn variable(name: &str) -> Option<Vec<u8>> {
    std::env::var_os(name).map(|value| name_of(value.as_ref()))
}

/// Returns whether `/etc/passwd` lists a user of this name. Users of a network service are not found.
#[cfg(feature = "cli")]
pub fn is_local_user(name: &[u8]) -> bool {
    let users = std::fs::read("/etc/passwd").unwrap_or_default();
    users.split(|&byte| byte == b'\n').any(|line| line.split(|&byte| byte == b':').next() == Some(name))
}

/// Writes a report such as that of `--timings` to standard error. A failure is ignored, even a broken pipe,
/// so that asking for a report never changes how a run ends.
#[cfg(feature = "cli")]
pub fn write_report(text: &str) {
    if text.is_empty() {
        return;
    }
    let write = || drop(io::Write::write_all(&mut Stream::Errors, text.as_bytes()));
    #[cfg(unix)]
    system::interrupt::ignoring_broken_pipes(write);
    #[cfg(not(unix))]
    write();
}

/// Measures the time since it was started.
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

impl Host {
    /// Starts a shell command. If `capture` is true, the command's output is read from the result;
    /// otherwise it goes to the standard output of the process. If `ends_options` is true, `--` is passed
    /// first, so that the shell does not read a command that starts with `-` as an option.
    pub fn start_command(&mut self, command: &[u8], capture: bool, ends_options: bool) -> io::Result<Shell> {
        self.creations.iter_mut().for_each(Creations::note_command);
        Shell::start(command, capture, ends_options)
    }

    /// Waits for a shell command to end, and returns its status.
    pub fn wait_for(&mut self, shell: Shell) -> io::Result<CommandStatus> {
        let status = shell.wait();
        self.creations.iter_mut().for_each(Creations::note_command);
        status
    }

    /// Returns whether `--makedep` should list a file that was read: it still exists, is not a pipe, and
    /// was not created by this run.
    #[cfg(feature = "cli")]
    pub fn is_dependency(&self, name: &[u8]) -> bool {
        let Ok(target) = self.target(name, Asker::CommandLine) else { return false };
        let is_created =
            |metadata| self.creations.as_ref().is_some_and(|created| created.contains(&target, metadata));
        target.metadata().as_ref().is_ok_and(|metadata| !system::is_pipe(metadata) && !is_created(metadata))
    }

    /// Resolves `name` to a file that can then be opened, or returns an error if the sandbox forbids it.
    /// Every file that the input or an option names is reached through this function.
    pub fn target(&self, name: &[u8], asker: Asker) -> Result<Target, OpenError> {
        if name.len() > MAX_PATH_LENGTH {
            return Err(OpenError::System(system::name_too_long()));
        }
        match &self.sandbox {
            Some(sandbox) => sandbox.resolve(&path(name), asker),
            None => Ok(Target::Anywhere(path(name).into_owned())),
        }
    }

    /// Opens an operand that is a pipe, so that its text can be saved for several runs. Returns `None` if
    /// the operand is not a pipe, or cannot be opened.
    pub fn open_pipe(&self, name: &[u8]) -> Option<impl Read + use<>> {
        let target = self.target(name, Asker::CommandLine).ok()?;
        target.metadata().ok().filter(system::is_pipe).and_then(|_| target.open(Mode::Read).ok())
    }

    /// Opens a debug file for appending. Input in a sandbox may not name one, so the name is treated as
    /// coming from the command line.
    pub fn open_log(&mut self, name: &[u8]) -> Result<Log, OpenError> {
        let target = self.target(name, Asker::CommandLine)?;
        let creations = self.creations.as_mut().filter(|_| target.metadata().is_err());
        let file = target.open(Mode::Append)?;
        creations.into_iter().for_each(|creations| creations.add(&file));
        Ok(Log::new(file))
    }

    /// Creates an empty file of mode 600, and returns its name: `start`, then `length` random letters and
    /// digits. `length` is at most 6.
    pub fn create_temporary(&mut self, start: &[u8], length: usize) -> io::Result<Vec<u8>> {
        let (file, name) = temporary::create_named(start, length)?;
        self.creations.iter_mut().for_each(|creations| creations.add(&file));
        Ok(name)
    }

    /// Opens a file for reading. A directory is an error.
    pub(super) fn open_on_disk(&self, name: &[u8], asker: Asker) -> Result<File, OpenError> {
        let target = self.target(name, asker)?;
        // Windows reports "access denied" for a directory, so the error is replaced with that of Unix.
        let is_directory = || cfg!(windows) && target.metadata().is_ok_and(|metadata| metadata.is_dir());
        let file = target
            .open(Mode::Read)
            .map_err(|error| if is_directory() { system::is_a_directory() } else { error })?;
        if file.metadata()?.is_dir() {
            return Err(OpenError::System(system::is_a_directory()));
        }
        Ok(file)
    }
}
