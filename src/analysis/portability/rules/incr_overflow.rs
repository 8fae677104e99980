use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::{Increments, Policies, Policy};
use crate::text::{excerpt, leading_integer};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "incr-overflow",
        title: "`incr` or `decr` beyond the range of 32 bits",
        reason: "GNU m4 wraps around, BSD m4 stops with an error, and System V m4 continues counting. POSIX \
            leaves the result unspecified. In these two builtins, System V m4 also reads a number that \
            starts with `+` as 0.",
        remedy: "Keep the number between -2147483648 and 2147483647, and write no `+`.",
        bad: "incr(2147483647)",
        good: "incr(2147483646)",
    },
    stance: Stance::Open,
    policy: Policy::Increments,
    interests: &[Interest::Policy(Policy::Increments)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (name, text) = (inspection.argument(0), inspection.argument(1));
    let is_at_limit = leading_integer(text).value.unsigned_abs() >= i32::MAX as u64;
    let policies = Policies { increments: Increments::Wide, ..Policies::GNU };
    if !(inspection.question.differ)(&Policies::GNU, &policies) {
        return Ok(());
    }
    if !is_at_limit {
        inspection.stance = Stance::Settled;
    }
    let fault = if is_at_limit { "goes beyond 32 bits" } else { "starts with `+`" };
    inspection.report(|| format!("`{}` of `{}` {fault}", excerpt(name), excerpt(text)))
}
