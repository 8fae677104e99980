use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Definition, Name, Outcome};
use crate::profile::Policy;
use crate::text::{contains, continues_word};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "dollar-hash",
        title: "Text after `$#` that only some m4 expands",
        reason: "In GNU m4 the `#` of `$#` starts a comment, unless it is in a definition. System V m4 does \
            not start a comment there, so it expands the macros and removes the quotes in the rest of the \
            line.",
        remedy: "Quote the `#`, or the rest of the line too.",
        bad: "define(`usage', `Usage')test $# = 0 && usage",
        good: "define(`usage', `Usage')test `$#' = 0 && usage",
    },
    stance: Stance::Settled,
    policy: Policy::DollarHash,
    interests: &[Interest::Policy(Policy::DollarHash)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (view, line) = (inspection.view, inspection.text());
    let (quote, is_in_call) = (&view.syntax.quotes().open, view.history.open_calls() > 0);
    let is_macro = |word: &[u8]| {
        let name = &word[word.iter().take_while(|byte| byte.is_ascii_digit()).count()..];
        !matches!(view.macros.definition(Name::new(name)), Definition::Undefined)
    };
    // A second `#` starts a comment in every dialect, unless it is also part of a `$#`.
    let rest = line[1..]
        .split(|&byte| byte == b'#')
        .take(if contains(&line[1..], b"$#") { usize::MAX } else { 1 })
        .collect::<Vec<_>>()
        .join(&b' ');
    let matters = !line.ends_with(&view.syntax.comments().close)
        || !quote.is_empty() && contains(&rest, quote)
        || is_in_call && rest.iter().any(|byte| b"(,)".contains(byte))
        || rest.split(|&byte| !continues_word(byte)).any(is_macro);
    if !matters {
        return Ok(());
    }
    inspection.report(|| "the `#` of this `$#` starts a comment only in some dialects".to_owned())
}
