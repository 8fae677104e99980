//! `--why`: finds a text in the output, and reports the calls that produced it.
//!
//! Each diversion is searched as it is written. The first and the last few bytes of each are kept with
//! their origins, because a match can also form where one diversion is appended to another.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::rc::Rc;

use memchr::memmem::Finder;

use super::frames::Frames;
use super::trail::{ReadText, Trail};
use crate::engine::{Args, Body, Charge, Location, Needs, Outcome, View, Watcher};
use crate::text::{count_newlines, excerpt};

/// The maximum number of matches that are reported in full. Any further ones are only counted.
const MAX_MATCHES: usize = 3;
/// The maximum number of origins that are reported for one match.
const MAX_ORIGINS: usize = 4;

/// The watcher behind `--why`.
pub struct Why<'w> {
    /// The text to search for.
    wanted: &'w [u8],
    finder: Finder<'w>,
    trail: Trail,
    /// The state of the search in each diversion, by the number of the diversion.
    streams: BTreeMap<i32, Stream>,
    charge: Option<Charge>,
}

/// Where a token came from, formatted for the report.
#[derive(PartialEq)]
struct Source {
    /// The lines of the report that show where the token was written. This is empty if that is not known.
    place: String,
    /// The lines of the report that show the calls that led to the token.
    calls: String,
}

/// The source of a token, or `None` for a token that cannot be part of a reported match.
type Origin = Option<Rc<Source>>;

/// The state of the search in one diversion.
#[derive(Default)]
struct Stream {
    /// How many newlines the diversion has.
    newlines: u64,
    /// The first bytes of the diversion with their origins, up to one byte fewer than the wanted text has.
    head: Vec<(u8, Origin)>,
    /// The last bytes of the diversion with their origins, up to the same number as in `head`.
    tail: Vec<(u8, Origin)>,
    /// The first few matches. Each has the number of newlines before it, and the sources of its tokens.
    matches: Vec<(u64, Vec<Rc<Source>>)>,
    /// How many matches the diversion has in all.
    count: u64,
}

impl<'w> Why<'w> {
    /// Makes a watcher that searches for `wanted`, which must not be empty.
    pub fn new(wanted: &'w [u8]) -> Self {
        Why {
            wanted,
            finder: Finder::new(wanted),
            trail: Trail::default(),
            streams: BTreeMap::new(),
            charge: None,
        }
    }

    /// Returns the report for standard error. If `has_sync_lines`, the report says that its line numbers do
    /// not count sync lines, which this watcher does not see.
    pub fn report(mut self, has_sync_lines: bool) -> String {
        let (output, wanted) = (self.streams.remove(&0).unwrap_or_default(), excerpt(self.wanted));
        let mut text = if output.count == 0 {
            format!("`{wanted}' does not appear in the output\n")
        } else {
            String::new()
        };
        for (newlines, origins) in &output.matches {
            let aside = if has_sync_lines { ", sync lines aside," } else { "" };
            let _ = writeln!(text, "`{wanted}' on line {} of the output{aside} comes from", newlines + 1);
            let parts: Vec<_> = origins.chunk_by(|one, next| one.calls == next.calls).collect();
            for part in parts.iter().take(MAX_ORIGINS) {
                let mut places: Vec<_> =
                    part.iter().map(|origin| &*origin.place).filter(|place| !place.is_empty()).collect();
                places.dedup();
                text.extend(places.into_iter().take(MAX_ORIGINS).chain([&*part[0].calls]));
            }
            if parts.len() > MAX_ORIGINS {
                let _ = writeln!(text, "  ... and {} more parts", parts.len() - MAX_ORIGINS);
            }
        }
        let more = output.count - output.matches.len() as u64;
        if more > 0 {
            let _ = writeln!(text, "`{wanted}' appears {more} more time{}", if more == 1 { "" } else { "s" });
        }
        text
    }

    /// Returns whether a token that is about to be appended to `stream` may be part of a reported match.
    /// Only then is its origin worked out, which is slow.
    fn may_be_in_match(&self, stream: &Stream, token: &[u8]) -> bool {
        let (wanted, overlap) = (self.wanted, self.wanted.len() - 1);
        let agrees = |one: &[u8], other: &[u8]| one.iter().zip(other).all(|(one, other)| one == other);
        let may_start_match =
            (token.len().saturating_sub(overlap)..token.len()).any(|at| agrees(&token[at..], wanted));
        let tail_ends_with_prefix = |at: usize| {
            stream.tail.iter().rev().zip(wanted[..at].iter().rev()).all(|(seen, byte)| seen.0 == *byte)
        };
        let may_continue_match =
            (1..=overlap).any(|at| agrees(token, &wanted[at..]) && tail_ends_with_prefix(at));
        stream.matches.len() < MAX_MATCHES
            && (may_start_match || may_continue_match || self.finder.find(token).is_some())
    }

    /// Returns where the token `text`, which was just read, was written, and the calls that led to it.
    fn origin(&mut self, view: &View, text: &[u8], location: Location) -> Rc<Source> {
        let (mut frames, links) = (Frames::new(view), view.history.links());
        let token = ReadText::just_read(view, text, location);
        // The text of a string arrives without its quotes, so the closing quote has been read too.
        let quoted =
            ReadText { height: token.height + view.syntax.quotes().close.len(), after: b"", ..token };
        let spot = self.trail.spot(view, links, token).or_else(|| self.trail.spot(view, links, quoted));
        let written =
            spot.map(|spot| spot.position(view, 0).location).or(links.is_empty().then_some(location));
        if let Some(written) = written.filter(|written| written.line > 0) {
            frames.add_line(&format!("text at {}", frames.file_and_line(written)));
            frames.add_source(written);
        }
        let mut calls = Frames::new(view);
        calls.add_calls_after_source(&mut self.trail, !frames.text.is_empty());
        if frames.text.is_empty() && calls.text.is_empty() {
            frames.add_line("a frozen file");
        }
        Rc::new(Source { place: frames.text, calls: calls.text })
    }

    /// Returns the state of a diversion. On first use, it is created and charged to the budget.
    fn stream(&mut self, view: &View, diversion: i32) -> Outcome<&mut Stream> {
        if !self.streams.contains_key(&diversion) {
            self.charge.get_or_insert_with(|| view.budget.account()).add(2048 + 64 * self.wanted.len())?;
        }
        Ok(self.streams.entry(diversion).or_default())
    }
}

impl Stream {
    /// Appends `other` to this stream, and records any matches that span the two.
    fn append(&mut self, other: Stream, finder: &Finder) {
        let overlap = finder.needle().len() - 1;
        let seam: Vec<_> = self.tail.iter().chain(&other.head).cloned().collect();
        let bytes: Vec<_> = seam.iter().map(|(byte, _)| *byte).collect();
        let across = finder.find_iter(&bytes).filter(|&at| at < self.tail.len()).map(|at| {
            let mut origins: Vec<_> =
                seam[at..=at + overlap].iter().filter_map(|(_, origin)| origin.clone()).collect();
            origins.dedup();
            (self.newlines - count_newlines(&bytes[at..self.tail.len()]) as u64, origins)
        });
        let across: Vec<_> = across.collect();
        self.count += across.len() as u64 + other.count;
        let within = other.matches.into_iter().map(|(newlines, origins)| (self.newlines + newlines, origins));
        let remaining = MAX_MATCHES - self.matches.len();
        self.matches.extend(across.into_iter().chain(within).take(remaining));
        let remaining = overlap - self.head.len();
        self.head.extend(other.head.into_iter().take(remaining));
        self.tail.extend(other.tail);
        self.tail.drain(..self.tail.len().saturating_sub(overlap));
        self.newlines += other.newlines;
    }

    /// Returns a stream that holds only `token`.
    fn of_token(token: &[u8], origin: &Origin, finder: &Finder) -> Stream {
        let overlap = token.len().min(finder.needle().len() - 1);
        let with_origin = |bytes: &[u8]| bytes.iter().map(|&byte| (byte, origin.clone())).collect();
        let match_at = |at: usize| (count_newlines(&token[..at]) as u64, origin.iter().cloned().collect());
        Stream {
            newlines: count_newlines(token) as u64,
            head: with_origin(&token[..overlap]),
            tail: with_origin(&token[token.len() - overlap..]),
            matches: finder.find_iter(token).take(MAX_MATCHES).map(match_at).collect(),
            count: finder.find_iter(token).count() as u64,
        }
    }
}

impl Watcher for Why<'_> {
    fn needs(&self) -> Needs {
        Needs { expansions: true, output: true, source_text: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.trail.record_call(view, body, args);
        Ok(())
    }

    fn wrote(&mut self, view: &View, diversion: i32, text: &[u8], location: Location) -> Outcome {
        let mut stream = std::mem::take(self.stream(view, diversion)?);
        let origin = (!text.is_empty() && self.may_be_in_match(&stream, text))
            .then(|| self.origin(view, text, location));
        stream.append(Stream::of_token(text, &origin, &self.finder), &self.finder);
        self.streams.insert(diversion, stream);
        Ok(())
    }

    fn undiverted(&mut self, view: &View, diversion: i32) -> Outcome {
        if let Some(moved) = self.streams.remove(&diversion).filter(|_| !view.writer.is_discarding()) {
            let mut stream = std::mem::take(self.stream(view, view.writer.current_diversion())?);
            stream.append(moved, &self.finder);
            self.streams.insert(view.writer.current_diversion(), stream);
        }
        Ok(())
    }
}
