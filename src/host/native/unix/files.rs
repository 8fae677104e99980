//! What files are like on Unix.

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

/// Between the directories of a list.
#[cfg(feature = "cli")]
pub const LIST_SEPARATOR: u8 = b':';

/// The path that a name in the input or on the command line stands for.
pub fn path(name: &[u8]) -> Cow<'_, Path> {
    Cow::Borrowed(Path::new(OsStr::from_bytes(name)))
}

/// Whether no directory can be put before a name.
pub fn is_anchored(name: &[u8]) -> bool {
    name.starts_with(b"/")
}

pub fn name_of(path: &Path) -> Vec<u8> {
    path.as_os_str().as_bytes().to_vec()
}

/// What tells one file from another, whatever their names.
pub type Identity = (u64, u64);

pub fn identity(file: &File) -> Option<Identity> {
    file.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo()
}

/// Whether a name stands for an open descriptor, as those that `/dev/stdout` leads to do.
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

/// The words that GNU m4 has for an error on this system, if our C library has others.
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

fn private() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true).write(true).mode(0o600);
    options
}

/// Creates a file that only its owner can use, unless the name is taken.
pub fn create_private(name: &Path) -> io::Result<File> {
    private().create_new(true).open(name)
}

/// Creates a file that never has a name, where the system can.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn create_nameless(directory: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    return private().custom_flags(rustix::fs::OFlags::TMPFILE.bits() as i32).open(directory);
    #[cfg(not(target_os = "linux"))]
    Err(io::ErrorKind::Unsupported.into())
}

/// Lets the file system have back a part of a file that will not be read again, where it can.
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
pub fn release_space(file: &File, offset: u64, length: u64) {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{FallocateFlags as Flags, fallocate};
        // Failure only costs disk space.
        let _ = fallocate(file, Flags::PUNCH_HOLE | Flags::KEEP_SIZE, offset, length);
    }
}

/// Gives `new` the owner and mode of `old`, and tells whether it can now take its place unnoticed.
pub fn make_alike(new: &File, old: &File) -> bool {
    let (Ok(own), Ok(wanted)) = (new.metadata(), old.metadata()) else { return false };
    wanted.nlink() == 1
        && own.uid() == wanted.uid()
        && (own.gid() == wanted.gid() || fchown(new, None, Some(wanted.gid())).is_ok())
        && new.set_permissions(wanted.permissions()).is_ok()
        && attributes(new) == attributes(old)
}

/// The extended attributes of a file, access lists among them, each with its value.
#[cfg(target_os = "linux")]
fn attributes(file: &File) -> Vec<(Vec<u8>, Vec<u8>)> {
    const LONGEST: usize = 64 << 10;
    let read = |fill: &dyn Fn(&mut [u8]) -> rustix::io::Result<usize>| {
        let mut text = vec![0; LONGEST];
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

/// With musl, the standard library does not ask Linux for this.
#[cfg(target_os = "linux")]
pub fn birth(file: &File) -> Option<SystemTime> {
    use rustix::fs::{AtFlags, StatxFlags, statx};
    let facts = statx(file, "", AtFlags::EMPTY_PATH, StatxFlags::BTIME).ok()?;
    let time = (facts.stx_mask & StatxFlags::BTIME.bits() != 0).then_some(facts.stx_btime)?;
    SystemTime::UNIX_EPOCH.checked_add(std::time::Duration::new(time.tv_sec.try_into().ok()?, time.tv_nsec))
}

#[cfg(not(target_os = "linux"))]
pub fn birth(file: &File) -> Option<SystemTime> {
    file.metadata().and_then(|metadata| metadata.created()).ok()
}

/// A time that is before the birth of every file to come, and after that of every file so far.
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
