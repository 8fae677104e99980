//! The host for WebAssembly, where there is no operating system. Its only files are the memory files that
//! it was given. It has no shell and no standard streams, and its clock always reads zero.

use std::borrow::Cow;
use std::cell::RefCell;
use std::convert::Infallible;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use super::{Asker, CommandStatus, Host, OpenError, ReplaceError};

fn unsupported() -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, "Operation not supported")
}

pub fn path(name: &[u8]) -> Cow<'_, Path> {
    Cow::Owned(String::from_utf8_lossy(name).into_owned().into())
}

pub fn name_of(path: &Path) -> Vec<u8> {
    path.as_os_str().as_encoded_bytes().to_vec()
}

pub(super) fn is_anchored(name: &[u8]) -> bool {
    name.starts_with(b"/")
}

pub(super) fn c_words(_: &io::Error) -> Option<&'static str> {
    None
}

pub(super) fn process_id() -> u32 {
    1
}

pub fn is_interrupted() -> bool {
    false
}

#[derive(Clone, Copy)]
pub struct Stopwatch;

impl Stopwatch {
    pub fn start() -> Stopwatch {
        Stopwatch
    }

    pub fn elapsed(self) -> Duration {
        Duration::ZERO
    }
}

#[derive(Default)]
pub(super) struct Creations;

/// A sandbox that has nothing to forbid, since this host has no files on disk.
pub struct Sandbox;

impl Sandbox {
    pub fn new(_directories: &[Vec<u8>]) -> io::Result<Sandbox> {
        Ok(Sandbox)
    }
}

#[derive(Clone, Copy)]
pub enum Stream {
    Input,
    Output,
}

impl Stream {
    pub fn read(self, _: &mut [u8]) -> io::Result<usize> {
        Ok(0)
    }

    pub fn unread(self, _count: usize) -> bool {
        false
    }

    pub fn is_terminal(self) -> bool {
        false
    }
}

/// The type of the things that this host never opens or starts. No value of it can exist.
pub struct Absent(Infallible);
pub type Log = Absent;
pub type Shell = Absent;
pub type Target = Absent;

impl Absent {
    pub fn is_terminal(&self) -> bool {
        match self.0 {}
    }

    pub fn is_regular_file(&self) -> bool {
        match self.0 {}
    }

    pub fn is_standard_output(&self) -> bool {
        match self.0 {}
    }

    pub fn replace(&self, _: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), ReplaceError> {
        match self.0 {}
    }
}

impl Read for Absent {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        match self.0 {}
    }
}

impl Write for Absent {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        match self.0 {}
    }

    fn flush(&mut self) -> io::Result<()> {
        match self.0 {}
    }
}

impl Host {
    pub fn start_command(&mut self, _: &[u8], _capture: bool, _ends_options: bool) -> io::Result<Shell> {
        Err(unsupported())
    }

    pub fn wait_for(&mut self, shell: Shell) -> io::Result<CommandStatus> {
        match shell.0 {}
    }

    pub fn target(&self, _name: &[u8], _: Asker) -> Result<Target, OpenError> {
        Err(unsupported().into())
    }

    pub fn open_pipe(&self, _name: &[u8]) -> Option<Absent> {
        None
    }

    pub fn open_log(&mut self, _name: &[u8]) -> Result<Log, OpenError> {
        Err(unsupported().into())
    }

    pub fn create_temporary(&mut self, _start: &[u8], _length: usize) -> io::Result<Vec<u8>> {
        Err(unsupported())
    }

    pub(super) fn open_on_disk(&self, _name: &[u8], _: Asker) -> Result<File, OpenError> {
        Err(io::Error::new(io::ErrorKind::NotFound, "No such file or directory").into())
    }
}

/// Replaces a temporary file with a buffer in memory, which fails like a full disk at `CAPACITY` bytes.
#[derive(Debug)]
pub struct ScratchFile(RefCell<Vec<u8>>);

impl ScratchFile {
    const CAPACITY: u64 = 64 << 20;

    pub fn new() -> io::Result<ScratchFile> {
        Ok(ScratchFile(RefCell::default()))
    }

    pub fn read_at(&self, text: &mut [u8], offset: u64) -> io::Result<()> {
        self.0.borrow().get(offset as usize..).unwrap_or_default().read_exact(text)
    }

    pub fn write_at(&self, text: &[u8], offset: u64) -> io::Result<()> {
        if offset + text.len() as u64 > Self::CAPACITY {
            return Err(io::Error::new(io::ErrorKind::StorageFull, "No space left on device"));
        }
        let (mut contents, end) = (self.0.borrow_mut(), offset as usize + text.len());
        if end > contents.len() {
            contents.resize(end, 0);
        }
        contents[offset as usize..end].copy_from_slice(text);
        Ok(())
    }

    pub fn release(&self, _offset: u64, _length: u64) {}

    pub fn clear(&self) -> io::Result<()> {
        self.0.borrow_mut().clear();
        Ok(())
    }
}
