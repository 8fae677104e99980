use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "wrap-arguments",
        title: "`m4wrap` with several arguments",
        reason: "GNU m4 saves all the arguments, with spaces between them. POSIX, System V m4 and BSD m4 \
            save only the first.",
        remedy: "Pass one quoted argument.",
        bad: "m4wrap(`one', `two')",
        good: "m4wrap(`one two')",
    },
    stance: Stance::Defined,
    policy: Policy::WrapArguments,
    interests: &[Interest::Policy(Policy::WrapArguments)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let count = inspection.argument_count();
    inspection.report(|| format!("this wraps {count} arguments"))
}
