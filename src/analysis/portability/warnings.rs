//! Warns of hazards during a run, if the `portability-warnings` policy is on, as it is under `posix`.

use std::hash::BuildHasher;

use super::hazard::{Where, warns_of_hazards};
use super::inspector::Inspector;
use crate::analysis::allowances::{Allowances, macro_names};
use crate::analysis::position::token_at;
use crate::engine::{Location, Needs, Outcome, Question, View, Warning, Watcher};
use crate::hash::HashSet;
use crate::profile::Profile;
use crate::text::bytes;

/// The watcher that turns hazards into warnings.
pub struct Warnings<'w> {
    /// The running profile.
    own: Profile,
    allowances: Allowances<'w>,
    inspector: Inspector,
    /// The rule name, the location and the hash of the token of each hazard that has been handled, so that
    /// none is reported twice.
    reported: HashSet<(&'static str, Location, u64)>,
}

impl<'w> Warnings<'w> {
    /// Returns a watcher for a run under `own`, or `None` if that profile gives no portability warnings.
    /// `allowed` holds the values of `--allow`.
    pub fn new(own: Profile, allowed: &'w [String]) -> Option<Self> {
        let new = || Warnings {
            own,
            allowances: Allowances::new(allowed),
            inspector: Inspector::new(own, &[], false),
            reported: HashSet::default(),
        };
        warns_of_hazards(&own.policies).then(new)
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
            if !hazard.causes_warning(&self.own.policies)
                || self.allowances.is_allowed_by_option(rule, &names)
            {
                return Ok(());
            }
            // One call in the file may run a loop, which would otherwise warn in every round.
            let token = if let Where::Now(site) = hazard.at {
                token_at(view, site).map(|(token, _)| token)
            } else {
                None
            };
            if self.reported.insert((rule, location, self.reported.hasher().hash_one(token)))
                && let written = hazard.occurrence(view, finder).position.location
                && !self.allowances.is_allowed_by_comment(view.sources, written, rule, &names())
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
