use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{NameUse, Native, Outcome, Subject, Topic};
use crate::profile::{Builtins, Policy};
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "bsd-builtin",
        title: "A word that is a builtin in BSD m4",
        reason: "FreeBSD and OpenBSD have `expr`, which is another name for `eval`, and `paste` and \
            `spaste`, which copy a file. If a parenthesis follows one of these words, it is a call on those \
            systems and plain text everywhere else.",
        remedy: "Quote the word, or `undefine` it first. For arithmetic, write `eval`.",
        bad: "Use expr(1) for sums.",
        good: "Use `expr'(1) for sums.",
    },
    stance: Stance::Settled,
    policy: Policy::Builtins,
    interests: &[Interest::Topic(Topic::Name)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let builtins = inspection.view.builtins;
    match inspection.subject() {
        Subject::Name(name, definition, NameUse::Used)
            if let Some(native @ Native::Builtin(id)) = definition.native()
                && !builtins[id].sets.contains(&Builtins::All) =>
        {
            inspection.report_outcome(
                |policies| builtins.is_present(native, policies),
                || format!("`{}` is a builtin in BSD m4, and a plain word elsewhere", excerpt(name)),
            )
        }
        _ => Ok(()),
    }
}
