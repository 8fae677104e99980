//! Replaces a file in one step, so that nobody ever finds half of it.

use std::fs::{self, OpenOptions, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use nix::errno::Errno;

/// Which step failed.
pub enum ReplaceError {
    Open(io::Error),
    Write(io::Error),
}

/// Gives `name` the text that `write` makes. A symbolic link stays, and what it leads to is
/// replaced. A device or a pipe is written in place.
pub fn replace_file(
    name: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), ReplaceError> {
    let fill = |file: &fs::File| {
        let mut buffered = BufWriter::with_capacity(64 << 10, file);
        write(&mut buffered).and_then(|()| buffered.flush()).map_err(ReplaceError::Write)
    };
    let old = fs::metadata(name).ok();
    let Some(target) = final_target(name).filter(|_| old.as_ref().is_none_or(fs::Metadata::is_file)) else {
        return fill(&fs::File::create(name).map_err(ReplaceError::Open)?);
    };
    if old.is_some() {
        // A rename would get round a file that is read-only.
        OpenOptions::new().write(true).open(name).map_err(ReplaceError::Open)?;
    }
    let directory = target.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new().prefix(".m4-").make_in(directory, create);
    let temporary = temporary.map_err(ReplaceError::Open)?;
    if let Some(old) = old {
        let permissions = Permissions::from_mode(old.permissions().mode());
        temporary.as_file().set_permissions(permissions).map_err(ReplaceError::Write)?;
    }
    fill(temporary.as_file())?;
    temporary.as_file().sync_data().or_else(ignore_unsupported).map_err(ReplaceError::Write)?;
    temporary.persist(target).map(drop).map_err(|failure| ReplaceError::Write(failure.error))
}

fn ignore_unsupported(error: io::Error) -> io::Result<()> {
    if error.raw_os_error() == Some(Errno::EINVAL as i32) { Ok(()) } else { Err(error) }
}

/// Follows links, also to a file that does not exist yet. `None` if that has no name to rename to.
fn final_target(name: &Path) -> Option<PathBuf> {
    let mut target = name.to_path_buf();
    for _ in 0..40 {
        // Names such as `/dev/stdout` lead to a descriptor, which has to be written through.
        if target.starts_with("/proc") || target.starts_with("/dev/fd") || target.file_name().is_none() {
            return None;
        }
        match fs::read_link(&target) {
            Ok(next) => target = target.parent()?.join(next),
            Err(_) => return Some(target),
        }
    }
    None
}
