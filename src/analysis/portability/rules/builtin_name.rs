use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "builtin-name",
        title: "A name that `builtin` does not accept in every m4",
        reason: "`builtin` can call only the builtins that its dialect has. Under `-P`, BSD m4 expects the \
            name with the prefix `m4_`, and GNU m4 expects it without.",
        remedy: "Keep a copy of the builtin with `define` and `defn`, and call that.",
        bad: "builtin(`format', `%s', `a')",
        good: "builtin(`len', `a')",
    },
    stance: Stance::Settled,
    policy: Policy::Builtins,
    interests: &[Interest::Policy(Policy::Builtins), Interest::Policy(Policy::BuiltinNames)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = inspection.argument(1);
    inspection.report(|| format!("not every dialect has a builtin by the name `{}`", excerpt(name)))
}
