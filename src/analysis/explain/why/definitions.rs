//! Remembers which text of the files has been the definition of which macro.

use std::collections::hash_map::Entry;

use crate::engine::{Charge, Origin, Outcome, Passage, Source, Span, View, size_in_table};
use crate::hash::HashMap;
use crate::text::excerpt;

#[derive(Default)]
pub struct Definitions {
    /// The macro that each span has been part of, or `None` if it has been part of several.
    macros: HashMap<Span, Option<Macro>>,
    charge: Option<Charge>,
}

struct Macro {
    name: Box<[u8]>,
    /// Where the name was written.
    written_at: Origin,
}

impl Definitions {
    /// Records a definition. Only text that is written after the macro's name, in the same file, counts as its
    /// definition. Other text was copied from another macro, or stored by a library for its own use.
    pub fn record(&mut self, view: &View, name: &Passage, text: &Passage) -> Outcome {
        let written_at = name.first_span().start;
        if view.sources.file(written_at.source).is_none() {
            return Ok(());
        }
        // A computed value stands for the call that computed it, and for that call's inputs.
        let inputs = |span: Span| match &view.sources[span.start.source] {
            Source::Computed(computation) => &computation.inputs[..],
            _ => &[],
        };
        let spans = text.spans().flat_map(|span| {
            [view.sources.where_written(span)].into_iter().chain(inputs(span).iter().copied())
        });
        for span in spans.filter(|span| span.start.source == written_at.source && span.start > written_at) {
            match self.macros.entry(span) {
                Entry::Occupied(entry) => drop(entry.into_mut().take_if(|known| *known.name != *name.text())),
                Entry::Vacant(entry) => {
                    let size = size_in_table::<(Span, Macro)>() + name.range.len() + 16;
                    self.charge.get_or_insert_with(|| view.budget.account()).add(size)?;
                    entry.insert(Some(Macro { name: name.text().into(), written_at }));
                }
            }
        }
        Ok(())
    }

    /// Returns words that name the macro whose definition holds the byte at `origin`, if that is certain.
    pub fn describe(&self, origin: Origin) -> Option<String> {
        let Macro { name, written_at } = self.innermost_around(origin)?.1?;
        // A macro may define another as its argument. The text then lies outside the definition that has the name.
        let is_argument =
            self.innermost_around(*written_at).is_some_and(|(outer, _)| !outer.contains(origin));
        Some(format!(
            "{} `{}'",
            if is_argument { "the value of" } else { "in the definition of" },
            excerpt(name)
        ))
    }

    fn innermost_around(&self, origin: Origin) -> Option<(Span, Option<&Macro>)> {
        let holding = self.macros.iter().filter(|(span, _)| span.contains(origin));
        holding.min_by_key(|(span, _)| (span.length, span.start)).map(|(span, known)| (*span, known.as_ref()))
    }
}
