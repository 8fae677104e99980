//! `--why`: finds a text in the output, and keeps the calls that produced it.
//!
//! Each diversion is searched as it is written. Its first and last few bytes are kept with their
//! origins, since the text may also come together where one diversion is joined to another.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::rc::Rc;

use memchr::memmem::Finder;

use super::frames::Frames;
use super::trail::{Token, Trail};
use crate::engine::{Args, Body, Charge, Location, Needs, Outcome, View, Watcher};
use crate::text::{count_newlines, excerpt};

/// How many places are reported, and how many origins for each.
const PLACES: usize = 3;
const ORIGINS: usize = 4;

pub struct Why<'w> {
    wanted: &'w [u8],
    finder: Finder<'w>,
    trail: Trail,
    streams: BTreeMap<i32, Stream>,
    charge: Option<Charge>,
}

/// Where a token came from, as it is reported.
#[derive(PartialEq)]
struct Source {
    place: String,
    calls: String,
}

/// `None` for a token that can have no part in the text.
type Origin = Option<Rc<Source>>;

/// What is known of one diversion.
#[derive(Default)]
struct Stream {
    newlines: u64,
    /// Fewer bytes than the text has, from each end.
    head: Vec<(u8, Origin)>,
    tail: Vec<(u8, Origin)>,
    /// The first few: the newlines before each, and its origins.
    places: Vec<(u64, Vec<Rc<Source>>)>,
    count: u64,
}

impl<'w> Why<'w> {
    /// `wanted` is not empty.
    pub fn new(wanted: &'w [u8]) -> Self {
        Why {
            wanted,
            finder: Finder::new(wanted),
            trail: Trail::default(),
            streams: BTreeMap::new(),
            charge: None,
        }
    }

    /// `has_sync_lines` tells that the output has more lines than were seen here.
    pub fn report(mut self, has_sync_lines: bool) -> String {
        let (output, wanted) = (self.streams.remove(&0).unwrap_or_default(), excerpt(self.wanted));
        let mut text = if output.count == 0 {
            format!("`{wanted}' does not appear in the output\n")
        } else {
            String::new()
        };
        for (newlines, origins) in &output.places {
            let aside = if has_sync_lines { ", sync lines aside," } else { "" };
            let _ = writeln!(text, "`{wanted}' on line {} of the output{aside} comes from", newlines + 1);
            let parts: Vec<_> = origins.chunk_by(|one, next| one.calls == next.calls).collect();
            for part in parts.iter().take(ORIGINS) {
                let mut places: Vec<_> =
                    part.iter().map(|origin| &*origin.place).filter(|it| !it.is_empty()).collect();
                places.dedup();
                text.extend(places.into_iter().take(ORIGINS).chain([&*part[0].calls]));
            }
            text.extend(
                (parts.len() > ORIGINS).then(|| format!("  ... and {} more parts\n", parts.len() - ORIGINS)),
            );
        }
        let more = output.count - output.places.len() as u64;
        text.extend(
            (more > 0).then(|| {
                format!("`{wanted}' appears {more} more time{}\n", if more == 1 { "" } else { "s" })
            }),
        );
        text
    }

    /// Whether a token that is about to join `stream` may have a part in the text.
    fn may_matter(&self, stream: &Stream, token: &[u8]) -> bool {
        let (wanted, near) = (self.wanted, self.wanted.len() - 1);
        let agrees = |one: &[u8], other: &[u8]| one.iter().zip(other).all(|(one, other)| one == other);
        let starts_it =
            (token.len().saturating_sub(near)..token.len()).any(|at| agrees(&token[at..], wanted));
        let is_before = |at: usize| {
            stream.tail.iter().rev().zip(wanted[..at].iter().rev()).all(|(seen, byte)| seen.0 == *byte)
        };
        let goes_on = (1..=near).any(|at| agrees(token, &wanted[at..]) && is_before(at));
        stream.places.len() < PLACES && (starts_it || goes_on || self.finder.find(token).is_some())
    }

    fn origin(&mut self, view: &View, text: &[u8], location: Location) -> Rc<Source> {
        let (mut frames, links) = (Frames::new(view), view.history.links());
        let token = Token::just_read(view, text, location);
        // A string was read with its quotes, and is looked for without them.
        let quoted = Token { height: token.height + view.syntax.quotes().close.len(), after: b"", ..token };
        let spot = self.trail.spot(view, links, token).or_else(|| self.trail.spot(view, links, quoted));
        let written =
            spot.map(|spot| spot.position(view, 0).location).or(links.is_empty().then_some(location));
        if let Some(written) = written.filter(|written| written.line > 0) {
            frames.say(&format!("text at {}", frames.place(written)));
            frames.source(written);
        }
        let mut calls = Frames::new(view);
        calls.calls_below(&mut self.trail, !frames.text.is_empty());
        if frames.text.is_empty() && calls.text.is_empty() {
            frames.say("a frozen file");
        }
        Rc::new(Source { place: frames.text, calls: calls.text })
    }

    fn stream(&mut self, view: &View, diversion: i32) -> Outcome<&mut Stream> {
        if !self.streams.contains_key(&diversion) {
            self.charge.get_or_insert_with(|| view.budget.account()).add(2048 + 64 * self.wanted.len())?;
        }
        Ok(self.streams.entry(diversion).or_default())
    }
}

impl Stream {
    fn append(&mut self, other: Stream, finder: &Finder) {
        let near = finder.needle().len() - 1;
        let joint: Vec<_> = self.tail.iter().chain(&other.head).cloned().collect();
        let bytes: Vec<_> = joint.iter().map(|(byte, _)| *byte).collect();
        let across = finder.find_iter(&bytes).filter(|&at| at < self.tail.len()).map(|at| {
            let mut origins: Vec<_> =
                joint[at..=at + near].iter().filter_map(|(_, origin)| origin.clone()).collect();
            origins.dedup();
            (self.newlines - count_newlines(&bytes[at..self.tail.len()]) as u64, origins)
        });
        let across: Vec<_> = across.collect();
        self.count += across.len() as u64 + other.count;
        let within = other.places.into_iter().map(|(newlines, origins)| (self.newlines + newlines, origins));
        let room = PLACES - self.places.len();
        self.places.extend(across.into_iter().chain(within).take(room));
        let room = near - self.head.len();
        self.head.extend(other.head.into_iter().take(room));
        self.tail.extend(other.tail);
        self.tail.drain(..self.tail.len().saturating_sub(near));
        self.newlines += other.newlines;
    }

    /// A stream of one token.
    fn of(token: &[u8], origin: &Origin, finder: &Finder) -> Stream {
        let near = token.len().min(finder.needle().len() - 1);
        let with_origin = |bytes: &[u8]| bytes.iter().map(|&byte| (byte, origin.clone())).collect();
        let place = |at: usize| (count_newlines(&token[..at]) as u64, origin.iter().cloned().collect());
        Stream {
            newlines: count_newlines(token) as u64,
            head: with_origin(&token[..near]),
            tail: with_origin(&token[token.len() - near..]),
            places: finder.find_iter(token).take(PLACES).map(place).collect(),
            count: finder.find_iter(token).count() as u64,
        }
    }
}

impl Watcher for Why<'_> {
    fn needs(&self) -> Needs {
        Needs { expansions: true, output: true, source_text: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.trail.note(view, body, args);
        Ok(())
    }

    fn wrote(&mut self, view: &View, diversion: i32, text: &[u8], location: Location) -> Outcome {
        let mut stream = std::mem::take(self.stream(view, diversion)?);
        let origin =
            (!text.is_empty() && self.may_matter(&stream, text)).then(|| self.origin(view, text, location));
        stream.append(Stream::of(text, &origin, &self.finder), &self.finder);
        self.streams.insert(diversion, stream);
        Ok(())
    }

    fn undiverted(&mut self, view: &View, diversion: i32) -> Outcome {
        if let Some(moved) = self.streams.remove(&diversion).filter(|_| !view.output.is_discarding()) {
            let mut stream = std::mem::take(self.stream(view, view.output.current())?);
            stream.append(moved, &self.finder);
            self.streams.insert(view.output.current(), stream);
        }
        Ok(())
    }
}
