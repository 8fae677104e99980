use super::{Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "multibyte-text",
    title: "Counting text that is not ASCII",
    reason: "POSIX has `len`, `index`, `substr` and `translit` count the characters of the locale. GNU m4 and \
        BSD m4 count bytes. So does System V m4, but it never splits a character.",
    remedy: "Run m4 with `LC_ALL=C`, or keep such text away from these builtins.",
    bad: "len(`café')",
    good: "len(`cafe')",
    stance: Stance::Disputed,
    policy: Policy::Characters,
    interests: &[Interest::Policy(Policy::Characters)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let name = it.argument(0);
    it.report(|| format!("`{}` is given characters of more than one byte", excerpt(name)))
}
