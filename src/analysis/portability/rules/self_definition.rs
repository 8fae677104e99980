use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::{excerpt, is_word};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "self-definition",
        title: "A macro is defined as its own name",
        reason: "System V m4 stops with an error, since a call would never end. GNU m4 allows it.",
        remedy: "Quote the text twice, so that the macro expands to its name.",
        bad: "define(`yes', `yes')",
        good: "define(`yes', ``yes'')",
    },
    stance: Stance::Settled,
    policy: Policy::MacroNames,
    interests: &[Interest::Policy(Policy::MacroNames)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = inspection.text();
    if !is_word(name) {
        return Ok(());
    }
    inspection.report(|| format!("the macro name `{}` is defined as itself", excerpt(name)))
}
