//! What the user has decided to live with: by `--allow`, or by a comment in the source.
//!
//! `dnl m4-allow: RULE, ...` covers its own line, or the next if it stands alone. `dnl m4-allow-file:
//! RULE, ...` covers its file. Everywhere, `RULE:NAME` is the rule for that one macro.

use crate::hash::HashMap;

use crate::engine::{About, Location, Sources, Subject, View};
use crate::text::contains;

const MARK: &[u8] = b"m4-allow";

pub struct Allowances<'a> {
    /// From the command line.
    everywhere: &'a [String],
    files: HashMap<u32, Comments>,
}

/// Those of one file.
#[derive(Default)]
struct Comments {
    /// How much of the text has been searched.
    searched: usize,
    /// Each with the line that it covers, or `None` for all.
    allowed: Vec<(Option<u32>, String)>,
}

/// The names by which a finding can be allowed: what it is about, the call that it is at with the
/// name that this defines or removes, and the macro in whose text it stands.
pub fn macro_names(view: &View, about: &About) -> Vec<Vec<u8>> {
    let subject = match about.subject {
        Subject::Name(name, ..) | Subject::Removed(name) | Subject::Fault(_, name) => Some(name),
        _ => None,
    };
    let call = about.args.map(|args| args.get(0));
    let defined =
        about.args.filter(|args| args.is_all_text() && contains(args.get(0), b"def")).map(|args| args.get(1));
    let around = view.history.links().iter().rev().find(|link| link.is_text && !link.is_open());
    let around = around.map(|link| view.symbols[link.symbol].name());
    [subject, call, defined, around].into_iter().flatten().map(<[u8]>::to_vec).collect()
}

/// The rule in `RULE` or `RULE:NAME`.
pub fn rule_of(allowance: &str) -> &str {
    allowance.split_once(':').map_or(allowance, |(rule, _)| rule)
}

fn covers(allowance: &str, rule: &str, names: &dyn Fn() -> Vec<Vec<u8>>) -> bool {
    match allowance.strip_prefix(rule).map(|rest| (rest, rest.strip_prefix(':'))) {
        Some((_, Some(name))) => names().iter().any(|known| known == name.as_bytes()),
        Some((rest, None)) => rest.is_empty(),
        None => false,
    }
}

impl<'a> Allowances<'a> {
    pub fn new(everywhere: &'a [String]) -> Self {
        Allowances { everywhere, files: HashMap::default() }
    }

    pub fn is_allowed_by_option(&self, rule: &str, names: &dyn Fn() -> Vec<Vec<u8>>) -> bool {
        self.everywhere.iter().any(|allowance| covers(allowance, rule, names))
    }

    /// Only what has been read so far of the file counts.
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
    fn search(&mut self, sources: &Sources, file: u32) {
        let (text, from) = (sources.text(file), self.searched);
        // The last line may go on in the next chunk, and is then searched again.
        self.searched = memchr::memrchr(b'\n', &text[from..]).map_or(from, |newline| from + newline + 1);
        for offset in memchr::memmem::find_iter(&text[from..], MARK) {
            let (location, column) = sources.locate(file, from + offset);
            let (before, after) = sources.line(location).split_at(column);
            let (before, after) = (before.trim_ascii(), &after[MARK.len()..]);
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
            // Any words after an allowance are its reason.
            let list = String::from_utf8_lossy(list);
            let allowances = list.split(',').filter_map(|item| item.split_whitespace().next());
            for entry in allowances.map(|allowance| (line, allowance.to_owned())) {
                self.allowed.extend((!self.allowed.ends_with(std::slice::from_ref(&entry))).then_some(entry));
            }
        }
    }
}
