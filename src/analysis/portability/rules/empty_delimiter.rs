use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Topic};
use crate::profile::Policy;

pub const RULE: Rule = Rule {
    name: "empty-delimiter",
    title: "A delimiter is missing or empty",
    reason: "With no closing quote, GNU m4 takes `'`, System V m4 repeats the opening quote and BSD m4 \
        keeps the old one. POSIX leaves every empty delimiter open.",
    remedy: "Give both delimiters, or call the builtin with no arguments at all.",
    bad: "changequote([)[text'",
    good: "changequote([, ])[text]",
    stance: Stance::Open,
    policy: Policy::EmptyCloseQuote,
    interests: &[Interest::Policy(Policy::EmptyCloseQuote), Interest::Builtin("changecom")],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    match it.question.topic {
        Topic::Policy(_) => it.report(|| "a quote delimiter is missing or empty".to_owned()),
        _ if (1..=it.argument_count().min(2)).any(|index| it.argument(index).is_empty()) => {
            it.report(|| "a comment delimiter is empty".to_owned())
        }
        _ => Ok(()),
    }
}
