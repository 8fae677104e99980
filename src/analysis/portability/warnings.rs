//! The warnings of the `portability-warnings` policy.

use std::hash::BuildHasher;

use crate::hash::HashSet;

use super::inspection::{Inspector, Where, is_strict};
use crate::analysis::allowances::{Allowances, macro_names};
use crate::analysis::position::token_at;
use crate::engine::{Location, Needs, Outcome, Question, View, Warning, Watcher};
use crate::profile::Profile;
use crate::text::bytes;

pub struct Warnings<'w> {
    own: Profile,
    allowances: Allowances<'w>,
    inspector: Inspector,
    /// Each rule with a location and the hash of a token there.
    given: HashSet<(&'static str, Location, u64)>,
}

impl<'w> Warnings<'w> {
    /// `None` if the profile gives none.
    pub fn new(own: Profile, allowed: &'w [String]) -> Option<Self> {
        let new = || Warnings {
            own,
            allowances: Allowances::new(allowed),
            inspector: Inspector::new(own, &[], false),
            given: HashSet::default(),
        };
        is_strict(&own.policies).then(new)
    }
}

impl Watcher for Warnings<'_> {
    fn needs(&self) -> Needs {
        Needs { questions: true, source_text: true, ..Needs::default() }
    }

    fn asked(&mut self, view: &View, question: &Question, warnings: &mut Vec<Warning>) -> Outcome {
        self.inspector.inspect(view, question, &mut |hazard, finder| {
            let (rule, location) = (hazard.rule.name, hazard.location());
            let names = || macro_names(view, &hazard.about);
            if !hazard.draws_warning(&self.own.policies) || self.allowances.by_option(rule, &names) {
                return Ok(());
            }
            // One call in the file may run a loop, which would otherwise warn in every round.
            let token = if let Where::Now(site) = hazard.at {
                token_at(view, site).map(|(token, _)| token)
            } else {
                None
            };
            if self.given.insert((rule, location, self.given.hasher().hash_one(token)))
                && let written = hazard.occurrence(view, finder).position.location
                && !self.allowances.by_comment(view.sources, written, rule, &names())
            {
                warnings.push(Warning {
                    location,
                    message: bytes!("Warning: ", (hazard.describe)(), " [", rule, "]"),
                });
            }
            Ok(())
        })
    }
}
