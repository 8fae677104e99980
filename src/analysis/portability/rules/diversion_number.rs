use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;
use crate::text::plain_number;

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
    interests: &[Interest::Policy(Policy::Diversions), Interest::Builtin("undivert")],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let number = match (inspection.subject(), inspection.question.about.args) {
        (Subject::Number(number), _) => Some(number),
        (_, args) => args.and_then(|args| args.iter().filter_map(plain_number).max()).map(i64::from),
    };
    let Some(number @ 10..) = number else { return Ok(()) };
    inspection.report(|| format!("diversion {number} is above 9"))
}
