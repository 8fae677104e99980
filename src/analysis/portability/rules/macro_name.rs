use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::{excerpt, is_word};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "macro-name",
        title: "A macro name that is not a word",
        reason: "GNU m4 accepts any text as a name, which `defn`, `ifdef` and `indir` can then use. System \
            V m4 stops with an error, and so does BSD m4 for the empty name. POSIX leaves the result \
            unspecified.",
        remedy: "Use letters, digits and underscores, and do not start with a digit.",
        bad: "define(`size[1]', 8)defn(`size[1]')",
        good: "define(`size_1', 8)defn(`size_1')",
    },
    stance: Stance::Open,
    policy: Policy::MacroNames,
    interests: &[Interest::Policy(Policy::MacroNames)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = inspection.text();
    if is_word(name) {
        return Ok(());
    }
    inspection.report(|| format!("the macro name `{}` is not a word", excerpt(name)))
}
