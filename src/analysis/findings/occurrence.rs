//! Works out where in the user's files a finding belongs.

use crate::analysis::chain::{Chain, Chains};
use crate::analysis::place::{Owner, Place};
use crate::engine::{Anchor, Location, Origin, Outcome, Site, Source, Span, View};

/// Identifies a place in the input, so that all visits to it count as one finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PlaceId {
    /// A byte of a file.
    Written(Origin),
    /// A byte of a macro that a frozen file or an option defines.
    Predefined(Origin),
    /// Anywhere on this line.
    Line(Location),
}

impl PlaceId {
    pub fn of(view: &View, site: Site) -> PlaceId {
        let origin = written_span(view, site).start;
        match view.sources[origin.source] {
            Source::File(_) => PlaceId::Written(origin),
            Source::Frozen { .. } | Source::Option { .. } => PlaceId::Predefined(origin),
            _ => PlaceId::Line(site.location),
        }
    }
}

/// One visit of a run to a place in the input.
#[derive(Clone, Copy)]
pub struct Visit {
    pub id: PlaceId,
    /// The location that m4's own messages give.
    pub location: Location,
    /// Where the cause was written.
    pub written: Span,
    /// The text that a report points at. For a cause in a frozen file or an option, this is the name of the
    /// nearest call that the user wrote.
    shown: Span,
}

impl Visit {
    pub fn new(view: &View, site: Site) -> Visit {
        let (id, written) = (PlaceId::of(view, site), written_span(view, site));
        let shown = if let PlaceId::Predefined(_) = id { nearest_call_in_file(view) } else { written };
        Visit { id, location: site.location, written, shown }
    }

    /// Returns the place that a report points at.
    pub fn place(&self, view: &View) -> Place {
        Place::of_or_line(view.sources, self.shown, self.location)
    }

    /// Returns an origin in the line that a report points at, if the text of that line was kept.
    pub(super) fn origin_in_line(&self, view: &View) -> Option<Origin> {
        let is_in_file = view.sources.file(self.shown.start.source).is_some();
        if is_in_file { Some(self.shown.start) } else { view.sources.start_of_line(self.location) }
    }
}

/// A visit, with the calls that led to it.
#[derive(Clone)]
pub struct Occurrence {
    pub visit: Visit,
    pub(super) chain: Chain,
}

impl Occurrence {
    /// Returns the occurrence of a span of a file, which need not have run. If it has, the calls are those of `run`.
    pub fn in_source(span: Span, run: Option<Occurrence>) -> Occurrence {
        let visit = Visit {
            id: PlaceId::Written(span.start),
            location: Location::NOWHERE,
            written: span,
            shown: span,
        };
        Occurrence { visit, chain: run.map(|run| run.chain).unwrap_or_default() }
    }

    pub fn new(view: &View, site: Site, chains: &mut Chains) -> Outcome<Occurrence> {
        // The chain leaves out the call that is itself the cause, or has the cause in its arguments.
        let skip = usize::from(matches!(site.anchor, Anchor::Call | Anchor::Argument(_)));
        Ok(Occurrence { visit: Visit::new(view, site), chain: chains.take(view, skip)? })
    }
}

/// When a rule saw what it reports.
#[derive(Clone, Copy)]
pub enum At<'a> {
    /// In the text that is being read now.
    Now(Site),
    Earlier(&'a Occurrence),
}

impl At<'_> {
    /// Returns the location that m4's own messages would give.
    pub fn location(self) -> Location {
        match self {
            At::Now(site) => site.location,
            At::Earlier(occurrence) => occurrence.visit.location,
        }
    }

    pub fn id(self, view: &View) -> PlaceId {
        match self {
            At::Now(site) => PlaceId::of(view, site),
            At::Earlier(occurrence) => occurrence.visit.id,
        }
    }

    pub fn visit(self, view: &View) -> Visit {
        match self {
            At::Now(site) => Visit::new(view, site),
            At::Earlier(occurrence) => occurrence.visit,
        }
    }
}

fn written_span(view: &View, site: Site) -> Span {
    view.sources.where_written(match site.anchor {
        Anchor::Line => Span::UNKNOWN,
        Anchor::Call => view.history.links().last().map_or(Span::UNKNOWN, |link| link.name),
        Anchor::Text(span) | Anchor::Argument(span) => span,
    })
}

/// Returns the name of the innermost call that is written in one of the user's files, or else in any file.
fn nearest_call_in_file(view: &View) -> Span {
    let names = view.history.links().iter().rev().map(|link| view.sources.where_written(link.name));
    let mut in_files = names.filter(|name| view.sources.file(name.start.source).is_some());
    let in_users_file = in_files.clone().find(|name| Owner::of(view.sources, name.start) == Owner::UserFile);
    in_users_file.or_else(|| in_files.next()).unwrap_or(Span::UNKNOWN)
}
