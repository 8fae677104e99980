use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{NameUse, Native, Outcome, Subject, Topic};
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "platform-test",
        title: "A test for the dialect or the platform",
        reason: "Testing for `__gnu__`, `__unix__` or `unix` with `ifdef` is a deliberate feature test. \
            This note only says that another m4 takes the other branch, which has not been checked.",
        remedy: "Check the other branch too, by running the check under a profile that takes it.",
        bad: "ifdef(`__gnu__', `GNU', `other')",
        good: "ifdef(`WITH_GNU', `GNU', `other')",
    },
    stance: Stance::Note,
    policy: Policy::PlatformMacros,
    interests: &[Interest::Topic(Topic::Name)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let builtins = inspection.view.builtins;
    match inspection.subject() {
        Subject::Name(name, definition, NameUse::Tested)
            if let Some(native @ Native::Platform(_)) = definition.native() =>
        {
            inspection.report_outcome(
                |policies| builtins.is_present(native, policies),
                || format!("this tests for `{}`, so other dialects take the other branch", excerpt(name)),
            )
        }
        _ => Ok(()),
    }
}
