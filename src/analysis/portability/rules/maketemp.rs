use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::{Maketemp, Policies, Policy};
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "maketemp",
        title: "A call of `maketemp`",
        reason: "GNU m4 and BSD m4 create a file with a random name. System V m4 only puts the process id \
            in the name, which is easy to guess. POSIX.1-2024 has no `maketemp`.",
        remedy: "Use `mkstemp` where it exists, or have the caller make the file and pass its name with \
            `-D`.",
        bad: "define(`scratch', maketemp(`tmpXXXXXX'))",
        good: "ifdef(`scratch', `', `errprint(`use -Dscratch=FILE')')",
    },
    stance: Stance::Open,
    policy: Policy::Maketemp,
    interests: &[Interest::Policy(Policy::Maketemp)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (name, counts_warnings) = (inspection.argument(0), inspection.warnings_matter);
    let outcome = |&Policies { maketemp, .. }: &Policies| {
        (maketemp == Maketemp::Create, counts_warnings && maketemp == Maketemp::PidWarn)
    };
    inspection.report_outcome(outcome, || {
        format!("`{}` creates a file only in some dialects, and is not in POSIX.1-2024", excerpt(name))
    })
}
