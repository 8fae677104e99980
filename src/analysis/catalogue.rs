//! Every rule that `--allow` and `--explain` can name: those of `--check` and those of `--lint`.

use super::lint;
use super::portability;
#[cfg(feature = "cli")]
use super::rule_text::RuleText;
#[cfg(feature = "cli")]
use crate::profile::Policy;

/// Returns whether `--check` or `--lint` has a rule that is called `name`.
pub fn is_rule(name: &str) -> bool {
    portability::all_rules().iter().any(|rule| rule.text.name == name)
        || lint::RULES.into_iter().any(|text| text.name == name)
}

/// Everything that `--list-rules` and `--explain` show about a rule.
#[cfg(feature = "cli")]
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
#[cfg(feature = "cli")]
pub fn all() -> impl Iterator<Item = Description> {
    let of_check = |rule: &portability::Rule| Description {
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
#[cfg(feature = "cli")]
pub fn named(name: &str) -> Option<Description> {
    all().find(|rule| rule.text.name == name)
}
