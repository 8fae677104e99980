//! Allowances: the findings that the user has turned off, with `--allow` or with a comment in the source.
//!
//! `dnl m4-allow: RULE, ...` covers its own line, or the next line if the comment is alone on its line.
//! `dnl m4-allow-file: RULE, ...` covers its whole file. In each of these forms, `RULE:NAME` turns the rule
//! off only for the macro NAME.

use crate::engine::{About, Location, Sources, Subject, View};
use crate::hash::HashMap;
use crate::text::contains;

/// The text that begins an allowance in a comment.
const MARKER: &[u8] = b"m4-allow";

/// The allowances of one run.
pub struct Allowances<'a> {
    /// The values of `--allow`, which apply to every file.
    from_options: &'a [String],
    /// The allowances in the comments of each file, by the number of the file.
    files: HashMap<u32, Comments>,
}

/// The allowances that have been found in the comments of one file.
#[derive(Default)]
struct Comments {
    /// How many bytes of the file have been searched.
    searched: usize,
    /// Each allowance, with the line that it covers, or with `None` if it covers the whole file.
    allowed: Vec<(Option<u32>, String)>,
}

/// Returns each NAME with which `RULE:NAME` allows a finding. These are the macro that the finding is
/// about, the macro that is being called, the macro that this call defines, removes or tests, and the macro
/// in whose body the call is written.
pub fn macro_names(view: &View, about: &About) -> Vec<Vec<u8>> {
    let subject = match about.subject {
        Subject::Name(name, ..) | Subject::Removed(name) | Subject::Fault(_, name) => Some(name),
        _ => None,
    };
    let call = about.args.map(|args| args.get(0));
    let defined =
        about.args.filter(|args| args.is_all_text() && contains(args.get(0), b"def")).map(|args| args.get(1));
    let enclosing = view.history.links().iter().rev().find(|link| link.is_text && !link.is_open());
    let enclosing = enclosing.map(|link| view.macros[link.symbol].name());
    [subject, call, defined, enclosing].into_iter().flatten().map(<[u8]>::to_vec).collect()
}

/// Returns the name of the rule in an allowance, which has the form `RULE` or `RULE:NAME`.
pub fn rule_of(allowance: &str) -> &str {
    allowance.split_once(':').map_or(allowance, |(rule, _)| rule)
}

/// Returns whether `allowance` turns off a finding of `rule`. `names` returns the finding's macro names,
/// and is called only if the allowance names a macro.
fn covers(allowance: &str, rule: &str, names: &dyn Fn() -> Vec<Vec<u8>>) -> bool {
    match allowance.strip_prefix(rule).map(|rest| (rest, rest.strip_prefix(':'))) {
        Some((_, Some(name))) => names().iter().any(|known| known == name.as_bytes()),
        Some((rest, None)) => rest.is_empty(),
        None => false,
    }
}

impl<'a> Allowances<'a> {
    pub fn new(from_options: &'a [String]) -> Self {
        Allowances { from_options, files: HashMap::default() }
    }

    /// Returns whether `--allow` turns off a finding of `rule` that has these macro `names`.
    pub fn is_allowed_by_option(&self, rule: &str, names: &dyn Fn() -> Vec<Vec<u8>>) -> bool {
        self.from_options.iter().any(|allowance| covers(allowance, rule, names))
    }

    /// Returns whether a comment turns off a finding of `rule` that is at the location `at` and has these
    /// macro `names`. Only the part of the file that has been read so far is searched.
    pub fn is_allowed_by_comment(
        &mut self,
        sources: &Sources,
        at: Location,
        rule: &str,
        names: &[Vec<u8>],
    ) -> bool {
        let comments = self.files.entry(at.file).or_default();
        comments.search(sources, at.file);
        let mut allowed = comments.allowed.iter().filter(|(line, _)| line.is_none_or(|line| line == at.line));
        allowed.any(|(_, allowance)| covers(allowance, rule, &|| names.to_vec()))
    }
}

impl Comments {
    /// Adds the allowances in the part of the file that has been read since the last search.
    fn search(&mut self, sources: &Sources, file: u32) {
        let (text, from) = (sources.text(file), self.searched);
        // The last line may continue in the next chunk of the file, so it will be searched again.
        self.searched = memchr::memrchr(b'\n', &text[from..]).map_or(from, |newline| from + newline + 1);
        for offset in memchr::memmem::find_iter(&text[from..], MARKER) {
            let (location, column) = sources.locate(file, from + offset);
            let (before, after) = sources.line(location).split_at(column);
            let (before, after) = (before.trim_ascii(), &after[MARKER.len()..]);
            let Some(code) =
                [&b"m4_dnl"[..], b"dnl", b"#"].into_iter().find_map(|start| before.strip_suffix(start))
            else {
                continue;
            };
            let (line, list) = match (after.strip_prefix(b"-file:"), after.strip_prefix(b":")) {
                (Some(list), _) => (None, list),
                (_, Some(list)) => (Some(location.line + u32::from(code.is_empty())), list),
                _ => continue,
            };
            // Any words after an allowance are the user's reason for it, and are ignored.
            let list = String::from_utf8_lossy(list);
            let allowances = list.split(',').filter_map(|item| item.split_whitespace().next());
            for entry in allowances.map(|allowance| (line, allowance.to_owned())) {
                if self.allowed.last() != Some(&entry) {
                    self.allowed.push(entry);
                }
            }
        }
    }
}
