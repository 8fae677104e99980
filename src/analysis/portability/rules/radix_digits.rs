use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "radix-digits",
        title: "Digits above 9 from `eval`",
        reason: "GNU m4 prints them in lower case and System V m4 in upper case. POSIX allows both.",
        remedy: "Look each digit up with `substr`, or fix the case with `translit` and allow this rule.",
        bad: "eval(11, 16)",
        good: "substr(`0123456789abcdef', 11, 1)",
    },
    stance: Stance::Open,
    policy: Policy::RadixDigits,
    interests: &[Interest::Policy(Policy::RadixDigits)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.text();
    inspection.report(|| format!("the result `{}` has digits above 9", excerpt(text)))
}
