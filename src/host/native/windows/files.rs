//! Files on Windows.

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

/// The volume's serial number and the two halves of the file index, which identify a file whatever its name.
pub type Identity = (u32, u32, u32);

/// Returns the identity of a file on disk, or `None` for a pipe or a console.
pub fn identity(file: &File) -> Option<Identity> {
    let (handle, mut facts) = (file.as_raw_handle(), BY_HANDLE_FILE_INFORMATION::default());
    // SAFETY: the handle is open, and the other pointer is to a live value.
    let is_known = unsafe {
        GetFileType(handle) == FILE_TYPE_DISK && GetFileInformationByHandle(handle, &mut facts) != 0
    };
    is_known.then_some((facts.dwVolumeSerialNumber, facts.nFileIndexHigh, facts.nFileIndexLow))
}

/// Returns `false`, since on Windows no entry of a directory is a pipe.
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

/// Returns the C library's description of a system error, or `None` if we know of none. The descriptions
/// that Windows has are long, and may be in any language.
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

/// Creates a file, which inherits the access control list of its directory. Fails if the name already exists.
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

/// Does nothing. On Windows the disk space is freed when the file is emptied or closed.
pub fn release_space(_: &File, _offset: u64, _length: u64) {}

/// Returns `false`: a new file would lack the old file's access control list, so it must not be renamed
/// over it.
pub fn make_alike(_new: &File, _old: &File) -> bool {
    false
}

/// Returns the creation time of a file, if the file system records one.
#[cfg(feature = "cli")]
pub fn birth(file: &File) -> Option<SystemTime> {
    file.metadata().and_then(|metadata| metadata.created()).ok()
}

/// Returns a time that is after the creation time of every existing file, and before that of every future
/// file.
pub fn birth_mark() -> SystemTime {
    let now = SystemTime::now();
    // Files are stamped by a clock that lags by up to one tick, so let that catch up.
    std::thread::sleep(Duration::from_millis(20));
    now
}
