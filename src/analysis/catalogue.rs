//! Every name that `--allow` and `--explain` take: the rules of the check, and the kinds of the lint.

use super::lint::{KINDS, Kind};
use super::portability::Rule;
use crate::profile::Policy;

/// What is said of a rule.
pub struct Description {
    pub text: Kind,
    pub is_lint: bool,
    pub is_note: bool,
    pub policies: Vec<Policy>,
}

/// Those of the check first.
pub fn all() -> impl Iterator<Item = Description> {
    let of_rule = |rule: &Rule| {
        let Rule { name, title, reason, remedy, bad, good, .. } = *rule;
        let text = Kind { name, title, reason, remedy, bad, good };
        Description { text, is_lint: false, is_note: rule.is_note(), policies: rule.policies().collect() }
    };
    let of_kind = |&text: &Kind| Description { text, is_lint: true, is_note: false, policies: Vec::new() };
    Rule::all().iter().map(of_rule).chain(KINDS.into_iter().map(of_kind))
}

pub fn named(name: &str) -> Option<Description> {
    all().find(|rule| rule.text.name == name)
}
