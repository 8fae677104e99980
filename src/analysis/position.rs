//! Finds where a token was written.
//!
//! An expansion has only the location of its outermost call. So the token is searched for in the
//! definitions of the macros in the call history, and then in the text of the outermost call. If it occurs
//! several times, the input that followed it shows which occurrence was read.

use std::hash::BuildHasher;

use crate::hash::HashMap;

use super::callers::{Caller, callers};
use crate::engine::{Anchor, BLOCK, Link, Location, Site, Sources, Span, View};
use crate::text::continues_word;

/// A range of bytes within one line of source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub location: Location,
    /// The offset of the range in its line, in bytes from 0.
    pub column: usize,
    /// The length of the range in bytes. It is 0 if only the line is known.
    pub length: usize,
}

/// Identifies a place in the input, so that repeated visits to it are counted as one finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PlaceId {
    /// A known byte offset in a file.
    Written { file: u32, offset: usize },
    /// Somewhere in a macro whose source is unknown, because it came from a frozen file or was computed.
    /// The number is the hash of the macro's name.
    Macro(u64),
    /// Somewhere on this line.
    Line(Location),
    /// An option on the command line. The number serves only to distinguish one option from another.
    Option(usize),
}

/// One visit of a run to a place in the input.
#[derive(Clone, Debug)]
pub struct Occurrence {
    /// The location that m4's own messages give.
    pub location: Location,
    pub place: PlaceId,
    /// The source text that a report points at.
    pub position: Position,
    /// The calls that led to the place, innermost first.
    pub callers: Vec<Caller>,
}

/// Searches the sources for tokens. It caches the offsets at which each token occurs in a span of lines, by
/// the span and the hash of the token.
#[derive(Default)]
pub struct Finder(HashMap<(Span, u64), Box<[u32]>>);

impl Finder {
    /// Returns the most precise id that can be found for the place where a site was written.
    pub fn identify(&mut self, view: &View, site: Site) -> PlaceId {
        const MAX_DEFINITIONS_SEARCHED: usize = 12;
        let Some((token, after)) = token_at(view, site) else { return PlaceId::Line(site.location) };
        let mut expansions = expansions_around(view, site);
        let is_in_file = expansions.clone().next().is_none()
            && matches!(site.anchor, Anchor::Call)
            && !view.reader.files().is_empty();
        let call = view.reader.span_from(site.location);
        let call = if is_in_file { Span { last: call.first, ..call } } else { call };
        let definitions =
            expansions.clone().map(|link| link.origin).filter(|&origin| origin != Span::NOWHERE);
        let written = self.best_match(
            view.sources,
            definitions.take(MAX_DEFINITIONS_SEARCHED).chain([call]),
            token,
            after,
        );
        let in_macro =
            |link: &Link| PlaceId::Macro(self.0.hasher().hash_one(view.macros[link.symbol].name()));
        written
            .or_else(|| expansions.find(|link| link.is_text).map(in_macro))
            .unwrap_or(PlaceId::Line(site.location))
    }

    /// Returns where a site was written, with the calls that led there.
    pub fn occurrence(&mut self, view: &View, site: Site) -> Occurrence {
        let (place, callers) =
            (self.identify(view, site), callers(view, usize::from(matches!(site.anchor, Anchor::Call))));
        Occurrence { location: site.location, place, position: self.position(view, place, site), callers }
    }

    /// Returns the source text to point at for `place`. A place in a macro with no source is shown at the
    /// outermost call, which is written in the file.
    fn position(&mut self, view: &View, place: PlaceId, site: Site) -> Position {
        let Location { file, line } = site.location;
        let shown = match place {
            PlaceId::Macro(_) => expansions_around(view, site)
                .filter(|link| link.location == site.location)
                .last()
                .and_then(|link| {
                    let spans = [Span { file, first: line, last: line }].into_iter();
                    self.best_match(view.sources, spans, view.macros[link.symbol].name(), &link.after)
                }),
            place => Some(place),
        };
        let Some(PlaceId::Written { file, offset }) = shown else {
            return Position { location: site.location, column: 0, length: 0 };
        };
        let (location, column) = view.sources.locate(file, offset);
        let word = view.sources.text(file)[offset..].iter().take_while(|&&byte| continues_word(byte)).count();
        let length = if word > 0 { word } else { token_at(view, site).map_or(0, |(token, _)| token.len()) };
        Position { location, column, length }
    }

    /// Returns the occurrence of `token` whose following text best matches `after`, or `None` if the token
    /// does not occur. The search ends with the first of `spans` that has a full match.
    fn best_match(
        &mut self,
        sources: &Sources,
        spans: impl Iterator<Item = Span>,
        token: &[u8],
        after: &[u8],
    ) -> Option<PlaceId> {
        let mut best = None;
        for span in spans {
            let mut is_certain = false;
            for &offset in self.offsets(sources, span, token) {
                let written = &sources.text(span.file)[offset as usize + token.len()..];
                let common = written.iter().zip(after).take_while(|(written, read)| written == read).count();
                // The comparison must stop at a parameter, because the text that replaced it is not known
                // here.
                let fits = common == after.len() || written.get(common) == Some(&b'$');
                is_certain |= fits;
                if best.is_none_or(|(score, _)| (fits, common) > score) {
                    best =
                        Some(((fits, common), PlaceId::Written { file: span.file, offset: offset as usize }));
                }
            }
            if is_certain {
                break;
            }
        }
        best.map(|(_, place)| place)
    }

    /// Returns the offsets in the file at which `token` occurs within `span`, and is not part of a longer
    /// word. Only the first 256 are returned.
    pub fn offsets(&mut self, sources: &Sources, span: Span, token: &[u8]) -> &[u32] {
        let hash = self.0.hasher().hash_one(token);
        if self.0.len() > 200_000 {
            self.0.clear();
        }
        self.0.entry((span, hash)).or_insert_with(|| {
            let (text, range) = (sources.text(span.file), sources.range(span));
            let is_word = |at: usize| text.get(at).is_some_and(|&byte| continues_word(byte));
            // A word may follow a parameter, as in `$1dnl`.
            let is_after_parameter = |at: usize| matches!(text[..at], [.., b'$', b'0'..=b'9']);
            let is_edge = |at: usize| !(is_word(at) && is_word(at.wrapping_sub(1))) || is_after_parameter(at);
            let found =
                memchr::memmem::find_iter(&text[range.clone()], token).map(|offset| range.start + offset);
            found
                .filter(|&at| is_edge(at) && is_edge(at + token.len()))
                .take(256)
                .map(|at| at as u32)
                .collect()
        })
    }
}

/// Returns the token at a site, and up to `BLOCK` bytes of the text after it. Returns `None` if only the
/// site's line is known.
pub fn token_at<'v>(view: &View<'v, '_>, site: Site<'v>) -> Option<(&'v [u8], &'v [u8])> {
    match site.anchor {
        Anchor::Line => None,
        Anchor::Call => {
            view.history.links().last().map(|own| (view.macros[own.symbol].name(), &own.after[..]))
        }
        Anchor::Text { token, after } => Some((token, &after[..after.len().min(BLOCK)])),
    }
}

/// Returns the calls whose expansions contain a site, innermost first. Calls outside the current file are
/// omitted.
fn expansions_around<'v>(
    view: &View<'v, '_>,
    site: Site,
) -> impl Iterator<Item = &'v Link> + Clone + use<'v> {
    let (links, files) = (view.history.links().iter().rev(), view.reader.files().len());
    let around = links.skip(usize::from(matches!(site.anchor, Anchor::Call))).take(100);
    around.take_while(move |link| link.files as usize >= files).filter(|link| !link.is_open())
}
