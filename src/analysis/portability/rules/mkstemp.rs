use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::analysis::portability::extensions::report_use;
use crate::engine::{Outcome, Topic};
use crate::profile::Policy;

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
    interests: &[Interest::Topic(Topic::Name), Interest::Builtin("mkstemp")],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    report_use(inspection, |builtin| builtin.name == "mkstemp", "is missing from older dialects")
}
