//! Finds out whether the option `-g` cures a finding that affects a BSD m4.
//!
//! The option cures a finding only if no rule at all objects to its place. With `-g`, BSD m4 has `format`, so the
//! rule `gnu-builtin` is content, but another rule may find a conversion in the same call that this `format` lacks.

use std::collections::hash_map::Entry;

use super::hazard::{Hazard, Verdict};
use crate::analysis::findings::PlaceId;
use crate::engine::{Charge, Outcome, View, size_in_table};
use crate::hash::HashMap;
use crate::profile::Profile;

/// Tracks the places that would still be reported if the BSD targets of a check ran with `-g`.
pub struct GForms {
    /// The name of each target that has a `-g` form, and that form.
    forms: Vec<(&'static str, Profile)>,
    /// The places at which a hazard affects the `-g` form, each with the name of the target.
    affected: HashMap<(PlaceId, &'static str), Charge>,
    /// The names of the targets whose `-g` form no hazard of the run has affected.
    unaffected: Vec<&'static str>,
}

impl GForms {
    pub fn new(targets: &[Profile]) -> GForms {
        let forms: Vec<_> =
            targets.iter().filter_map(|target| Some((target.name, target.g_form()?))).collect();
        GForms {
            unaffected: forms.iter().map(|&(name, _)| name).collect(),
            forms,
            affected: HashMap::default(),
        }
    }

    /// Returns the `-g` forms, which the rules must consider as they do the targets.
    pub fn profiles(&self) -> impl Iterator<Item = Profile> {
        self.forms.iter().map(|&(_, form)| form)
    }

    /// Records which of the forms a hazard affects, in a run under `own`.
    pub fn record(&mut self, view: &View, hazard: &Hazard, own: &Profile, warnings_matter: bool) -> Outcome {
        for (target, form) in self.forms.iter().filter(|_| !hazard.stance.is_note()) {
            if hazard.verdict(&own.policies, &form.policies, warnings_matter) == Verdict::Same {
                continue;
            }
            self.unaffected.retain(|name| name != target);
            if let Entry::Vacant(entry) = self.affected.entry((hazard.at.id(view), *target)) {
                entry.insert(view.budget.charge(size_in_table::<((PlaceId, &str), Charge)>())?);
            }
        }
        Ok(())
    }

    /// Like [`Self::record`], for code that did not run. Such a hazard counts for its place, and not for the whole run.
    pub fn record_idle(
        &mut self,
        view: &View,
        hazard: &Hazard,
        own: &Profile,
        warnings_matter: bool,
    ) -> Outcome {
        let unaffected = self.unaffected.clone();
        let outcome = self.record(view, hazard, own, warnings_matter);
        self.unaffected = unaffected;
        outcome
    }

    /// Returns the names of the targets that have a `-g` form for which the run has no warning.
    pub fn passing_everywhere(&self) -> Vec<&'static str> {
        self.unaffected.clone()
    }

    /// Returns whether the named target has a `-g` form that no hazard at `place` affects.
    pub fn passes(&self, target: &'static str, place: PlaceId) -> bool {
        self.forms.iter().any(|(name, _)| *name == target) && !self.affected.contains_key(&(place, target))
    }
}
