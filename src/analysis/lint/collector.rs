//! The state that the rules of the lint share. It finds where a mistake was written, and records it.

use crate::analysis::callers::callers;
use crate::analysis::position::{Occurrence, PlaceId};
use crate::analysis::rule_text::RuleText;
use crate::analysis::trail::{Spot, Trail};
use crate::engine::{Charge, Outcome, View};
use crate::hash::HashMap;
use crate::text::contains;

/// Collects the mistakes that the rules of the lint report, with one entry for each rule and place.
#[derive(Default)]
pub struct Collector {
    /// Finds where the text that the run reads was written.
    pub trail: Trail,
    entries: Vec<Entry>,
    /// The index in `entries` for each rule name and place.
    indexes: HashMap<(&'static str, Spot), usize>,
    charge: Option<Charge>,
}

/// All that one rule has reported at one place. It becomes a finding when the run ends.
pub struct Entry {
    pub rule: &'static RuleText,
    pub message: String,
    /// The macro that the mistake is about, with which `RULE:NAME` can allow it.
    pub name: Vec<u8>,
    pub occurrence: Occurrence,
    /// How many times the run has met the mistake.
    pub count: u64,
}

impl Collector {
    /// Removes and returns the mistakes that have been reported.
    pub fn take_entries(&mut self) -> Vec<Entry> {
        std::mem::take(&mut self.entries)
    }

    /// Returns where the innermost call was written, or `None` if that is not certain or the user cannot
    /// edit the file.
    pub fn spot_of_call(&mut self, view: &View) -> Option<Spot> {
        let spot = self.trail.spot_of_call(view, view.history.links().len().checked_sub(1)?);
        spot.filter(|spot| is_editable(view, spot.file))
    }

    /// Reports a mistake in the innermost call. The mistake is about the macro `name`, and the finding
    /// points at `length` bytes from `spot`. `describe` builds the message, and is called only the first
    /// time.
    pub fn report(
        &mut self,
        view: &View,
        rule: &'static RuleText,
        (spot, length): (Spot, usize),
        name: &[u8],
        describe: impl FnOnce() -> String,
    ) -> Outcome {
        let index = *self.indexes.entry((rule.name, spot)).or_insert(self.entries.len());
        if index == self.entries.len() {
            let occurrence = self.occurrence(view, spot, length, 1)?;
            self.entries.push(Entry { rule, message: describe(), name: name.to_vec(), occurrence, count: 0 });
        }
        self.entries[index].count += 1;
        Ok(())
    }

    /// Describes `length` bytes at `spot`, with the call history except its `skip` innermost calls. Charges
    /// an estimate of the result's size to the budget.
    pub fn occurrence(&mut self, view: &View, spot: Spot, length: usize, skip: usize) -> Outcome<Occurrence> {
        let (position, callers) = (spot.position(view, length), callers(view, skip));
        let size = callers.iter().map(|caller| 128 + caller.name.len() + caller.file.len()).sum::<usize>();
        self.charge.get_or_insert_with(|| view.budget.account()).add(512 + length + size)?;
        let place = PlaceId::Written { file: spot.file, offset: spot.offset };
        Ok(Occurrence { location: position.location, place, position, callers })
    }
}

/// Returns whether the user can be expected to edit a file. A library that is installed on the system does
/// not count.
pub fn is_editable(view: &View, file: u32) -> bool {
    let name = view.sources.name(file);
    !(name.starts_with(b"/")
        && ["/usr/share/", "/local/share/", "/homebrew/"].iter().any(|part| contains(name, part.as_bytes())))
}
