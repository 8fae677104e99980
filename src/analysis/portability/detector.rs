//! A detector: a rule, together with the code that looks for its hazards. Each has one file in `rules/`.

use super::hazard::Stance;
use super::inspection::Inspection;
use crate::analysis::findings::Rule;
use crate::engine::{Outcome, Topic};
use crate::profile::Policy;

/// A portability rule, the questions that it wants, and the code that inspects them.
#[derive(Clone, Copy)]
pub struct Detector {
    pub rule: Rule,
    /// The stance of the rule's hazards, unless `inspect` sets another.
    pub stance: Stance,
    /// The rule's main policy. A hazard names it, unless the question asked another policy or `inspect` sets
    /// one. A rule that has no policy of its own has `Policy::PortabilityWarnings` here.
    pub policy: Policy,
    /// The kinds of question that `inspect` is called for.
    pub interests: &'static [Interest],
    /// Looks at one question, and reports a hazard if it sees one.
    pub inspect: fn(&mut Inspection) -> Outcome,
}

/// A kind of question that a rule wants to inspect.
#[derive(Clone, Copy, PartialEq)]
pub enum Interest {
    /// Each time that this policy is asked.
    Policy(Policy),
    /// Each call of the builtin that has this original name, even if it is called by another name.
    Builtin(&'static str),
    /// Each question with this topic.
    Topic(Topic),
}

impl Detector {
    /// Returns the policies whose differences the rule reports, with its main policy first.
    pub fn policies(&self) -> impl Iterator<Item = Policy> {
        let has_main = self.policy != Policy::PortabilityWarnings || self.stance == Stance::Open;
        let is_other_interest =
            |policy: &Policy| *policy != self.policy && self.interests.contains(&Interest::Policy(*policy));
        has_main
            .then_some(self.policy)
            .into_iter()
            .chain(Policy::ALL.iter().copied().filter(is_other_interest))
    }
}
