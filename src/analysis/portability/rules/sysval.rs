use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "sysval",
        title: "`sysval` after a command that has failed",
        reason: "In BSD m4, `sysval` is the raw wait status, which is 256 times the exit status, and \
            `esyscmd` does not set it.",
        remedy: "Compare `sysval` only with 0, after `syscmd`, and allow this rule.",
        bad: "syscmd(`exit 3')sysval",
        good: "syscmd(`exit 0')sysval",
    },
    stance: Stance::Settled,
    policy: Policy::Sysval,
    interests: &[Interest::Policy(Policy::Sysval)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    inspection.report(|| "`sysval` is not the same number everywhere".to_owned())
}
