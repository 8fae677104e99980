//! Warns of hazards during a run, if the `portability-warnings` policy is on, as it is under `posix`.

use super::hazard::{Stance, warns_of_hazards};
use super::inspector::Inspector;
use crate::analysis::findings::{Allowances, PlaceId, Visit, macro_names};
use crate::analysis::place::Predefined;
use crate::engine::{
    Charge, Location, Needs, Outcome, Question, Site, View, Warning, Watcher, size_in_table,
};
use crate::hash::HashSet;
use crate::profile::Profile;
use crate::text::bytes;

/// The watcher that turns hazards into warnings.
pub struct Warnings<'w> {
    /// The running profile.
    own: Profile,
    allowances: Allowances<'w>,
    inspector: Inspector,
    /// The rule name, the location and the place of each hazard that has been handled. One call in the file may run
    /// a loop, which would otherwise warn in every round.
    reported: HashSet<(&'static str, Location, PlaceId)>,
    charge: Option<Charge>,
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
            charge: None,
        };
        warns_of_hazards(&own.policies).then(new)
    }
}

impl Watcher for Warnings<'_> {
    fn needs(&self) -> Needs {
        Needs { questions: true, origins: true, ..Needs::default() }
    }

    fn asked(&mut self, view: &View, question: &Question, warnings: &mut Vec<Warning>) -> Outcome {
        self.inspector.inspect(view, question, &mut |hazard| {
            let (rule, location) = (hazard.rule.name, hazard.at.location());
            let names = || macro_names(view, &hazard.about);
            if !hazard.causes_warning(&self.own.policies)
                || self.allowances.is_allowed_by_option(rule, &names)
                || !self.reported.insert((rule, location, hazard.at.id(view)))
            {
                return Ok(());
            }
            let entry_size = size_in_table::<(&str, Location, PlaceId)>();
            self.charge.get_or_insert_with(|| view.budget.account()).add(entry_size)?;
            let visit = hazard.at.visit(view);
            if !self.allowances.is_allowed_by_comment(view, &visit, rule, &names) {
                let is_defined = hazard.stance == Stance::Defined;
                let remark = if is_defined { "; POSIX defines this, but real programs differ" } else { "" };
                let (what, place) = ((hazard.describe)(), where_written(view, &visit));
                let message = bytes!("Warning: ", what, place, remark, " [", rule, "]");
                warnings.push(Warning { site: Site::at(location), message });
            }
            Ok(())
        })
    }
}

/// Returns words to add to a warning if its cause is not written on the line that the warning names.
fn where_written(view: &View, visit: &Visit) -> String {
    if let Some(predefined) = Predefined::of(view.sources, visit.written) {
        return format!(" (in {})", predefined.describe('`'));
    }
    let place = visit.place(view);
    let is_elsewhere = (place.file_number, place.start.line) != (visit.location.file, visit.location.line);
    if is_elsewhere || place.original.is_some() {
        format!(", at {}", place.describe())
    } else {
        String::new()
    }
}
