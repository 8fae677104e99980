//! Remembers which text of the files has been the definition of which macro.

use std::collections::hash_map::Entry;

use crate::engine::{Charge, Origin, Outcome, Passage, Span, View};
use crate::hash::HashMap;

#[derive(Default)]
pub struct Definitions {
    /// The macro that each span has been part of, or `None` if it has been part of several.
    names: HashMap<Span, Option<Box<[u8]>>>,
    charge: Option<Charge>,
}

impl Definitions {
    /// Records a definition. Only text that is written after the macro's name, in the same file, counts as its
    /// definition. Other text was copied from another macro, or stored by a library for its own use.
    pub fn record(&mut self, view: &View, name: &Passage, text: &Passage) -> Outcome {
        let written_at = name.first_span().start;
        if view.sources.file(written_at.source).is_none() {
            return Ok(());
        }
        for span in
            text.spans().filter(|span| span.start.source == written_at.source && span.start > written_at)
        {
            match self.names.entry(span) {
                Entry::Occupied(entry) => drop(entry.into_mut().take_if(|known| **known != *name.text())),
                Entry::Vacant(entry) => {
                    // The table may have as much spare capacity as it uses.
                    let size = 2 * size_of::<(Span, Box<[u8]>)>() + name.range.len() + 16;
                    self.charge.get_or_insert_with(|| view.budget.account()).add(size)?;
                    entry.insert(Some(name.text().into()));
                }
            }
        }
        Ok(())
    }

    /// Returns the name of the innermost definition that holds the byte at `origin`, if that is certain.
    pub fn around(&self, origin: Origin) -> Option<&[u8]> {
        let holding = self.names.iter().filter(|(span, _)| span.contains(origin));
        holding.min_by_key(|(span, _)| (span.length, span.start))?.1.as_deref()
    }
}
