use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "undivert-current",
        title: "`undivert` of the current diversion",
        reason: "GNU m4 skips the current diversion. BSD m4 stops with an error, and also does so for \
            `undivert` without arguments while any diversion from 1 to 9 is current.",
        remedy: "Name the other diversions, or call `divert(0)` first.",
        bad: "divert(1)a divert(2)undivert`'divert(0)",
        good: "divert(1)a divert(2)undivert(1)divert(0)",
    },
    stance: Stance::Settled,
    policy: Policy::UndivertCurrent,
    interests: &[Interest::Policy(Policy::UndivertCurrent)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let Subject::Number(number) = inspection.subject() else { return Ok(()) };
    inspection.report(|| format!("this brings diversion {number} back into itself"))
}
