use crate::analysis::findings::{Collector, Rule};
use crate::analysis::lint::mistakes::report;
use crate::engine::{Link, Outcome, Passage, View};
use crate::text::{excerpt, is_word};

pub const RULE: Rule = Rule {
    name: "bad-name",
    title: "A macro name with stray white space or the wrong quotes",
    reason: "White space after an argument is part of that argument, and so are any quotes other than m4's \
        own. A macro that has these in its name is never called, and `ifdef` never finds it.",
    remedy: "End the name right before the comma, and put it in m4's quotes.",
    bad: "define(`size' , 4)size",
    good: "define(`size', 4)size",
};

/// Pairs of quotes that people write by mistake in place of m4's current quotes.
const FALSE_QUOTES: [[&str; 2]; 6] = [
    ["'", "'"],
    ["\"", "\""],
    ["\u{2018}", "\u{2019}"],
    ["\u{2019}", "\u{2019}"],
    ["\u{201c}", "\u{201d}"],
    ["`", "'"],
];

/// Reports the first `argument` of a builtin such as `define`, if it is a word with white space after
/// it or with the wrong quotes around it.
#[inline]
pub fn inspect(collector: &mut Collector, view: &View, argument: &Passage, link: &Link) -> Outcome {
    let name = argument.text();
    let unquoted =
        |[open, close]: &[&str; 2]| name.strip_prefix(open.as_bytes())?.strip_suffix(close.as_bytes());
    let (word, fault) = match name.last() {
        Some(b' ' | b'\t') => (name.trim_ascii(), "ends in a space"),
        Some(b'\r') => (name.trim_ascii(), "ends in a carriage return"),
        Some(b'\n') => (name.trim_ascii(), "ends in a line end"),
        Some(b'\'' | b'"' | 0x80..) if let Some(word) = FALSE_QUOTES.iter().find_map(unquoted) => {
            (word, "is in quotes that are not m4's")
        }
        _ => return Ok(()),
    };
    if !is_word(word) {
        return Ok(());
    }
    // White space is at fault alone, and need not have been written in the same place as the word.
    let start = Some(name.trim_ascii_end().len()).filter(|&start| start < name.len()).unwrap_or(0);
    report(collector, view, &RULE, (link, argument.part(start..name.len()).first_span()), word, || {
        format!("the name `{}` {fault}, so it can never match", excerpt(name)).into()
    })
}
