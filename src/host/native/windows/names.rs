//! Converts file names and commands between m4's bytes and the UTF-16 of Windows.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::os::windows::ffi::OsStringExt;
use std::path::Path;

use windows_sys::Win32::Globalization::{CP_ACP, MultiByteToWideChar};

/// The byte that separates the directories in `M4PATH`.
#[cfg(feature = "cli")]
pub const LIST_SEPARATOR: u8 = b';';

/// Decodes a file name or a command. Text that is not UTF-8 is read in the system's code page. A path
/// search joins a directory and a name that may have different encodings, so each part between slashes is
/// decoded by itself.
pub(super) fn decode(text: &[u8]) -> Cow<'_, OsStr> {
    let part = |part| str::from_utf8(part).map_or_else(|_| from_code_page(part), OsString::from);
    match str::from_utf8(text) {
        Ok(text) => Cow::Borrowed(text.as_ref()),
        Err(_) => Cow::Owned(text.split_inclusive(|&byte| byte == b'/').map(part).collect()),
    }
}

fn from_code_page(text: &[u8]) -> OsString {
    let length = i32::try_from(text.len()).unwrap_or(i32::MAX);
    let mut wide = vec![0; text.len()];
    // SAFETY: both buffers have at least that length.
    let count = unsafe { MultiByteToWideChar(CP_ACP, 0, text.as_ptr(), length, wide.as_mut_ptr(), length) };
    OsString::from_wide(&wide[..count as usize])
}

/// Converts a file name from the input or the command line to a path.
pub fn path(name: &[u8]) -> Cow<'_, Path> {
    match decode(name) {
        Cow::Borrowed(name) => Cow::Borrowed(name.as_ref()),
        Cow::Owned(name) => Cow::Owned(name.into()),
    }
}

/// Converts a path to the bytes that m4 uses as its name, which are UTF-8.
pub fn name_of(path: &Path) -> Vec<u8> {
    path.to_string_lossy().into_owned().into_bytes()
}

/// Returns whether `name` starts with a drive or a root, so that the search path does not apply to it.
pub fn is_anchored(name: &[u8]) -> bool {
    matches!(name, [b'/' | b'\\', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', ..])
}

/// Returns `false`, since Windows has no names like `/dev/fd/1` for open descriptors.
pub fn is_descriptor(_: &Path) -> bool {
    false
}
