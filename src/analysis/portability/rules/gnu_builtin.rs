use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::analysis::portability::extensions::report_use;
use crate::engine::{Builtin, Outcome, Topic};
use crate::profile::{Builtins, Policy};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "gnu-builtin",
        title: "A builtin that is an extension of GNU m4",
        reason: "`builtin`, `debugfile`, `debugmode`, `esyscmd`, `format`, `indir`, `patsubst`, `regexp`, \
            `__file__`, `__line__` and `__program__` are extensions. The m4 of macOS has them all, and BSD \
            m4 has some. Where one is missing, its name and arguments pass through as text, with no \
            error.",
        remedy: "Use POSIX builtins such as `translit`, `index`, `substr` and `eval`, or test for the \
            extension with `ifdef`. `--explain=gnu-builtin` has recipes.",
        bad: "patsubst(`a.b', `\\.', `_')",
        good: "translit(`a.b', `.', `_')",
    },
    stance: Stance::Disputed,
    policy: Policy::Builtins,
    interests: &[
        Interest::Topic(Topic::Name),
        Interest::Builtin("builtin"),
        Interest::Builtin("debugfile"),
        Interest::Builtin("debugmode"),
        Interest::Builtin("esyscmd"),
        Interest::Builtin("format"),
        Interest::Builtin("indir"),
        Interest::Builtin("patsubst"),
        Interest::Builtin("regexp"),
        Interest::Builtin("__file__"),
        Interest::Builtin("__line__"),
        Interest::Builtin("__program__"),
    ],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let is_covered =
        |builtin: &Builtin| builtin.sets.contains(&Builtins::All) && !builtin.sets.contains(&Builtins::Posix);
    report_use(inspection, is_covered, "is a GNU extension")
}
