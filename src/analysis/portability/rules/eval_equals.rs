use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "eval-equals",
        title: "A single `=` in `eval`",
        reason: "GNU m4 reads `=` as `==` and warns. System V m4 and the m4 of macOS read it as `==` \
            without a warning. BSD m4 ends the expression at the `=`, and POSIX makes it an error.",
        remedy: "Write `==`.",
        bad: "eval(2 = 2)",
        good: "eval(2 == 2)",
    },
    stance: Stance::Disputed,
    policy: Policy::EvalEquals,
    interests: &[Interest::Policy(Policy::EvalEquals)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    if matches!(inspection.subject(), Subject::Warning(_)) && !inspection.warnings_matter {
        return Ok(());
    }
    let text = inspection.cite_argument(1);
    inspection.report(|| format!("`{}` compares with a single `=`", excerpt(text)))
}
