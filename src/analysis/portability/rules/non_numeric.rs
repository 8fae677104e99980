use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::{Numbers, Policy};
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "non-numeric",
    title: "Text where a number belongs",
    reason: "GNU m4 reports an error and drops the call. System V m4 reads the leading digits, or 0, in \
        silence.",
    remedy: "Pass only digits, with a sign if need be.",
    bad: "incr(`12pt')",
    good: "incr(`12')pt",
    stance: Stance::Settled,
    policy: Policy::Numbers,
    interests: &[Interest::Policy(Policy::Numbers)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let name = it.argument(0);
    match it.subject() {
        Subject::Text(text) => it.report_outcome(
            |policies| (policies.numbers == Numbers::Strict).then_some(policies.errors),
            || format!("`{}` is not a number", excerpt(text)),
        ),
        Subject::Warning(doubt) if it.warnings_matter => {
            it.report(|| format!("{doubt} in `{}`", excerpt(name)))
        }
        _ => Ok(()),
    }
}
