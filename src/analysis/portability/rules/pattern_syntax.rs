use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "pattern-syntax",
        title: "A pattern or a replacement that dialects read differently",
        reason: "GNU m4 reads Emacs regular expressions, and `\\&` in a replacement means the match. BSD m4 \
            reads POSIX extended regular expressions, in which `(`, `|` and `{` are special and `\\(` is \
            not, and there `&` means the match. With `-g` it reads `\\(`, `\\|` and `\\&` as GNU m4 does, but \
            `{`, `^` and `$` stay special, and in `patsubst` a `.` may match a newline. The m4s of macOS and \
            the BSDs match bytes rather than characters. The reported call has different results under these rules.",
        remedy: "Use only the syntax that all dialects share: `.`, `*`, `+`, `?`, `^`, `$` and brackets, \
            and no `&`. Write a special character in brackets.",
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
        ("pattern", inspection.cite_argument(2))
    } else {
        ("replacement", inspection.cite_argument(3))
    };
    inspection.report(|| format!("the {what} `{}` gives another result in some dialects", excerpt(text)))
}
