use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "excess-arguments",
        title: "More arguments than some m4 takes",
        reason: "With five or eight arguments and no match, `ifelse` expands to nothing in BSD m4. If \
            `ifdef` has more than three arguments, System V m4 tests the third as another name. If `defn` \
            is given several names, macOS uses only the first, and OpenBSD uses them in reverse order. Any \
            other extra argument matters only under `-E`.",
        remedy: "Quote a branch that has a comma in it, and call `defn` once for each name.",
        bad: "define(`a', 1)define(`b', 2)defn(`a', `b')",
        good: "define(`a', 1)define(`b', 2)defn(`a')defn(`b')",
    },
    stance: Stance::Settled,
    policy: Policy::ExcessArguments,
    interests: &[
        Interest::Policy(Policy::ExcessArguments),
        Interest::Policy(Policy::IfelseArguments),
        Interest::Policy(Policy::IfdefArguments),
        Interest::Policy(Policy::DefnArguments),
    ],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    if matches!(inspection.subject(), Subject::Warning(_)) && !inspection.warnings_matter {
        return Ok(());
    }
    let (name, count) = (inspection.argument(0), inspection.argument_count());
    inspection.report(|| format!("`{}` is given {count} arguments", excerpt(name)))
}
