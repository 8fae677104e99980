use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::leading_integer;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "negative-substr",
        title: "A negative position or length in `substr`",
        reason: "POSIX gives no meaning to a negative number here. All our profiles expand the call to \
            nothing. The usual cause is a result of -1 from `index`.",
        remedy: "Test for the negative number with `ifelse` first.",
        bad: "substr(`abc', index(`abc', `x'))",
        good: "ifelse(index(`abc', `x'), -1, `', `substr(`abc', index(`abc', `x'))')",
    },
    stance: Stance::Open,
    policy: Policy::PortabilityWarnings,
    interests: &[Interest::Builtin("substr")],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    for (index, what) in [(2, "position"), (3, "length")] {
        if let number @ ..0 = leading_integer(inspection.argument(index)).value {
            inspection.cite_argument(index);
            return inspection.report(|| format!("the {what} {number} is negative"));
        }
    }
    Ok(())
}
