use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{NameUse, Native, Outcome, Subject, Topic};
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "mkstemp",
        title: "`mkstemp` is missing from System V m4 and from macOS",
        reason: "`mkstemp` was added in POSIX.1-2008. In an older m4 the call passes through as text.",
        remedy: "Test for it with `ifdef`, or have the caller make the file and pass its name with `-D`.",
        bad: "define(`scratch', mkstemp(`tmpXXXXXX'))",
        good: "ifdef(`scratch', `', `errprint(`use -Dscratch=FILE')')",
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
                && builtins[id].name == "mkstemp" =>
        {
            inspection.report_outcome(
                |policies| builtins.is_present(native, policies),
                || format!("`{}` is missing from older dialects", excerpt(name)),
            )
        }
        _ => Ok(()),
    }
}
