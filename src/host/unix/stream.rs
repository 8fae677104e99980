//! The standard streams without Rust's buffering, which also hides errors on a closed descriptor.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};

use nix::sys::stat::fstat;
use nix::unistd::{self, Whence};

#[derive(Clone, Copy)]
pub enum Stream {
    Input,
    Output,
    Errors,
}

impl Stream {
    fn with<T>(self, action: impl FnOnce(BorrowedFd) -> nix::Result<T>) -> io::Result<T> {
        Ok(match self {
            Stream::Input => action(io::stdin().as_fd()),
            Stream::Output => action(io::stdout().as_fd()),
            Stream::Errors => action(io::stderr().as_fd()),
        }?)
    }

    /// Steps back over `count` bytes that were read but not used. Pipes and terminals cannot.
    pub fn unread(self, count: usize) -> bool {
        self.with(|descriptor| unistd::lseek(descriptor, -(count as i64) as _, Whence::SeekCur)).is_ok()
    }

    pub fn is_same_as(self, file: &File) -> bool {
        match (self.with(|descriptor| fstat(descriptor)), fstat(file)) {
            (Ok(own), Ok(other)) => (own.st_dev, own.st_ino) == (other.st_dev, other.st_ino),
            _ => false,
        }
    }

    pub fn is_terminal(self) -> bool {
        self.with(|descriptor| Ok(descriptor.is_terminal())).unwrap_or(false)
    }

    pub fn is_open(self) -> bool {
        self.with(|descriptor| nix::fcntl::fcntl(descriptor, nix::fcntl::F_GETFD)).is_ok()
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.with(|descriptor| unistd::read(descriptor, buffer))
    }
}

impl Write for Stream {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.with(|descriptor| unistd::write(descriptor, text))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
