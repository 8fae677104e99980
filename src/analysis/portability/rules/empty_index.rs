use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "empty-index",
        title: "`index` of the empty string in the empty string",
        reason: "GNU m4 finds the empty string at position 0. System V m4 finds nothing in an empty string, \
            and expands to -1.",
        remedy: "Test for the empty string with `ifelse` first.",
        bad: "index(`', `')",
        good: "ifelse(`', `', 0, `index(`', `')')",
    },
    stance: Stance::Disputed,
    policy: Policy::EmptyIndex,
    interests: &[Interest::Policy(Policy::EmptyIndex)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    inspection.report(|| "this looks for the empty string in the empty string".to_owned())
}
