use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "trace-scope",
        title: "Tracing that covers different macros in some m4",
        reason: "In GNU m4, `traceon` without arguments traces the macros that exist at that time, and a \
            name stays traced after its macro is removed. In System V m4, `traceon` without arguments \
            traces every macro, and a name stops being traced when its macro is removed. Only standard \
            error is affected.",
        remedy: "Name each macro in `traceon` after defining it, and in `traceoff` before undefining it.",
        bad: "traceon`'define(`a', `A')a",
        good: "define(`a', `A')traceon(`a')a",
    },
    stance: Stance::Settled,
    policy: Policy::TraceScope,
    interests: &[Interest::Policy(Policy::TraceScope)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let builtin = inspection.argument(0);
    match inspection.subject() {
        Subject::Text(name) => {
            inspection.report(|| format!("`{}` is traced before it is defined", excerpt(name)))
        }
        Subject::Removed(name) => {
            inspection.report(|| format!("the traced macro `{}` loses its last definition", excerpt(name)))
        }
        _ => inspection.report(|| format!("`{}` names no macro", excerpt(builtin))),
    }
}
