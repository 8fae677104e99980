//! Finds where a token was written. Expansions carry only the location of their outermost call, so
//! the token is looked for in the definitions along the chain, then in the call itself. The input
//! that followed it tells several occurrences apart.

use std::hash::BuildHasher;

use foldhash::HashMap;

use super::chain::Link;
use super::observer::Context;
use super::scan::BLOCK;
use super::sources::Span;
use super::{Engine, Location, Site, Sources};
use crate::text::continues_word;

/// A stretch of one line of source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub location: Location,
    /// In bytes, from 0.
    pub column: usize,
    pub length: usize,
}

/// What counts as one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Spot {
    Written {
        file: u32,
        offset: usize,
    },
    /// Somewhere in this macro, which is frozen or was put together. It is the hash of the name.
    Macro(u64),
    Line(Location),
}

/// The offsets at which a token occurs in a span, by the hash of the token.
#[derive(Default)]
pub(super) struct Occurrences(HashMap<(Span, u64), Box<[u32]>>);

impl Occurrences {
    fn find(&mut self, sources: &Sources, span: Span, token: &[u8], hash: u64) -> &[u32] {
        if self.0.len() > 200_000 {
            self.0.clear();
        }
        self.0.entry((span, hash)).or_insert_with(|| {
            let (text, range) = (sources.text(span.file), sources.range(span));
            let is_word = |at: usize| text.get(at).is_some_and(|&byte| continues_word(byte));
            let is_edge = |at: usize| !(is_word(at) && is_word(at.wrapping_sub(1)));
            let found =
                memchr::memmem::find_iter(&text[range.clone()], token).map(|offset| range.start + offset);
            found
                .filter(|&at| is_edge(at) && is_edge(at + token.len()))
                .take(64)
                .map(|at| at as u32)
                .collect()
        })
    }

    /// The best occurrence of `token` in the first of `spans` where `context` follows it.
    fn best(
        &mut self,
        sources: &Sources,
        spans: impl Iterator<Item = Span>,
        token: &[u8],
        context: &[u8],
    ) -> Option<Spot> {
        let hash = self.0.hasher().hash_one(token);
        let mut best = None;
        for span in spans {
            let mut is_certain = false;
            for &offset in self.find(sources, span, token, hash) {
                let after = &sources.text(span.file)[offset as usize + token.len()..];
                let common = after.iter().zip(context).take_while(|(written, read)| written == read).count();
                // What a parameter was replaced with cannot be compared.
                let fits = common == context.len() || after.get(common) == Some(&b'$');
                is_certain |= fits;
                if best.is_none_or(|(score, _)| (fits, common) > score) {
                    best = Some(((fits, common), Spot::Written { file: span.file, offset: offset as usize }));
                }
            }
            if is_certain {
                break;
            }
        }
        best.map(|(_, spot)| spot)
    }
}

impl Engine<'_> {
    /// The lines from a call's `location` to where reading has got in that file.
    pub(super) fn span_from(&mut self, location: Location) -> Span {
        /// How far wrapped text is looked for, as its file is closed by then.
        const GUESS: u32 = 100;
        let file =
            self.input.files.last().map(|file| file.location).filter(|reached| reached.file == location.file);
        let last =
            file.map_or(location.line.saturating_add(GUESS), |reached| reached.line.max(location.line));
        if location == Location::NOWHERE {
            Span::NOWHERE
        } else {
            Span { file: location.file, first: location.line, last }
        }
    }

    /// The calls whose expansions hold a site, innermost first, as far as they are in its file.
    fn expansions_around(&self, site: Site) -> impl Iterator<Item = &Link> + Clone {
        let links = self.chain.iter().flat_map(|chain| &chain.links).rev();
        let in_this_file = |link: &&Link| link.files as usize >= self.input.files.len();
        links
            .skip(usize::from(matches!(site.context, Context::Call)))
            .take(100)
            .take_while(in_this_file)
            .filter(|link| !link.is_open())
    }

    pub(super) fn find_spot(&mut self, occurrences: &mut Occurrences, site: Site) -> Spot {
        const NEAREST: usize = 12;
        let call = self.span_from(site.location);
        let (token, context) = match (site.context, self.chain.as_ref().and_then(|chain| chain.links.last()))
        {
            (Context::Text(text), _) => (site.token, &text[..text.len().min(BLOCK)]),
            (Context::Call, Some(own)) => (self.symbols[own.symbol].name(), &own.context[..]),
            _ => return Spot::Line(site.location),
        };
        let mut expansions = self.expansions_around(site);
        let is_in_file = expansions.clone().next().is_none()
            && matches!(site.context, Context::Call)
            && !self.input.files.is_empty();
        let call = if is_in_file { Span { last: call.first, ..call } } else { call };
        let definitions = expansions
            .clone()
            .map(|link| link.origin)
            .filter(|&origin| origin != Span::NOWHERE)
            .take(NEAREST);
        let written = occurrences.best(&self.sources, definitions.chain([call]), token, context);
        let name_hash = |link: &Link| occurrences.0.hasher().hash_one(self.symbols[link.symbol].name());
        written
            .or_else(|| expansions.find(|link| link.is_text).map(|link| Spot::Macro(name_hash(link))))
            .unwrap_or(Spot::Line(site.location))
    }

    /// What has no place of its own is shown at the call that the file itself makes.
    pub(super) fn place_of(&self, spot: Spot, site: Site) -> Place {
        let shown = if let Spot::Macro(_) = spot {
            self.expansions_around(site).filter(|link| link.location == site.location).last().and_then(
                |link| {
                    let line = Span {
                        file: site.location.file,
                        first: site.location.line,
                        last: site.location.line,
                    };
                    Occurrences::default().best(
                        &self.sources,
                        [line].into_iter(),
                        self.symbols[link.symbol].name(),
                        &link.context,
                    )
                },
            )
        } else {
            Some(spot)
        };
        let Some(Spot::Written { file, offset }) = shown else {
            return Place { location: site.location, column: 0, length: 0 };
        };
        let (location, column) = self.sources.locate(file, offset);
        let written = &self.sources.text(file)[offset..];
        let word = written.iter().take_while(|&&byte| continues_word(byte)).count();
        Place { location, column, length: if word > 0 { word } else { site.token.len() } }
    }
}
