use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "search-path",
        title: "A file that is found only along the search path",
        reason: "`-I` and `M4PATH` are extensions. System V m4 opens a name only as it is written.",
        remedy: "Write the directory in the name, or pass it in a macro with `-D`.",
        bad: "$ m4 -Ilib\ninclude(`defs.m4')",
        good: "include(`lib/defs.m4')",
    },
    stance: Stance::Disputed,
    policy: Policy::SearchPath,
    interests: &[Interest::Policy(Policy::SearchPath)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.text();
    inspection.report(|| format!("`{}` is found only along the search path", excerpt(text)))
}
