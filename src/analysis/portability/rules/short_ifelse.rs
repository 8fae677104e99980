use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::{counted, excerpt};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "short-ifelse",
        title: "`ifelse` with fewer than three arguments",
        reason: "`ifelse` with one argument is a common way to write a comment, and expands to nothing in \
            all our profiles. POSIX specifies `ifelse` only for three arguments or more.",
        remedy: "Write a comment with `dnl`, or add two empty arguments after its text.",
        bad: "ifelse(`a comment')",
        good: "ifelse(`a comment', , )",
    },
    stance: Stance::Open,
    policy: Policy::PortabilityWarnings,
    interests: &[Interest::Builtin("ifelse")],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let count @ 1..=2 = inspection.argument_count() else { return Ok(()) };
    let name = inspection.argument(0);
    inspection.report(|| format!("`{}` has only {}", excerpt(name), counted(count, "argument")))
}
