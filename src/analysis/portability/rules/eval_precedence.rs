use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "eval-precedence",
        title: "An expression that depends on precedence",
        reason: "System V m4 and the m4 of macOS give `!` and `~` lower precedence than comparisons, and \
            give all comparisons the same precedence. System V m4 cannot chain comparisons, and gives `^` \
            the same precedence as `|`. The reported expression has different results under these rules.",
        remedy: "Add parentheses.",
        bad: "eval(!0 == 2)",
        good: "eval((!0) == 2)",
    },
    stance: Stance::Defined,
    policy: Policy::EvalPrecedence,
    interests: &[Interest::Policy(Policy::EvalPrecedence)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.cite_argument(1);
    inspection.report(|| format!("`{}` depends on the precedence of its operators", excerpt(text)))
}
