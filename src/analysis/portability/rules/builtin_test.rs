use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::analysis::portability::extensions::report_test;
use crate::engine::{NameUse, Native, Outcome, Subject, Topic};
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "builtin-test",
        title: "A test for a builtin that not every m4 has",
        reason: "Testing for an extension with `ifdef` is the right way to use it. This note says that \
            another m4 takes the other branch, which did not run. If that branch calls `m4exit`, the note says \
            that the other m4 refuses the file.",
        remedy: "Check the other branch too, by running the check under a profile that takes it.",
        bad: "ifdef(`format', `yes', `no')",
        good: "define(`have_format')ifdef(`have_format', `yes', `no')",
    },
    stance: Stance::Note,
    policy: Policy::Builtins,
    interests: &[Interest::Topic(Topic::Name)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let builtins = inspection.view.builtins;
    match inspection.subject() {
        Subject::Name(name, definition, NameUse::Tested)
            if let Some(native @ Native::Builtin(_)) = definition.native()
                && builtins.is_extension(native) =>
        {
            report_test(inspection, name, definition, native)
        }
        _ => Ok(()),
    }
}
