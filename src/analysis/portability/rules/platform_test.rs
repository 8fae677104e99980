use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::analysis::portability::extensions::report_test;
use crate::engine::{NameUse, Native, Outcome, Subject, Topic};
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "platform-test",
        title: "A test for the dialect or the platform",
        reason: "Testing for `__gnu__`, `__unix__` or `unix` with `ifdef` is a deliberate feature test. \
            This note says that another m4 takes the other branch, which did not run. If that branch calls \
            `m4exit`, the note says that the other m4 refuses the file.",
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
    match inspection.subject() {
        Subject::Name(name, definition, NameUse::Tested)
            if let Some(native @ Native::Platform(_)) = definition.native() =>
        {
            report_test(inspection, name, definition, native)
        }
        _ => Ok(()),
    }
}
