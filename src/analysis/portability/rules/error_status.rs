use super::{Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "error-status",
    title: "An error that dialects follow up differently",
    reason: "GNU m4 goes on after most errors and exits with status 0. POSIX asks for another status, and \
        System V m4 stops at once.",
    remedy: "Mend the error.",
    bad: "eval(1 +)",
    good: "eval(1 + 1)",
    stance: Stance::Settled,
    policy: Policy::Errors,
    interests: &[Interest::Policy(Policy::Errors)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let text = it.text();
    it.report(|| format!("an error is reported here: {}", excerpt(text)))
}
