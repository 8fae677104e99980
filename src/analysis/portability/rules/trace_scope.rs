use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "trace-scope",
    title: "Tracing that dialects scope differently",
    reason: "In GNU m4 a bare `traceon` marks the macros that exist then, and a mark outlives its macro. In \
        System V m4 it is a global switch, and a mark dies with its macro. Only standard error is \
        affected.",
    remedy: "Name each macro in `traceon` after defining it, and in `traceoff` before undefining it.",
    bad: "traceon`'define(`a', `A')a",
    good: "define(`a', `A')traceon(`a')a",
    stance: Stance::Settled,
    policy: Policy::TraceScope,
    interests: &[Interest::Policy(Policy::TraceScope)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let builtin = it.argument(0);
    match it.subject() {
        Subject::Text(name) => it.report(|| format!("`{}` is traced before it is defined", excerpt(name))),
        Subject::Removed(name) => {
            it.report(|| format!("the traced macro `{}` loses its last definition", excerpt(name)))
        }
        _ => it.report(|| format!("`{}` names no macro", excerpt(builtin))),
    }
}
