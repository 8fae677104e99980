use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::leading_integer;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "eval-radix",
        title: "A radix outside 2 to 36",
        reason: "POSIX leaves the result for any other radix unspecified. GNU m4 treats radix 1 as unary, \
            and rejects the rest. BSD m4 stops with an error for all of them, and System V m4 for none.",
        remedy: "Use a radix from 2 to 36. To repeat a character, use the width and `translit`.",
        bad: "eval(3, 1)",
        good: "translit(eval(0, 10, 3), 0, 1)",
    },
    stance: Stance::Open,
    policy: Policy::EvalRadix,
    interests: &[Interest::Policy(Policy::EvalRadix)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let radix = leading_integer(inspection.argument(2)).value as i32;
    if (2..=36).contains(&radix) {
        return Ok(());
    }
    inspection.report(|| format!("the radix {radix} is outside 2 to 36"))
}
