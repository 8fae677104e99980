use super::collector::Collector;
use crate::analysis::rule_text::RuleText;
use crate::engine::{Outcome, View};
use crate::text::{excerpt, is_word};

pub const RULE: RuleText = RuleText {
    name: "bad-name",
    title: "A name that can never match",
    reason: "White space after an argument is part of it, and so are quotes that are not m4's own. A macro \
        with those in its name is never called, and `ifdef` never finds it.",
    remedy: "End the name right before the comma, and put it in m4's quotes.",
    bad: "define(`size' , 4)size",
    good: "define(`size', 4)size",
};

/// What people write in place of m4's quotes.
const FALSE_QUOTES: [[&str; 2]; 6] = [
    ["'", "'"],
    ["\"", "\""],
    ["\u{2018}", "\u{2019}"],
    ["\u{2019}", "\u{2019}"],
    ["\u{201c}", "\u{201d}"],
    ["`", "'"],
];

#[inline]
pub fn inspect(collector: &mut Collector, view: &View, name: &[u8]) -> Outcome {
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
    let (Some(spot), Some(link)) =
        (is_word(word).then(|| collector.spot_of_call(view)).flatten(), view.history.links().last())
    else {
        return Ok(());
    };
    collector.report(view, &RULE, (spot, view.symbols[link.symbol].name().len()), word, || {
        format!("the name `{}` {fault}, so it can never match", excerpt(name))
    })
}
