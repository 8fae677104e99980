use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "diversion-number",
        title: "A diversion above 9",
        reason: "POSIX guarantees only diversions 1 to 9. System V m4, and BSD m4 without `-g`, \
            silently discard text that is sent to a higher one.",
        remedy: "Use diversions 1 to 9, or collect the text in a macro.",
        bad: "divert(10)late\n\
            divert(0)early",
        good: "divert(9)late\n\
            divert(0)early",
    },
    stance: Stance::Open,
    policy: Policy::Diversions,
    interests: &[Interest::Policy(Policy::Diversions)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let Subject::Number(number) = inspection.subject() else { return Ok(()) };
    inspection.report(|| format!("diversion {number} is above 9"))
}
