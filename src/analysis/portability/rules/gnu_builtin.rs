use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{NameUse, Native, Outcome, Subject, Topic};
use crate::profile::{Builtins, Policy};
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "gnu-builtin",
        title: "A builtin that is an extension of GNU m4",
        reason: "`builtin`, `debugfile`, `debugmode`, `esyscmd`, `format`, `indir`, `patsubst`, `regexp`, \
            `__file__`, `__line__` and `__program__` are extensions. The m4 of macOS has them all, and BSD \
            m4 has some. Where one is missing, its name and arguments pass through as text, with no \
            error.",
        remedy: "Use POSIX builtins such as `translit`, `index`, `substr` and `eval`, or test for the \
            extension with `ifdef`.",
        bad: "patsubst(`a.b', `\\.', `_')",
        good: "translit(`a.b', `.', `_')",
    },
    stance: Stance::Disputed,
    policy: Policy::Builtins,
    interests: &[Interest::Topic(Topic::Name)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let builtins = inspection.view.builtins;
    match inspection.subject() {
        Subject::Name(name, definition, NameUse::Used)
            if let Some(native @ Native::Builtin(id)) = definition.native()
                && builtins[id].sets.contains(&Builtins::All)
                && !builtins[id].sets.contains(&Builtins::Posix) =>
        {
            inspection.report_outcome(
                |policies| builtins.is_present(native, policies),
                || format!("`{}` is a GNU extension", excerpt(name)),
            )
        }
        _ => Ok(()),
    }
}
