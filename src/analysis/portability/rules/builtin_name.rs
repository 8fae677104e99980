use super::{Inspection, Interest, Rule, RuleText, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    text: RuleText {
        name: "builtin-name",
        title: "A name that `builtin` does not know everywhere",
        reason: "`builtin` reaches only the builtins that its dialect has. Under `-P`, BSD m4 wants the \
            name with `m4_`, and GNU m4 without.",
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
