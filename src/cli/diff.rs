//! A unified diff of two texts of any length, in bounded memory.
//!
//! The common prefix and suffix of the texts are skipped. Of the rest, only a window of limited size is
//! compared.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, DiffOp, DiffTag};

use crate::host::Spool;
use crate::text::count_newlines;

/// How many bytes of the common prefix, and of the common suffix, are kept as context.
const MARGIN: u64 = 64 << 10;
const WINDOW_BYTES: u64 = 4 << 20;
const WINDOW_LINES: usize = 200_000;
/// The time allowed for finding the shortest diff. After it, the diff is still correct but may be longer.
const SEARCH_TIME: Duration = Duration::from_secs(2);
const CONTEXT_LINES: usize = 3;

/// One side of a diff: the first `length` bytes of a spool, and the name for the diff's header.
pub struct Text<'a> {
    pub name: String,
    pub spool: &'a Spool,
    pub length: u64,
}

/// Appends the diff of `texts` to `report`, or nothing if they are equal. `common` is the length of their
/// common prefix.
pub fn write(report: &mut Vec<u8>, texts: &[Text; 2], common: u64) -> io::Result<()> {
    let [old, new] = texts;
    if old.length == new.length && common >= old.length {
        return Ok(());
    }
    let (start, starts_line) = window_start(old.spool, common)?;
    let (skipped_suffix, ends_line) = skipped_suffix(texts, common)?;
    let read = |text: &Text| text.spool.read(start..(text.length - skipped_suffix).min(start + WINDOW_BYTES));
    let windows = [read(old)?, read(new)?];
    let lines = windows
        .each_ref()
        .map(|window| window.split_inclusive(|&byte| byte == b'\n').take(WINDOW_LINES).collect::<Vec<_>>());
    let is_cut = texts.iter().zip(&lines).any(|(text, lines)| {
        start + (lines.iter().map(|line| line.len() as u64).sum::<u64>()) < text.length - skipped_suffix
    });
    let deadline = Some(Instant::now() + SEARCH_TIME);
    let mut changes = similar::capture_diff_slices_deadline(Algorithm::Myers, &lines[0], &lines[1], deadline);
    // The last change may exist only because the window cut the two texts at different lines.
    if is_cut && changes.iter().filter(|change| change.tag() != DiffTag::Equal).count() > 1 {
        changes.pop_if(|last| last.tag() != DiffTag::Equal);
    }
    let mut lines_before = 0;
    old.spool.each_piece(0..start, |_, piece| {
        lines_before += count_newlines(piece);
        Ok(())
    })?;
    writeln!(report, "--- {}\n+++ {}", old.name, new.name)?;
    for hunk in similar::group_diff_ops(changes, CONTEXT_LINES) {
        write_hunk(report, &hunk, &lines, lines_before, !is_cut && ends_line)?;
    }
    if is_cut || !starts_line || !ends_line {
        let (first, lengths) = (common + 1, format!("{} and {}", old.length, new.length));
        writeln!(
            report,
            "note: this diff is incomplete; the texts have {lengths} bytes, and first differ at byte {first}"
        )?;
    }
    Ok(())
}

/// Returns the whole diff of two versions of the file `name`, in a form that `patch -p0` and `git apply -p0` take.
pub fn patch(name: &[u8], versions: [&[u8]; 2]) -> Vec<u8> {
    let is_plain = name.iter().all(|byte| byte.is_ascii_graphic() && !b"\"\\".contains(byte));
    let in_quotes = |&byte: &u8| match byte {
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    let name: String = name.iter().map(in_quotes).collect();
    let name = if is_plain { name } else { format!("\"{name}\"") };
    let lines = versions.map(|text| text.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let deadline = Some(Instant::now() + SEARCH_TIME);
    let changes = similar::capture_diff_slices_deadline(Algorithm::Myers, &lines[0], &lines[1], deadline);
    let mut patch = format!("--- {name}\n+++ {name}\n").into_bytes();
    for hunk in similar::group_diff_ops(changes, CONTEXT_LINES) {
        write_hunk(&mut patch, &hunk, &lines, 0, true).expect("writing to memory cannot fail");
    }
    patch
}

/// Returns the offset at which the window starts, and whether that offset is the start of a line.
fn window_start(text: &Spool, common: u64) -> io::Result<(u64, bool)> {
    let Some(start) = common.checked_sub(MARGIN).filter(|&start| start > 0) else { return Ok((0, true)) };
    let newline = memchr::memchr(b'\n', &text.read(start..common)?);
    Ok((start + newline.map_or(0, |at| at as u64 + 1), newline.is_some()))
}

/// Returns how many bytes at the end of both texts can be skipped, and whether a line ends just before them.
fn skipped_suffix([old, new]: &[Text; 2], common: u64) -> io::Result<(u64, bool)> {
    let before_end =
        |text: &Text, skipped, length| text.spool.read(text.length - skipped - length..text.length - skipped);
    let (mut suffix, max_suffix) = (0, old.length.min(new.length) - common);
    while suffix < max_suffix {
        let length = MARGIN.min(max_suffix - suffix);
        if before_end(old, suffix, length)? != before_end(new, suffix, length)? {
            break;
        }
        suffix += length;
    }
    let Some(skippable) = suffix.checked_sub(MARGIN).filter(|&skippable| skippable > 0) else {
        return Ok((0, true));
    };
    let newline = memchr::memrchr(b'\n', &before_end(old, skippable, MARGIN)?);
    Ok((skippable + newline.map_or(0, |at| MARGIN - at as u64 - 1), newline.is_some()))
}

/// Appends one hunk. `lines_before` is the number of lines before the window. `has_whole_lines` is `false`
/// if the window may end in the middle of a line.
fn write_hunk(
    report: &mut Vec<u8>,
    hunk: &[DiffOp],
    lines: &[Vec<&[u8]>; 2],
    lines_before: usize,
    has_whole_lines: bool,
) -> io::Result<()> {
    let in_whole_text = |change: &DiffOp| {
        let (_, old, new) = change.as_tag_tuple();
        let [old_index, new_index] = [old.start + lines_before, new.start + lines_before];
        DiffOp::Replace { old_index, old_len: old.len(), new_index, new_len: new.len() }
    };
    writeln!(report, "{}", UnifiedHunkHeader::new(&hunk.iter().map(in_whole_text).collect::<Vec<_>>()))?;
    for line in hunk.iter().flat_map(|change| change.iter_changes(&lines[0], &lines[1])) {
        write!(report, "{}", line.tag())?;
        report.extend_from_slice(line.value());
        if !line.value().ends_with(b"\n") {
            writeln!(report, "{}", if has_whole_lines { "\n\\ No newline at end of file" } else { "" })?;
        }
    }
    Ok(())
}
