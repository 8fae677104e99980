//! Every rule that `--allow` and `--explain` can name: those of `--check` and those of `--lint`.

use super::lint;
use super::portability::{self, Rule};
use super::rule_text::RuleText;
use crate::profile::Policy;

/// Everything that `--list-rules` and `--explain` show about a rule.
pub struct Description {
    pub text: RuleText,
    /// Whether the rule belongs to `--lint`, and not to `--check`.
    pub is_lint: bool,
    /// Whether the rule's findings are only notes, which do not fail a check.
    pub is_note: bool,
    /// The policies whose differences the rule reports.
    pub policies: Vec<Policy>,
}

/// Returns every rule: first those of `--check`, then those of `--lint`.
pub fn all() -> impl Iterator<Item = Description> {
    let of_check = |rule: &Rule| Description {
        text: rule.text,
        is_lint: false,
        is_note: rule.stance.is_note(),
        policies: rule.policies().collect(),
    };
    let of_lint =
        |&text: &RuleText| Description { text, is_lint: true, is_note: false, policies: Vec::new() };
    portability::all_rules().iter().map(of_check).chain(lint::RULES.into_iter().map(of_lint))
}

/// Returns the rule that is called `name`, or `None` if there is no such rule.
pub fn named(name: &str) -> Option<Description> {
    all().find(|rule| rule.text.name == name)
}
