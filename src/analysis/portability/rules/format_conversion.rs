use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "format-conversion",
        title: "A conversion that `format` does not support in every m4",
        reason: "The m4 of macOS lacks `%a`, `hh` and the flag `'`, and accepts flags that GNU m4 1.4.19 \
            rejects. BSD m4 with `-g` has only `%s` and `%c`, and stops at any other conversion and at a \
            missing argument.",
        remedy: "Use the conversions and flags of C89. For BSD m4, use `%s`, and have `eval` write the numbers.",
        bad: "format(`%a', 1)",
        good: "format(`%3s', eval(10, 8))",
    },
    stance: Stance::Settled,
    policy: Policy::Formats,
    interests: &[Interest::Policy(Policy::Formats)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let template = inspection.cite_argument(1);
    inspection.report(|| format!("the format `{}` is not read alike everywhere", excerpt(template)))
}
