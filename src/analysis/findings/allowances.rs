//! Allowances: the findings that the user has turned off, with `--allow` or with a comment in the source.
//!
//! `dnl m4-allow: RULE, ...` covers its own line, or the next line if the comment is alone on its line.
//! `dnl m4-allow-file: RULE, ...` covers its whole file. In each of these forms, `RULE:NAME` turns the rule
//! off only for the macro NAME.

use super::occurrence::Visit;
use crate::engine::{About, Charge, Outcome, SourceFile, SourceId, Subject, View, size_in_table};
use crate::hash::HashMap;
use crate::text::contains;

/// The text that begins an allowance in a comment.
const MARKER: &[u8] = b"m4-allow";

/// The allowances of one run.
pub struct Allowances<'a> {
    /// The values of `--allow`, which apply to every file.
    from_options: &'a [String],
    /// The allowances in the comments of each file.
    files: HashMap<SourceId, Comments>,
    has_found_comments: bool,
}

/// A function that returns each NAME with which `RULE:NAME` allows a finding. It is called only if some allowance
/// names a macro.
pub type MacroNames<'n> = &'n dyn Fn() -> Vec<Vec<u8>>;

/// The allowances that have been found in the comments of one file.
struct Comments {
    /// How many bytes of the file have been searched.
    searched: usize,
    /// The allowances for each line. Those under `None` cover the whole file.
    allowed: HashMap<Option<u32>, Vec<Box<str>>>,
    charge: Charge,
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

/// Returns whether `allowance` turns off a finding of `rule` that has these macro `names`.
fn covers(allowance: &str, rule: &str, names: MacroNames) -> bool {
    match allowance.strip_prefix(rule).map(|rest| (rest, rest.strip_prefix(':'))) {
        Some((_, Some(name))) => names().iter().any(|known| known == name.as_bytes()),
        Some((rest, None)) => rest.is_empty(),
        None => false,
    }
}

impl<'a> Allowances<'a> {
    pub fn new(from_options: &'a [String]) -> Self {
        Allowances { from_options, files: HashMap::default(), has_found_comments: false }
    }

    /// Whether any file that has been searched so far has a comment that allows something.
    pub fn has_found_comments(&self) -> bool {
        self.has_found_comments
    }

    /// Returns whether `--allow` turns off a finding of `rule` that has these macro `names`.
    pub fn is_allowed_by_option(&self, rule: &str, names: MacroNames) -> bool {
        self.from_options.iter().any(|allowance| covers(allowance, rule, names))
    }

    /// Returns whether a comment turns off a finding of `rule` that is reported for `visit` and has these
    /// macro `names`. Only the part of the file that has been read so far is searched.
    pub fn is_allowed_by_comment(
        &mut self,
        view: &View,
        visit: &Visit,
        rule: &str,
        names: MacroNames,
    ) -> bool {
        let Some(origin) = visit.origin_in_line(view) else { return false };
        let Some(file) = view.sources.file(origin.source) else { return false };
        let new = || Comments { searched: 0, allowed: HashMap::default(), charge: view.budget.account() };
        let comments = self.files.entry(origin.source).or_insert_with(new);
        // Comments that do not fit the memory limit allow nothing, so that no finding is lost in silence.
        let _ = comments.search(file);
        if comments.allowed.is_empty() {
            return false;
        }
        self.has_found_comments = true;
        let lines = [None, Some(file.position(origin.offset as usize).line)];
        let mut allowed = lines.iter().filter_map(|line| comments.allowed.get(line)).flatten();
        allowed.any(|allowance| covers(allowance, rule, names))
    }
}

impl Comments {
    /// Adds the allowances in the part of the file that has been read since the last search.
    fn search(&mut self, file: &SourceFile) -> Outcome {
        // A marker may be cut by the end of a chunk, or its list may go on in the next. So an unfinished last line
        // is searched again once the file has grown.
        let text = file.text();
        if self.searched == text.len() {
            return Ok(());
        }
        let from = file.position(std::mem::replace(&mut self.searched, text.len())).line_start;
        for offset in memchr::memmem::find_iter(&text[from..], MARKER).map(|offset| from + offset) {
            let line = file.line_around(offset);
            let (before, after) =
                (text[line.start..offset].trim_ascii(), &text[offset + MARKER.len()..line.end]);
            let Some(code) =
                [&b"m4_dnl"[..], b"dnl", b"#"].into_iter().find_map(|start| before.strip_suffix(start))
            else {
                continue;
            };
            let (line, list) = match (after.strip_prefix(b"-file:"), after.strip_prefix(b":")) {
                (Some(list), _) => (None, list),
                (_, Some(list)) => (Some(file.position(offset).line + u32::from(code.is_empty())), list),
                _ => continue,
            };
            // Any words after an allowance are the user's reason for it, and are ignored.
            let list = String::from_utf8_lossy(list);
            let allowances = list.split(',').filter_map(|item| item.split_whitespace().next());
            self.charge.add(size_in_table::<(Option<u32>, Vec<Box<str>>)>())?;
            let allowed = self.allowed.entry(line).or_default();
            for allowance in allowances {
                self.charge.add(allowance.len().max(32))?;
                self.charge.push(allowed, allowance.into())?;
            }
        }
        Ok(())
    }
}
