//! Puts into words where a sample of the output came from: the text that it was copied or computed from, and the
//! calls that output it.

use super::definitions::Definitions;
use super::sample::Sample;
use crate::analysis::chain::{Callers, Detail};
use crate::analysis::explain::listing::Listing;
use crate::analysis::place::{Owner, Place, Predefined};
use crate::engine::{Computation, Location, Source, Sources, Span};
use crate::hash::HashSet;
use crate::text::{counted, excerpt, printable};

/// Unless all is shown, the maximum number of groups in an answer, and of the user's texts in a group.
const MAX_SHOWN: usize = 4;
/// Unless all is shown, the maximum number of texts of libraries in a group.
const MAX_LIBRARY_TEXTS: usize = 2;
/// Two texts on one line are shown as one if at most this many bytes, such as quotes, lie between them.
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
            let (own, in_libraries): (Vec<_>, Vec<_>) =
                texts.iter().partition(|(span, _)| self.is_users(*span));
            self.add_texts(&own, self.limit(MAX_SHOWN), &mut listing);
            self.add_texts(&self.without_repeats(in_libraries), self.limit(MAX_LIBRARY_TEXTS), &mut listing);
            match callers {
                Some(callers) => listing.add_calls(callers),
                None => listing.add_line("in calls that did not fit the memory limit"),
            }
        }
        add_omission(groups.len().saturating_sub(self.limit(MAX_SHOWN)), "more part", &mut listing);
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

    /// Whether the user has written some text, or any of the text that it was computed from.
    fn is_users(&self, span: Span) -> bool {
        let is_users = |span: &Span| Owner::of(self.sources, span.start) != Owner::Library;
        is_users(&span)
            || matches!(&self.sources[span.start.source], Source::Computed(computed) if computed.inputs.iter().any(is_users))
    }

    /// Keeps only the first text from each macro of a library.
    fn without_repeats(&self, mut texts: Vec<(Span, Location)>) -> Vec<(Span, Location)> {
        let mut seen = HashSet::default();
        texts.retain(|&(span, _)| {
            let written = self.sources.where_written(span).start;
            seen.insert(if self.sources.file(written.source).is_some() {
                written
            } else {
                written.source.start()
            })
        });
        texts
    }

    fn add_texts(&self, texts: &[(Span, Location)], max: usize, listing: &mut Listing) {
        texts.iter().take(max).for_each(|&(span, location)| self.add_text(span, location, listing));
        add_omission(texts.len().saturating_sub(max), "more text", listing);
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

    /// Adds the call that computed a text, and those of its inputs that are not written in the call itself.
    fn add_computation(&self, Computation { name, written_at, inputs }: &Computation, listing: &mut Listing) {
        self.add_written(&format!("the result of `{}'", excerpt(name)), *written_at, listing);
        let call = Place::of(self.sources, *written_at);
        for &input in inputs {
            let places = Place::of(self.sources, input).zip(call.as_ref());
            let follows_name = places
                .is_some_and(|(input, call)| input.is_on_same_line_as(call) && input.start > call.start);
            if !follows_name
                || self.definitions.describe(input.start) != self.definitions.describe(written_at.start)
            {
                self.add_written("  using the text", input, listing);
            }
        }
        if inputs.len() == Computation::MAX_INPUTS {
            listing.add_line("  and perhaps more text, which was not recorded");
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
        let definition = self.definitions.describe(self.sources.where_written(span).start);
        let definition = definition.map(|words| format!(", {words}")).unwrap_or_default();
        Place::of(self.sources, span)
            .map(|place| format!("at {}{definition}", place.describe()))
            .unwrap_or_default()
    }
}

/// Adds a line which says that `count` things called `noun` are left out, unless there are none.
fn add_omission(count: usize, noun: &str, listing: &mut Listing) {
    if count > 0 {
        listing.add_line(&format!("... and {}; --show-all lists everything", counted(count, noun)));
    }
}
