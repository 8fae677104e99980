//! What files are like on Windows.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::{FileExt, OpenOptionsExt};
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::time::{Duration, SystemTime};

use cap_std::fs::Metadata;
use windows_sys::Win32::Foundation::ERROR_PIPE_NOT_CONNECTED;
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_ATTRIBUTE_TEMPORARY, FILE_FLAG_DELETE_ON_CLOSE, FILE_TYPE_DISK,
    GetFileInformationByHandle, GetFileType,
};

use crate::host::native::temporary::with_unique_text;

/// What tells one file from another, whatever their names.
pub type Identity = (u32, u32, u32);

/// Pipes and consoles have none.
pub fn identity(file: &File) -> Option<Identity> {
    let (handle, mut facts) = (file.as_raw_handle(), BY_HANDLE_FILE_INFORMATION::default());
    // SAFETY: the handle is open, and the other pointer is to a live value.
    let is_known = unsafe {
        GetFileType(handle) == FILE_TYPE_DISK && GetFileInformationByHandle(handle, &mut facts) != 0
    };
    is_known.then_some((facts.dwVolumeSerialNumber, facts.nFileIndexHigh, facts.nFileIndexLow))
}

/// No directory holds one.
pub fn is_pipe(_: &Metadata) -> bool {
    false
}

pub fn no_such_file() -> io::Error {
    io::Error::new(io::ErrorKind::NotFound, "No such file or directory")
}

pub fn name_too_long() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidFilename, "File name too long")
}

pub fn is_a_directory() -> io::Error {
    io::Error::new(io::ErrorKind::IsADirectory, "Is a directory")
}

/// The C library's words for an error of the system. Its own are long, and may be in any language.
pub fn c_words(error: &io::Error) -> Option<&'static str> {
    use io::ErrorKind::*;
    Some(match error.raw_os_error().map(|_| error.kind())? {
        _ if error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED as i32) => "Broken pipe",
        NotFound => "No such file or directory",
        PermissionDenied => "Permission denied",
        AlreadyExists => "File exists",
        BrokenPipe => "Broken pipe",
        InvalidFilename | InvalidInput => "Invalid argument",
        NotADirectory => "Not a directory",
        StorageFull => "No space left on device",
        _ => return None,
    })
}

pub fn read_at(file: &File, mut text: &mut [u8], mut offset: u64) -> io::Result<()> {
    while !text.is_empty() {
        match file.seek_read(text, offset)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            length => (text, offset) = (&mut text[length..], offset + length as u64),
        }
    }
    Ok(())
}

pub fn write_at(file: &File, mut text: &[u8], mut offset: u64) -> io::Result<()> {
    while !text.is_empty() {
        match file.seek_write(text, offset)? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            length => (text, offset) = (&text[length..], offset + length as u64),
        }
    }
    Ok(())
}

/// Creates a file, unless the name is taken. It has the access list of its directory.
pub fn create_private(name: &Path) -> io::Result<File> {
    File::create_new(name)
}

/// Creates a file that the system deletes once it is closed, however the process ends.
pub fn create_nameless(directory: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    options.read(true).write(true).create_new(true);
    options.attributes(FILE_ATTRIBUTE_TEMPORARY).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    with_unique_text(|random| options.open(directory.join(format!(".m4-{random}"))))
}

/// The space comes back when the file is emptied or closed.
pub fn release_space(_: &File, _offset: u64, _length: u64) {}

/// A new file would not have the access list of the old, so it cannot take its place unnoticed.
pub fn make_alike(_new: &File, _old: &File) -> bool {
    false
}

pub fn birth(file: &File) -> Option<SystemTime> {
    file.metadata().and_then(|metadata| metadata.created()).ok()
}

/// A time that is before the birth of every file to come, and after that of every file so far.
pub fn birth_mark() -> SystemTime {
    let now = SystemTime::now();
    // Files are stamped by a clock that lags by up to one tick, so let that catch up.
    std::thread::sleep(Duration::from_millis(20));
    now
}
