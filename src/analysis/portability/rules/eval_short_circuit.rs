use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "eval-short-circuit",
        title: "An error in an operand that `&&` or `||` does not need",
        reason: "The m4s of macOS, the BSDs and System V evaluate both operands, so they meet an error such \
            as a division by zero even if its result is not needed. GNU m4 1.4.19 ignores the error only if \
            it is at the end of the operand.",
        remedy: "Test with `ifelse`, and keep the division in a quoted branch.",
        bad: "eval(0 && 1 / 0)",
        good: "ifelse(0, 0, 0, `eval(1 / 0)')",
    },
    stance: Stance::Settled,
    policy: Policy::EvalShortCircuit,
    interests: &[Interest::Policy(Policy::EvalShortCircuit)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.cite_argument(1);
    inspection.report(|| format!("`{}` counts on a short circuit", excerpt(text)))
}
