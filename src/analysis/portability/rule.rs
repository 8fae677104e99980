//! What a rule is. Each is one file in `rules/`, with its text and its code.

use std::sync::LazyLock;

use super::inspection::Inspection;
use super::rules::WRITTEN;
use crate::engine::{Outcome, Topic};
use crate::profile::Policy;

#[derive(Clone, Copy)]
pub struct Rule {
    /// It is public: never change or drop one.
    pub name: &'static str,
    pub title: &'static str,
    /// Why it matters.
    pub reason: &'static str,
    /// What to write instead.
    pub remedy: &'static str,
    /// An input that draws this rule, and one that does not. A test runs both. A first line that
    /// starts with `$ m4` has the options.
    pub bad: &'static str,
    pub good: &'static str,
    pub stance: Stance,
    /// The policy that decides the result, unless the question is about another.
    pub policy: Policy,
    /// The questions that `inspect` gets.
    pub interests: &'static [Interest],
    pub inspect: fn(&mut Inspection) -> Outcome,
}

/// Where a rule stands with POSIX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stance {
    /// The standard leaves the result open, so it is a hazard even where our profiles agree.
    Open,
    /// Real dialects disagree, so a portable file cannot count on the result.
    Disputed,
    /// A difference to find when checking, but nothing that a POSIX run should warn about.
    Settled,
    /// The input asks about the dialect on purpose.
    Note,
    /// Some real program crashes here, or runs out of room. No profile copies that.
    Breaks,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Interest {
    /// Each time that this policy is asked.
    Policy(Policy),
    /// Each call of the builtin that first had this name.
    Builtin(&'static str),
    Topic(Topic),
}

static ALL: LazyLock<Vec<Rule>> = LazyLock::new(|| with_stand_ins(WRITTEN));

/// Adds a plain rule for each policy that none is written for, so that no difference goes unreported.
fn with_stand_ins(written: &[Rule]) -> Vec<Rule> {
    let has_rule = |policy| written.iter().flat_map(Rule::policies).any(|known| known == policy);
    let stand_in = |&policy: &Policy| Rule {
        name: policy.name(),
        title: policy.about(),
        reason: "Dialects differ on this.",
        remedy: "Write the input so that it does not depend on this.",
        bad: "",
        good: "",
        stance: Stance::Settled,
        policy,
        interests: vec![Interest::Policy(policy)].leak(),
        inspect: |it| it.report(|| "dialects treat this differently".to_owned()),
    };
    written
        .iter()
        .copied()
        .chain(Policy::ALL.iter().filter(|&&policy| !has_rule(policy)).map(stand_in))
        .collect()
}

impl Rule {
    pub fn all() -> &'static [Rule] {
        &ALL
    }

    /// The policies that it tells of.
    pub fn policies(&self) -> impl Iterator<Item = Policy> {
        let asked =
            |policy: &Policy| *policy != self.policy && self.interests.contains(&Interest::Policy(*policy));
        let has_own = self.policy != Policy::PortabilityWarnings || self.stance == Stance::Open;
        has_own.then_some(self.policy).into_iter().chain(Policy::ALL.iter().copied().filter(asked))
    }

    /// A note is reported, but does not fail a check.
    pub fn is_note(&self) -> bool {
        self.stance == Stance::Note
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_policy_without_a_rule_gets_one() {
        let others: Vec<_> =
            WRITTEN.iter().copied().filter(|rule| rule.policy != Policy::EmptyIndex).collect();
        let rules = with_stand_ins(&others);
        let [added] = &rules[others.len()..] else { panic!("one rule is added") };
        assert!(added.name == "empty-index" && added.interests == [Interest::Policy(Policy::EmptyIndex)]);
    }
}
