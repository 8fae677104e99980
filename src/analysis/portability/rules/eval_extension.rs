use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "eval-extension",
        title: "`**`, `0b` or `0r` in `eval`",
        reason: "POSIX has only the operators and the number formats of C. System V m4 adds only `**`. BSD \
            m4 has none of these extensions, and computes a wrong value without failing. With `-g` it has \
            `**` and `0r`.",
        remedy: "Multiply or shift in place of `**`, and write numbers in decimal, octal or hexadecimal.",
        bad: "eval(2 ** 8 + 0b11)",
        good: "eval((1 << 8) + 3)",
    },
    stance: Stance::Disputed,
    policy: Policy::EvalExtensions,
    interests: &[Interest::Policy(Policy::EvalExtensions)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.cite_argument(1);
    inspection.report(|| format!("`{}` uses `**`, `0b` or `0r`", excerpt(text)))
}
