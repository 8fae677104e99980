//! Names are bytes to m4, and UTF-16 to Windows.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::os::windows::ffi::OsStringExt;
use std::path::Path;

use windows_sys::Win32::Globalization::{CP_ACP, MultiByteToWideChar};

/// Between the directories of a list.
#[cfg(feature = "cli")]
pub const LIST_SEPARATOR: u8 = b';';

/// A name or a command. What is not UTF-8 is taken to be in the system's code page. A search joins
/// names from two sources with a `/`, so each part between those is judged by itself.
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

/// The path that a name in the input or on the command line stands for.
pub fn path(name: &[u8]) -> Cow<'_, Path> {
    match decode(name) {
        Cow::Borrowed(name) => Cow::Borrowed(name.as_ref()),
        Cow::Owned(name) => Cow::Owned(name.into()),
    }
}

pub fn name_of(path: &Path) -> Vec<u8> {
    path.to_string_lossy().into_owned().into_bytes()
}

/// Whether a name starts with a drive or a root, so that no directory can be put before it.
pub fn is_anchored(name: &[u8]) -> bool {
    matches!(name, [b'/' | b'\\', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', ..])
}

/// Whether a name stands for an open descriptor.
pub fn is_descriptor(_: &Path) -> bool {
    false
}
