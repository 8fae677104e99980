//! Direct access to the standard streams. Rust's own handles buffer, and hide errors on a closed descriptor.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};

use rustix::fs::{SeekFrom, fstat, seek};

#[derive(Clone, Copy)]
pub enum Stream {
    Input,
    Output,
    #[cfg(feature = "cli")]
    Errors,
}

impl Stream {
    /// Calls `action` with the stream's file descriptor.
    fn with<T>(self, action: impl FnOnce(BorrowedFd) -> rustix::io::Result<T>) -> io::Result<T> {
        Ok(match self {
            Stream::Input => action(io::stdin().as_fd()),
            Stream::Output => action(io::stdout().as_fd()),
            #[cfg(feature = "cli")]
            Stream::Errors => action(io::stderr().as_fd()),
        }?)
    }

    /// Seeks back over `count` bytes that were read but not used. Returns `false` if the stream cannot
    /// seek, as with a pipe or a terminal.
    pub fn unread(self, count: usize) -> bool {
        self.with(|descriptor| seek(descriptor, SeekFrom::Current(-(count as i64)))).is_ok()
    }

    /// Returns whether this stream and `file` are the same file.
    pub(in crate::host) fn is_same_as(self, file: &File) -> bool {
        match (self.with(|descriptor| fstat(descriptor)), fstat(file)) {
            (Ok(own), Ok(other)) => (own.st_dev, own.st_ino) == (other.st_dev, other.st_ino),
            _ => false,
        }
    }

    /// Returns whether this stream is a regular file.
    #[cfg(feature = "cli")]
    pub fn is_file(self) -> bool {
        let status = self.with(|descriptor| fstat(descriptor));
        status.is_ok_and(|status| rustix::fs::FileType::from_raw_mode(status.st_mode).is_file())
    }

    pub fn is_terminal(self) -> bool {
        self.with(|descriptor| Ok(descriptor.is_terminal())).unwrap_or(false)
    }

    /// Returns whether this stream can show colours. On Unix, nothing has to be enabled.
    #[cfg(feature = "cli")]
    pub fn enable_colour(self) -> bool {
        self.is_terminal()
    }

    #[cfg(feature = "cli")]
    pub fn is_open(self) -> bool {
        self.with(|descriptor| rustix::io::fcntl_getfd(descriptor)).is_ok()
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.with(|descriptor| rustix::io::read(descriptor, buffer))
    }
}

impl Write for Stream {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.with(|descriptor| rustix::io::write(descriptor, text))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
