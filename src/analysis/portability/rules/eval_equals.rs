use super::{Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::{EvalEquals, Policies, Policy};
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "eval-equals",
    title: "A single `=` in `eval`",
    reason: "GNU m4 reads it as `==` with a warning, System V m4 without one, and POSIX makes it an error.",
    remedy: "Write `==`.",
    bad: "eval(2 = 2)",
    good: "eval(2 == 2)",
    stance: Stance::Disputed,
    policy: Policy::EvalEquals,
    interests: &[Interest::Policy(Policy::EvalEquals)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let (text, counts_warnings) = (it.argument(1), it.warnings_matter);
    let outcome = |&Policies { eval_equals, .. }: &Policies| {
        (eval_equals == EvalEquals::Error, counts_warnings && eval_equals == EvalEquals::Warn)
    };
    it.report_outcome(outcome, || format!("`{}` compares with a single `=`", excerpt(text)))
}
