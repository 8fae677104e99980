//! Direct access to the standard streams, without Rust's buffering. Bytes pass unchanged, except that text
//! for a console is decoded as UTF-8.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::mem::{self, ManuallyDrop};
use std::os::windows::io::{AsRawHandle, FromRawHandle, RawHandle};
#[cfg(feature = "cli")]
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use super::identity;

/// Whether the current run of a comparison has exceeded its time or its output limit. Every write to a
/// stream then fails, which ends the run.
#[cfg(feature = "cli")]
pub(super) static IS_CUT_SHORT: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub enum Stream {
    Input,
    Output,
    #[cfg(feature = "cli")]
    Errors,
}

impl Stream {
    /// Returns the stream's handle, which is null if the process was started without the stream.
    pub(super) fn handle(self) -> RawHandle {
        match self {
            Stream::Input => io::stdin().as_raw_handle(),
            Stream::Output => io::stdout().as_raw_handle(),
            #[cfg(feature = "cli")]
            Stream::Errors => io::stderr().as_raw_handle(),
        }
    }

    /// Calls `action` with the stream as a file. Fails if the stream is closed.
    fn with<T>(self, action: impl FnOnce(&mut &File) -> io::Result<T>) -> io::Result<T> {
        if !self.is_open() {
            return Err(io::Error::other("Bad file descriptor"));
        }
        // SAFETY: the handle is open, and is only borrowed.
        action(&mut &*ManuallyDrop::new(unsafe { File::from_raw_handle(self.handle()) }))
    }

    /// Seeks back over `count` bytes that were read but not used. Returns `false` if the stream cannot
    /// seek, as with a pipe or a console.
    pub fn unread(self, count: usize) -> bool {
        self.is_file() && self.with(|file| file.seek(SeekFrom::Current(-(count as i64)))).is_ok()
    }

    /// Returns whether this stream and `other` are the same file on disk.
    pub(in crate::host) fn is_same_as(self, other: &File) -> bool {
        self.with(|file| Ok(identity(file))).is_ok_and(|own| own.is_some() && own == identity(other))
    }

    pub fn is_file(self) -> bool {
        self.with(|file| Ok(identity(file).is_some())).unwrap_or(false)
    }

    pub fn is_terminal(self) -> bool {
        self.with(|file| Ok(file.is_terminal())).unwrap_or(false)
    }

    /// Turns on colours if this stream is a console. Returns whether the stream can show colours.
    #[cfg(feature = "cli")]
    pub fn enable_colour(self) -> bool {
        use windows_sys::Win32::System::Console::{ENABLE_VIRTUAL_TERMINAL_PROCESSING, SetConsoleMode};
        match self.console_mode() {
            // SAFETY: the handle is that of a console.
            Some(mode) => unsafe {
                SetConsoleMode(self.handle(), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0
            },
            None => self.is_terminal(),
        }
    }

    /// Returns the console's mode, or `None` if this stream is not a console. The terminals of MSYS2 and
    /// Cygwin are pipes, and not consoles.
    fn console_mode(self) -> Option<u32> {
        let mut mode = 0;
        // SAFETY: the function accepts any handle, and the other pointer is to a live value.
        (unsafe { windows_sys::Win32::System::Console::GetConsoleMode(self.handle(), &mut mode) } != 0)
            .then_some(mode)
    }

    pub fn is_open(self) -> bool {
        !self.handle().is_null()
    }

    /// Writes UTF-8 to a console. An incomplete character at the end of `text` is kept until the next write.
    fn write_to_console(self, text: &[u8]) -> io::Result<()> {
        static WAITING: Mutex<Vec<u8>> = Mutex::new(Vec::new());
        let mut waiting = WAITING.lock().unwrap_or_else(PoisonError::into_inner);
        let mut text = [&*mem::take(&mut *waiting), text].concat();
        let last = text.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        if str::from_utf8(last).is_err_and(|error| error.error_len().is_none()) {
            *waiting = text.split_off(text.len() - last.len());
        }
        let text = String::from_utf8_lossy(&text);
        match self {
            #[cfg(feature = "cli")]
            Stream::Errors => io::stderr().write_all(text.as_bytes()),
            _ => io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()),
        }
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.console_mode().is_some() {
            io::stdin().read(buffer)
        } else {
            self.with(|file| file.read(buffer))
        }
    }
}

impl Write for Stream {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        #[cfg(feature = "cli")]
        if IS_CUT_SHORT.load(Ordering::Relaxed) {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        if self.console_mode().is_some() {
            return self.write_to_console(text).map(|()| text.len());
        }
        self.with(|file| file.write(text))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
