use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "errprint-arguments",
        title: "`errprint` with several arguments",
        reason: "GNU m4 prints all the arguments, with spaces between them. System V m4 prints only the \
            first.",
        remedy: "Pass one quoted argument.",
        bad: "errprint(`no', `luck')",
        good: "errprint(`no luck')",
    },
    stance: Stance::Settled,
    policy: Policy::ErrprintArguments,
    interests: &[Interest::Policy(Policy::ErrprintArguments)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let count = inspection.argument_count();
    inspection.report(|| format!("this prints {count} arguments"))
}
