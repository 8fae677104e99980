use super::{Inspection, Interest, Rule, RuleText, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    text: RuleText {
        name: "pattern-syntax",
        title: "A pattern or a replacement that is read differently",
        reason: "GNU m4 reads Emacs patterns, and `\\&` as the match. BSD m4 reads POSIX extended ones, in \
            which `(`, `|` and `{` are special and `\\(` is not, and `&` as the match. The m4s of macOS and \
            the BSDs match bytes. The two readings give different results here.",
        remedy: "Use only what both have: `.`, `*`, `+`, `?`, `^`, `$` and brackets, and no `&`. Write a \
            special character in brackets.",
        bad: "patsubst(`a-b', `\\(.\\)-', `\\1')",
        good: "patsubst(`a-b', `[-]', `')",
    },
    stance: Stance::Settled,
    policy: Policy::Patterns,
    interests: &[Interest::Policy(Policy::Patterns), Interest::Policy(Policy::Replacements)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (what, text) = if inspection.policy == Policy::Patterns {
        ("pattern", inspection.argument(2))
    } else {
        ("replacement", inspection.argument(3))
    };
    inspection.report(|| format!("the {what} `{}` gives another result in some dialects", excerpt(text)))
}
