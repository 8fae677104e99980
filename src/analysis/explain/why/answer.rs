//! Puts into words where a sample of the output came from: the text that it was copied or computed from, and the
//! calls that output it.

use super::definitions::Definitions;
use super::sample::Sample;
use crate::analysis::chain::{Callers, Detail};
use crate::analysis::explain::listing::Listing;
use crate::analysis::place::{Owner, Place, Predefined};
use crate::engine::{Computation, Location, Source, Sources, Span};
use crate::text::{excerpt, printable};

/// Unless all is shown, the maximum number of groups in an answer, and of the user's texts in a group.
const MAX_SHOWN: usize = 4;
/// Unless all is shown, the maximum number of texts of libraries in a group.
const MAX_LIBRARY_TEXTS: usize = 2;
/// Text that has only this many bytes of its line missing, such as quotes, is shown as one place.
const MAX_GAP: usize = 4;

pub struct Explainer<'e> {
    pub sources: &'e Sources,
    pub definitions: &'e Definitions,
    pub detail: Detail,
}

/// Consecutive parts of a sample, which the same calls have output.
struct Group {
    texts: Vec<(Span, Location)>,
    /// `None` if the calls were not kept.
    callers: Option<Callers>,
}

impl Explainer<'_> {
    pub fn explain(&self, sample: &Sample) -> String {
        let (groups, mut listing) = (self.groups(sample), Listing::new(self.sources));
        for Group { texts, callers } in groups.iter().take(self.limit(MAX_SHOWN)) {
            let (in_libraries, own): (Vec<_>, Vec<_>) =
                texts.iter().partition(|(span, _)| Owner::of(self.sources, span.start) == Owner::Library);
            own.iter()
                .take(self.limit(MAX_SHOWN))
                .for_each(|&(span, at)| self.add_text(span, at, &mut listing));
            if own.len() > self.limit(MAX_SHOWN) {
                listing.add_line(&format!("... and text from {} more places", own.len() - MAX_SHOWN));
            }
            self.add_library_texts(&in_libraries, &mut listing);
            match callers {
                Some(callers) => listing.add_calls(callers),
                None => listing.add_line("in calls that did not fit the memory limit"),
            }
        }
        if groups.len() > self.limit(MAX_SHOWN) {
            listing
                .add_line(&format!("... and {} more parts; --show-all lists them", groups.len() - MAX_SHOWN));
        }
        listing.text
    }

    fn limit(&self, usual: usize) -> usize {
        if self.detail == Detail::All { usize::MAX } else { usual }
    }

    /// Cuts a sample into groups. White space is left out, unless the sample has nothing else.
    fn groups(&self, sample: &Sample) -> Vec<Group> {
        let (mut groups, is_blank) = (Vec::<Group>::new(), |text: &[u8]| text.trim_ascii().is_empty());
        for (text, provenance) in
            sample.all_parts().filter(|(text, _)| !is_blank(text) || is_blank(sample.text()))
        {
            let callers = provenance.chain.map(|chain| chain.callers(self.sources, self.detail));
            let numbers = |callers: &Option<Callers>| {
                callers
                    .as_ref()
                    .map(|callers| callers.shown.iter().map(|caller| caller.number).collect::<Vec<_>>())
            };
            let indent = if is_blank(text) { 0 } else { text.len() - text.trim_ascii_start().len() };
            let span = provenance.origin.after(indent).span(text.trim_ascii().len().max(1));
            match groups.last_mut() {
                Some(group) if numbers(&group.callers) == numbers(&callers) => {
                    self.add_to(group, span, provenance.location)
                }
                _ => groups.push(Group { texts: vec![(span, provenance.location)], callers }),
            }
        }
        groups
    }

    /// Adds a text to a group, or joins it with the text before it if the two would be shown alike.
    fn add_to(&self, group: &mut Group, span: Span, location: Location) {
        let is_in_file = self.sources.file(span.start.source).is_some();
        match group.texts.last_mut().filter(|(last, _)| last.start.source == span.start.source) {
            Some(_) if !is_in_file => {}
            Some((last, _))
                if let Some(gap) = span.start.offset.checked_sub(last.end().offset)
                    && gap as usize <= MAX_GAP
                    && !self
                        .sources
                        .text_from(last.start)
                        .iter()
                        .take(last.length + gap as usize)
                        .any(|&byte| byte == b'\n') =>
            {
                last.length += gap as usize + span.length
            }
            _ => group.texts.push((span, location)),
        }
    }

    /// Adds one line for each of the first few library macros or lines that text came from.
    fn add_library_texts(&self, texts: &[(Span, Location)], listing: &mut Listing) {
        let mut described = Vec::new();
        for &(span, location) in texts {
            let macro_or_place = self.where_written(span);
            if described.len() < self.limit(MAX_LIBRARY_TEXTS) && !described.contains(&macro_or_place) {
                self.add_text(span, location, listing);
                described.push(macro_or_place);
            }
        }
    }

    /// Adds the lines that say where one text came from. The run was at `location` when it wrote the text.
    fn add_text(&self, span: Span, location: Location, listing: &mut Listing) {
        match &self.sources[span.start.source] {
            Source::Computed(computation) => self.add_computation(computation, listing),
            Source::SyncLines => listing.add_line("a sync line that -s adds"),
            Source::Frozen { file, name: None } => listing
                .add_line(&format!("a diversion in the frozen file {}", printable(self.sources.name(*file)))),
            Source::Unknown => {
                let line = Place::of_line(self.sources, location).file_and_line();
                listing
                    .add_line(&format!("text whose origin did not fit the memory limit, expanded at {line}"));
            }
            _ => self.add_written("text", span, listing),
        }
    }

    /// Adds the call that computed a text, and those of its inputs that are written elsewhere.
    fn add_computation(&self, Computation { name, site, inputs }: &Computation, listing: &mut Listing) {
        self.add_written(&format!("the result of `{}'", excerpt(name)), *site, listing);
        let call = Place::of(self.sources, *site);
        for &input in inputs {
            let is_beside_call = Place::of(self.sources, input)
                .zip(call.as_ref())
                .is_some_and(|(input, call)| input.is_on_same_line_as(call));
            if !is_beside_call || self.definitions.around(input.start) != self.definitions.around(site.start)
            {
                self.add_written("  using the text", input, listing);
            }
        }
    }

    /// Adds a line that says where `what` was written, and the source there.
    fn add_written(&self, what: &str, span: Span, listing: &mut Listing) {
        listing.add_line(format!("{what} {}", self.where_written(span)).trim_end());
        if let Some(place) = Place::of(self.sources, span) {
            listing.add_source(&place);
        }
    }

    /// Returns words such as "at FILE:LINE:COLUMN, in the definition of `NAME'". They are empty for unknown text.
    fn where_written(&self, span: Span) -> String {
        if let Some(predefined) = Predefined::of(self.sources, span) {
            return format!("in {}", predefined.describe('\''));
        }
        let definition = self.definitions.around(self.sources.where_written(span).start);
        let definition =
            definition.map(|name| format!(", in the definition of `{}'", excerpt(name))).unwrap_or_default();
        Place::of(self.sources, span)
            .map(|place| format!("at {}{definition}", place.describe()))
            .unwrap_or_default()
    }
}
