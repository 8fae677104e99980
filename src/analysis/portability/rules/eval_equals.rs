use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "eval-equals",
    title: "A single `=` in `eval`",
    reason: "GNU m4 reads it as `==` with a warning, and System V m4 and the m4 of macOS without one. BSD m4 \
        ends the expression there, and POSIX makes it an error.",
    remedy: "Write `==`.",
    bad: "eval(2 = 2)",
    good: "eval(2 == 2)",
    stance: Stance::Disputed,
    policy: Policy::EvalEquals,
    interests: &[Interest::Policy(Policy::EvalEquals)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    if matches!(it.subject(), Subject::Warning(_)) && !it.warnings_matter {
        return Ok(());
    }
    let text = it.argument(1);
    it.report(|| format!("`{}` compares with a single `=`", excerpt(text)))
}
