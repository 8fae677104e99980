use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "empty-call",
        title: "A builtin is called with one empty argument",
        reason: "BSD m4 treats `incr()` as a call without arguments, and expands it to nothing. It does the \
            same with `eval()`, `define()` and `include()`, and its `undivert()` brings back every \
            diversion. With `-g` it counts the empty argument.",
        remedy: "Give the argument a default, such as 0, before the call.",
        bad: "incr()",
        good: "incr(0)",
    },
    stance: Stance::Settled,
    policy: Policy::EmptyCall,
    interests: &[Interest::Policy(Policy::EmptyCall)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = inspection.argument(0);
    inspection.report(|| format!("`{}` is called with one empty argument", excerpt(name)))
}
