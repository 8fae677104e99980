use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "lone-argument",
        title: "A builtin lacks its second argument",
        reason: "With one argument, `substr`, `index`, `patsubst` and `regexp` treat the second as empty, \
            and GNU m4 warns. In BSD m4 the call expands to nothing, or to -1.",
        remedy: "Give both arguments.",
        bad: "substr(`text')",
        good: "substr(`text', 0)",
    },
    stance: Stance::Settled,
    policy: Policy::LoneArgument,
    interests: &[Interest::Policy(Policy::LoneArgument)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = inspection.argument(0);
    inspection.report(|| format!("`{}` is given only one argument", excerpt(name)))
}
