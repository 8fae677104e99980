//! The standard streams without Rust's buffering. Bytes pass unchanged, but a console gets characters.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::mem::{self, ManuallyDrop};
use std::os::windows::io::{AsRawHandle, FromRawHandle, RawHandle};
use std::sync::{Mutex, PoisonError};

use super::identity;

#[derive(Clone, Copy)]
pub enum Stream {
    Input,
    Output,
    Errors,
}

impl Stream {
    /// Null if the process was started without it.
    pub(super) fn handle(self) -> RawHandle {
        match self {
            Stream::Input => io::stdin().as_raw_handle(),
            Stream::Output => io::stdout().as_raw_handle(),
            Stream::Errors => io::stderr().as_raw_handle(),
        }
    }

    fn with<T>(self, action: impl FnOnce(&mut &File) -> io::Result<T>) -> io::Result<T> {
        if !self.is_open() {
            return Err(io::Error::other("Bad file descriptor"));
        }
        // SAFETY: the handle is open, and is only borrowed.
        action(&mut &*ManuallyDrop::new(unsafe { File::from_raw_handle(self.handle()) }))
    }

    /// Steps back over `count` bytes that were read but not used. Pipes and consoles cannot.
    pub fn unread(self, count: usize) -> bool {
        self.is_file() && self.with(|file| file.seek(SeekFrom::Current(-(count as i64)))).is_ok()
    }

    pub(in crate::host) fn is_same_as(self, other: &File) -> bool {
        self.with(|file| Ok(identity(file))).is_ok_and(|own| own.is_some() && own == identity(other))
    }

    pub fn is_file(self) -> bool {
        self.with(|file| Ok(identity(file).is_some())).unwrap_or(false)
    }

    pub fn is_terminal(self) -> bool {
        self.with(|file| Ok(file.is_terminal())).unwrap_or(false)
    }

    /// Makes a terminal show colours, and tells whether it can.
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

    /// `None` unless it is a console. The terminals of MSYS2 and Cygwin are pipes.
    fn console_mode(self) -> Option<u32> {
        let mut mode = 0;
        // SAFETY: any handle may be asked, and the other pointer is to a live value.
        (unsafe { windows_sys::Win32::System::Console::GetConsoleMode(self.handle(), &mut mode) } != 0)
            .then_some(mode)
    }

    pub fn is_open(self) -> bool {
        !self.handle().is_null()
    }

    /// A character may come in several parts, so the start of one waits for its rest.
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
        if super::process::is_cut_short() {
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
