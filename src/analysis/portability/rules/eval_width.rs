use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::leading_integer;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "eval-width",
        title: "A negative width in `eval`, or a width for a negative number",
        reason: "OpenBSD's m4 counts the minus sign as one of the digits. A negative width is an error, \
            except in System V m4, and POSIX leaves its effect unspecified.",
        remedy: "Write the sign yourself, and pad the number without it.",
        bad: "eval(-5, 10, 4)",
        good: "-eval(5, 10, 4)",
    },
    stance: Stance::Settled,
    policy: Policy::EvalWidth,
    interests: &[Interest::Policy(Policy::EvalWidth)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let width = leading_integer(inspection.argument(3)).value as i32;
    if width >= 0 {
        return inspection.report(|| format!("a negative number is padded to a width of {width}"));
    }
    inspection.stance = Stance::Open;
    inspection.report(|| format!("the width {width} is negative"))
}
