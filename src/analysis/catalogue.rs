//! Every rule that `--allow` and `--explain` can name: those of `--check` and those of `--lint`.

#[cfg(feature = "cli")]
use super::findings::Rule;
use super::lint;
use super::portability;
#[cfg(feature = "cli")]
use crate::profile::Policy;

/// Returns whether `--check` or `--lint` has a rule that is called `name`.
pub fn is_rule(name: &str) -> bool {
    let of_check = portability::all_detectors().iter().map(|detector| &detector.rule);
    of_check.chain(lint::RULES).any(|rule| rule.name == name)
}

/// Everything that `--list-rules` and `--explain` show about a rule.
#[cfg(feature = "cli")]
pub struct Description {
    pub rule: Rule,
    /// Whether the rule belongs to `--lint`, and not to `--check`.
    pub is_lint: bool,
    /// Whether the rule's findings are only notes, which do not fail a check.
    pub is_note: bool,
    /// The policies whose differences the rule reports.
    pub policies: Vec<Policy>,
    /// Whether `--fix` can mend some of the rule's findings.
    pub has_fix: bool,
    pub recipes: Vec<&'static portability::Recipe>,
}

/// Returns every rule: first those of `--check`, then those of `--lint`.
#[cfg(feature = "cli")]
pub fn all() -> impl Iterator<Item = Description> {
    let of_check = |detector: &portability::Detector| Description {
        rule: detector.rule,
        is_lint: false,
        is_note: detector.stance.is_note(),
        policies: detector.policies().collect(),
        has_fix: portability::has_mender(&detector.rule),
        recipes: portability::RECIPES.iter().filter(|recipe| recipe.rule == detector.rule.name).collect(),
    };
    let of_lint = |&rule: &Rule| Description {
        rule,
        is_lint: true,
        is_note: false,
        policies: Vec::new(),
        has_fix: false,
        recipes: Vec::new(),
    };
    portability::all_detectors().iter().map(of_check).chain(lint::RULES.into_iter().map(of_lint))
}

/// Returns the rule that is called `name`, or `None` if there is no such rule.
#[cfg(feature = "cli")]
pub fn named(name: &str) -> Option<Description> {
    all().find(|known| known.rule.name == name)
}
