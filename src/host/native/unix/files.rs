//! Files and file names on Unix.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fs::{File, OpenOptions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;
use std::time::SystemTime;

use cap_std::fs::{FileTypeExt, Metadata};
use rustix::io::Errno;

/// The byte that separates the directories in `M4PATH`.
#[cfg(feature = "cli")]
pub const LIST_SEPARATOR: u8 = b':';

/// Converts a file name from the input or the command line to a path.
pub fn path(name: &[u8]) -> Cow<'_, Path> {
    Cow::Borrowed(Path::new(OsStr::from_bytes(name)))
}

/// Returns whether `name` is absolute, so that the search path does not apply to it.
pub fn is_anchored(name: &[u8]) -> bool {
    name.starts_with(b"/")
}

/// Converts a path to the bytes that m4 uses as its name.
pub fn name_of(path: &Path) -> Vec<u8> {
    path.as_os_str().as_bytes().to_vec()
}

/// The device and inode numbers, which identify a file whatever its name.
pub type Identity = (u64, u64);

pub fn identity(file: &File) -> Option<Identity> {
    file.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo()
}

/// Returns whether `name` refers to an open descriptor, as `/proc/self/fd/1` and `/dev/fd/1` do.
pub fn is_descriptor(name: &Path) -> bool {
    name.parent().is_some_and(|parent| {
        parent.ends_with("fd") && (parent.starts_with("/proc") || parent.starts_with("/dev"))
    })
}

pub fn no_such_file() -> io::Error {
    Errno::NOENT.into()
}

pub fn name_too_long() -> io::Error {
    Errno::NAMETOOLONG.into()
}

pub fn is_a_directory() -> io::Error {
    Errno::ISDIR.into()
}

/// Returns glibc's description of an error, which GNU m4 prints, if we are built with musl and musl's
/// differs.
pub fn c_words(error: &io::Error) -> Option<&'static str> {
    Some(match Errno::from_io_error(error).filter(|_| cfg!(target_env = "musl"))? {
        Errno::BUSY => "Device or resource busy",
        Errno::DQUOT => "Disk quota exceeded",
        Errno::IO => "Input/output error",
        Errno::LOOP => "Too many levels of symbolic links",
        Errno::MFILE => "Too many open files",
        Errno::NAMETOOLONG => "File name too long",
        Errno::NOMEM => "Cannot allocate memory",
        Errno::NOTSUP => "Operation not supported",
        Errno::OVERFLOW => "Value too large for defined data type",
        Errno::SPIPE => "Illegal seek",
        Errno::XDEV => "Invalid cross-device link",
        _ => return None,
    })
}

pub fn read_at(file: &File, text: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(text, offset)
}

pub fn write_at(file: &File, text: &[u8], offset: u64) -> io::Result<()> {
    file.write_all_at(text, offset)
}

/// Returns the options for opening a file that only its owner can read and write.
fn private() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true).write(true).mode(0o600);
    options
}

/// Creates a file that only its owner can use. Fails if the name already exists.
pub fn create_private(name: &Path) -> io::Result<File> {
    private().create_new(true).open(name)
}

/// Creates a file in `directory` that never has a name. Fails on systems other than Linux.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn create_nameless(directory: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    return private().custom_flags(rustix::fs::OFlags::TMPFILE.bits() as i32).open(directory);
    #[cfg(not(target_os = "linux"))]
    Err(io::ErrorKind::Unsupported.into())
}

/// Frees the disk space of a range that will not be read again. Does nothing on systems other than Linux.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn release_space(file: &File, offset: u64, length: u64) {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{FallocateFlags as Flags, fallocate};
        // Failure only costs disk space.
        let _ = fallocate(file, Flags::PUNCH_HOLE | Flags::KEEP_SIZE, offset, length);
    }
}

/// Gives `new` the group and mode of `old`. Returns whether `new` can now be renamed over `old` without
/// losing a hard link, the owner or an attribute.
pub fn make_alike(new: &File, old: &File) -> bool {
    let (Ok(own), Ok(wanted)) = (new.metadata(), old.metadata()) else { return false };
    wanted.nlink() == 1
        && own.uid() == wanted.uid()
        && (own.gid() == wanted.gid() || fchown(new, None, Some(wanted.gid())).is_ok())
        && new.set_permissions(wanted.permissions()).is_ok()
        && attributes(new) == attributes(old)
}

/// Returns the name and value of each extended attribute of a file, including its access control lists.
#[cfg(target_os = "linux")]
fn attributes(file: &File) -> Vec<(Vec<u8>, Vec<u8>)> {
    const MAX_LENGTH: usize = 64 << 10;
    let read = |fill: &dyn Fn(&mut [u8]) -> rustix::io::Result<usize>| {
        let mut text = vec![0; MAX_LENGTH];
        let length = fill(&mut text).unwrap_or(0);
        text[..length].to_vec()
    };
    let names = read(&|text| rustix::fs::flistxattr(file, text));
    let with_value = |name: &[u8]| (name.to_vec(), read(&|text| rustix::fs::fgetxattr(file, name, text)));
    names.split(|&byte| byte == 0).filter(|name| !name.is_empty()).map(with_value).collect()
}

#[cfg(not(target_os = "linux"))]
fn attributes(_: &File) -> Vec<(Vec<u8>, Vec<u8>)> {
    Vec::new()
}

/// Returns the creation time of a file, if the file system records one. This calls `statx` directly, since
/// the standard library does not do so with musl.
#[cfg(all(feature = "cli", target_os = "linux"))]
pub fn birth(file: &File) -> Option<SystemTime> {
    use rustix::fs::{AtFlags, StatxFlags, statx};
    let status = statx(file, "", AtFlags::EMPTY_PATH, StatxFlags::BTIME).ok()?;
    let time = (status.stx_mask & StatxFlags::BTIME.bits() != 0).then_some(status.stx_btime)?;
    SystemTime::UNIX_EPOCH.checked_add(std::time::Duration::new(time.tv_sec.try_into().ok()?, time.tv_nsec))
}

#[cfg(all(feature = "cli", not(target_os = "linux")))]
pub fn birth(file: &File) -> Option<SystemTime> {
    file.metadata().and_then(|metadata| metadata.created()).ok()
}

/// Returns a time that is after the creation time of every existing file, and before that of every future
/// file.
pub fn birth_mark() -> SystemTime {
    let now = SystemTime::now();
    // Linux stamps files by a clock that lags by a few milliseconds, so let that catch up.
    #[cfg(target_os = "linux")]
    for _ in 0..20 {
        use std::time::Duration;
        let stamp = rustix::time::clock_gettime(rustix::time::ClockId::RealtimeCoarse);
        if SystemTime::UNIX_EPOCH + Duration::new(stamp.tv_sec as u64, stamp.tv_nsec as u32) > now {
            break;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    now
}
