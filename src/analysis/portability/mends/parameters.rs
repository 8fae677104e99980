//! Replaces a parameter above 9 by a call of a helper, which gets the arguments shifted.

use super::quoting::Quoting;
use super::site::{Mends, Site};
use crate::analysis::findings::{Change, Mend};
use crate::profile::Parameters;
use crate::text::{bytes, contains, plain_number};
use crate::written::Delimiters;

/// The mend for a higher parameter would be too long to read.
const MAX_NUMBER: i32 = 32;

/// A macro that expands to its ninth argument.
struct Helper {
    name: &'static str,
    /// How many levels of quotes are around the `$9` in its definition.
    levels: usize,
}

const PLAIN: Helper = Helper { name: "ninth_argument", levels: 1 };
const QUOTING: Helper = Helper { name: "quoted_ninth_argument", levels: 2 };

pub fn reach_by_shifting(site: &Site) -> Option<Mends> {
    let range = site.range.clone();
    let digits = site.at(&range).strip_prefix(b"$")?;
    let split_at = |offset| Mends::of([vec![Change::new(offset..offset, site.quoted(b"", 1)?)]]);
    if site.own.parameters == Parameters::SingleDigit {
        return split_at(range.start + b"$1".len());
    }
    let shifts = match plain_number(digits)? {
        number @ ..=9 => return Mends::of([vec![Change::new(range, format!("${number}").into())]]),
        number @ ..=MAX_NUMBER => (number - 9) as usize,
        _ => return None,
    };
    let shift = bytes!(site.name_of("shift")?, "(");
    let call = |helper: Helper| bytes!(helper.name, "(", shift.repeat(shifts), "$@", ")".repeat(shifts + 1));
    let [open, close] = site.delimiters.quotes;
    let (helper, change) = match site.long_parameters().quoting.get(&range.start)? {
        Quoting::Discarded => return split_at(range.start + b"$".len()),
        Quoting::Code => {
            (PLAIN, Change::new(range.clone(), bytes!(site.separator_at(range.start)?, call(PLAIN))))
        }
        Quoting::Quoted
            if site.text[..range.start].ends_with(open) && site.text[range.end..].starts_with(close) =>
        {
            let string = range.start - open.len()..range.end + close.len();
            (QUOTING, Change::new(string.clone(), bytes!(site.separator_at(string.start)?, call(QUOTING))))
        }
        Quoting::Quoted => (QUOTING, Change::new(range, bytes!(close, call(QUOTING), open))),
    };
    // A definition on a line of its own reads best, but moves the lines after it.
    let mend = |has_own_line| {
        let definition = site.shared((helper.name, has_own_line), || define(site, &helper, has_own_line))?;
        Some([definition, vec![change.clone()]].concat())
    };
    Mends::of([true, false].into_iter().filter_map(mend))
}

/// Returns the changes that define a helper. The definition goes before the first call at the top level that needs one,
/// so that all mends in the file share it.
fn define(site: &Site, helper: &Helper, has_own_line: bool) -> Option<Mend> {
    let start = site.long_parameters().first_call?;
    let Delimiters { quotes: [open, close], .. } = site.execution.delimiters_at(start)?;
    let body = bytes!(open.repeat(helper.levels), "$9", close.repeat(helper.levels));
    let definition = bytes!(site.name_of("define")?, "(", open, helper.name, close, ", ", body, ")");
    if contains(site.text, &definition) {
        return Some(Vec::new());
    }
    // The helper must not take the place of a macro or a word of the user.
    let is_own_word = |offset: usize| offset == 0 || site.text[offset - 1] != b'_';
    let is_other_macro = site.definition_of(helper.name.as_bytes()).is_some_and(|known| {
        known != bytes!(open.repeat(helper.levels - 1), "$9", close.repeat(helper.levels - 1))
    });
    if is_other_macro || memchr::memmem::find_iter(site.text, helper.name).any(is_own_word) {
        return None;
    }
    let line_end = match &site.text[..start] {
        _ if !has_own_line => Vec::new(),
        [] | [.., b'\n'] if contains(site.text, b"\r\n") => bytes!(site.name_of("dnl")?, "\r\n"),
        [] | [.., b'\n'] => bytes!(site.name_of("dnl")?, "\n"),
        _ => return None,
    };
    Some(vec![Change::new(start..start, bytes!(definition, line_end))])
}
