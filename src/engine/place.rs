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

/// A file and an offset in it.
pub(super) type Spot = (u32, usize);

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
                    best = Some(((fits, common), (span.file, offset as usize)));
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

    pub(super) fn find_spot(&mut self, occurrences: &mut Occurrences, site: Site) -> Option<Spot> {
        const NEAREST: usize = 12;
        let call = self.span_from(site.location);
        let links = &self.chain.as_ref()?.links[..];
        let (links, token, context) = match site.context {
            Context::None => return None,
            Context::Text(text) => (links, site.token, &text[..text.len().min(BLOCK)]),
            Context::Call => {
                let (own, outer) = links.split_last()?;
                (outer, self.symbols[own.symbol].name(), &own.context[..])
            }
        };
        let in_this_file = |link: &&Link| link.files as usize >= self.input.files.len();
        let expansions =
            links.iter().rev().take(4 * NEAREST).take_while(in_this_file).filter(|link| !link.is_open());
        let is_in_file = expansions.clone().next().is_none()
            && matches!(site.context, Context::Call)
            && !self.input.files.is_empty();
        let call = if is_in_file { Span { last: call.first, ..call } } else { call };
        let definitions = expansions
            .clone()
            .map(|link| link.origin)
            .filter(|&origin| origin != Span::NOWHERE)
            .take(NEAREST);
        occurrences.best(&self.sources, definitions.chain([call]), token, context).or_else(|| {
            // The token was put together, so point at the call that the file itself makes.
            let outermost = expansions.filter(|link| link.location == site.location).last()?;
            let name = self.symbols[outermost.symbol].name();
            occurrences.best(
                &self.sources,
                [Span { last: call.first, ..call }].into_iter(),
                name,
                &outermost.context,
            )
        })
    }

    pub(super) fn place_of(&self, spot: Option<Spot>, site: Site) -> Place {
        let Some((file, offset)) = spot else {
            return Place { location: site.location, column: 0, length: 0 };
        };
        let (location, column) = self.sources.locate(file, offset);
        let written = &self.sources.text(file)[offset..];
        let word = written.iter().take_while(|&&byte| continues_word(byte)).count();
        Place { location, column, length: if word > 0 { word } else { site.token.len() } }
    }
}
