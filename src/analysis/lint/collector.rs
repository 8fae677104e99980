//! What the rules of the lint share: finding where a mistake was written, and recording it.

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

pub struct Entry {
    pub rule: &'static RuleText,
    pub message: String,
    /// The macro that it is about.
    pub name: Vec<u8>,
    pub occurrence: Occurrence,
    pub count: u64,
}

impl Collector {
    /// Removes and returns the mistakes that have been reported.
    pub fn take_entries(&mut self) -> Vec<Entry> {
        std::mem::take(&mut self.entries)
    }

    /// Where the innermost call was written, if the user can edit that.
    pub fn spot_of_call(&mut self, view: &View) -> Option<Spot> {
        let spot = self.trail.spot_of_call(view, view.history.links().len().checked_sub(1)?);
        spot.filter(|spot| is_editable(view, spot.file))
    }

    /// Reports a mistake in the innermost call, which is about `name` and `length` bytes at `spot`.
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

    /// With the calls in the history, but for the `skip` innermost.
    pub fn occurrence(&mut self, view: &View, spot: Spot, length: usize, skip: usize) -> Outcome<Occurrence> {
        let (position, callers) = (spot.position(view, length), callers(view, skip));
        let size = callers.iter().map(|caller| 128 + caller.name.len() + caller.file.len()).sum::<usize>();
        self.charge.get_or_insert_with(|| view.budget.account()).add(512 + length + size)?;
        let place = PlaceId::Written { file: spot.file, offset: spot.offset };
        Ok(Occurrence { location: position.location, place, position, callers })
    }
}

/// A library that is installed on the system is not the user's to mend.
pub fn is_editable(view: &View, file: u32) -> bool {
    let name = view.sources.name(file);
    !(name.starts_with(b"/")
        && ["/usr/share/", "/local/share/", "/homebrew/"].iter().any(|part| contains(name, part.as_bytes())))
}
