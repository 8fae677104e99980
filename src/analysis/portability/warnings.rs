//! The warnings of the `portability-warnings` policy.

use std::hash::BuildHasher;

use foldhash::HashSet;

use super::inspection::{Inspector, Where, is_strict};
use crate::analysis::position::token_at;
use crate::engine::{Location, Needs, Outcome, Question, View, Warning, Watcher};
use crate::profile::Profile;
use crate::text::bytes;

pub struct Warnings<'w> {
    own: Profile,
    allowed: &'w [String],
    inspector: Inspector,
    /// Each rule with a location and the hash of a token there.
    given: HashSet<(&'static str, Location, u64)>,
}

impl<'w> Warnings<'w> {
    /// `None` if the profile gives none.
    pub fn new(own: Profile, allowed: &'w [String]) -> Option<Self> {
        let new = || Warnings {
            own,
            allowed,
            inspector: Inspector::new(own, &[], false),
            given: HashSet::default(),
        };
        is_strict(&own.policies).then(new)
    }
}

impl Watcher for Warnings<'_> {
    fn needs(&self) -> Needs {
        Needs { questions: true, ..Needs::default() }
    }

    fn asked(&mut self, view: &View, question: &Question, warnings: &mut Vec<Warning>) -> Outcome {
        self.inspector.inspect(view, question, &mut |hazard, _| {
            let (rule, location) = (hazard.rule.name, hazard.location());
            if !hazard.draws_warning(&self.own.policies) || self.allowed.iter().any(|name| name == rule) {
                return Ok(());
            }
            // One call in the file may run a loop, which would otherwise warn in every round.
            let token = if let Where::Now(site) = hazard.at {
                token_at(view, site).map(|(token, _)| token)
            } else {
                None
            };
            if self.given.insert((rule, location, self.given.hasher().hash_one(token))) {
                warnings.push(Warning {
                    location,
                    message: bytes!("Warning: ", (hazard.describe)(), " [", rule, "]"),
                });
            }
            Ok(())
        })
    }
}
