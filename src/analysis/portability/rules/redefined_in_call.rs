use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "redefined-in-call",
        title: "A macro is redefined while its arguments are being read",
        reason: "GNU m4 uses the definition that the macro had at the opening parenthesis. System V m4 uses \
            the text that `define` has given the macro by the closing parenthesis. POSIX allows both.",
        remedy: "Quote the arguments, or redefine the macro before or after the call.",
        bad: "define(`f', `old')f(define(`f', `new'))",
        good: "define(`f', `old')f()define(`f', `new')",
    },
    stance: Stance::Open,
    policy: Policy::DefinitionLookup,
    interests: &[Interest::Policy(Policy::DefinitionLookup)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = inspection.argument(0);
    inspection.report(|| format!("`{}` is redefined while its arguments are being read", excerpt(name)))
}
