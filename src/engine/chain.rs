//! The chain of calls that led to the text being read, for findings, backtraces and timings.
//!
//! A call joins at its name. It leaves once its expansion is read and the calls that began there
//! have left, which is only noticed at the next name. Nothing is kept unless someone asks for it.

use std::fmt::Write;
use std::rc::Rc;

use super::budget::push_if_room;
use super::read::Within;
use super::scan::{Block, block};
use super::sources::Span;
use super::symbols::Symbols;
use super::timings::Clock;
use super::{Body, Charge, Engine, Location, Observer, Outcome, SymbolId, Timings};
use crate::profile::DefinitionLookup;
use crate::text::{excerpt, printable};

/// The `floor` of a call whose arguments are being read.
const OPEN: usize = 0;
const FINISHED: usize = usize::MAX;

pub(super) struct Link {
    /// The height of the input under the expansion.
    floor: usize,
    /// How many files were open.
    pub files: u32,
    pub symbol: SymbolId,
    pub location: Location,
    pub is_text: bool,
    pub origin: Span,
    /// The input that followed the name.
    pub context: Block,
}

impl Link {
    pub fn is_open(&self) -> bool {
        self.floor == OPEN
    }
}

pub(super) struct Chain {
    pub links: Vec<Link>,
    open: usize,
    /// The definition that `defn` gave last.
    pub last_quoted: Option<Rc<Body>>,
    clock: Option<Clock>,
    charge: Charge,
}

/// One call in a report, innermost first.
#[derive(Clone, Debug)]
pub struct Caller {
    pub name: Vec<u8>,
    /// Its arguments were being read, not its expansion.
    pub is_open: bool,
    pub location: Location,
    /// Where the macro was defined, if that is known.
    pub definition: Option<Location>,
}

impl Caller {
    pub fn part(&self) -> &'static str {
        if self.is_open { "arguments" } else { "expansion" }
    }
}

impl Chain {
    #[inline(always)]
    fn pop_while(&mut self, is_over: impl Fn(&Link) -> bool) {
        while self.links.pop_if(|link| is_over(link)).is_some() {
            if let Some(clock) = &mut self.clock {
                clock.leave();
            }
        }
    }

    /// A new chunk of the innermost of `files` files is about to reuse the heights of the old.
    pub fn end_expansions_in(&mut self, files: usize) {
        let inside = self
            .links
            .iter_mut()
            .rev()
            .filter(|link| !link.is_open())
            .take_while(|link| link.files as usize >= files);
        inside.for_each(|link| link.floor = FINISHED);
    }

    /// `distance` bytes were taken out of the input, just under `height`.
    pub fn lower(&mut self, height: usize, distance: usize) {
        self.links
            .iter_mut()
            .filter(|link| (height..FINISHED).contains(&link.floor))
            .for_each(|link| link.floor -= distance);
    }

    /// Forgets the middle of a long run of tail calls, so that a loop needs no more memory.
    #[inline(always)]
    fn shorten(&mut self, height: usize) {
        const KEPT: usize = 16;
        let length = self.links.len();
        if length >= 6 * KEPT
            && self.links[length - 5 * KEPT].floor >= height
            && self.links[length - 5 * KEPT..].iter().all(|link| link.floor >= height)
        {
            let middle = length - 4 * KEPT..length - KEPT;
            if let Some(clock) = &mut self.clock {
                clock.forget(middle.clone());
            }
            self.links.drain(middle);
        }
    }

    pub fn finish_timings(&mut self, symbols: &Symbols) -> Option<Timings> {
        self.pop_while(|_| true);
        Some(self.clock.take()?.finish(symbols))
    }
}

impl Engine<'_> {
    pub(super) fn start_watching(&mut self) {
        self.observer = self.observer.take().or_else(|| Observer::for_warnings(&self.settings));
        if self.is_observed() || self.settings.backtrace || self.settings.timings {
            let clock = self.settings.timings.then(|| Clock::new(self.budget.account()));
            self.chain = Some(Box::new(Chain {
                links: Vec::new(),
                open: 0,
                last_quoted: None,
                clock,
                charge: self.budget.account(),
            }));
        }
        if self.settings.backtrace || self.observer.as_ref().is_some_and(|observer| observer.wants_places()) {
            self.sources.keep_text();
        }
        self.symbols.keep_all =
            self.chain.is_some() || self.policies.definition_lookup == DefinitionLookup::After;
        self.update_watching();
    }

    pub(super) fn update_watching(&mut self) {
        let are_special = self.traces_all() || self.policies.definition_lookup == DefinitionLookup::After;
        self.usual_calls = if are_special { 0 } else { self.settings.expansion_limit.min(self.review.due) };
    }

    pub(super) fn open_calls(&self) -> usize {
        self.chain.as_ref().map_or(0, |chain| chain.open)
    }

    /// Lets go of the expansions that end above `height`.
    #[inline(always)]
    pub(super) fn settle_chain(&mut self, height: usize) {
        if let Some(chain) = &mut self.chain {
            chain.pop_while(|link| link.floor > height);
        }
    }

    /// `body` is the origin of a macro that is text.
    #[inline(always)]
    pub(super) fn enter_chain(
        &mut self,
        symbol: SymbolId,
        body: Option<Span>,
        location: Location,
    ) -> Outcome {
        let Some(chain) = &mut self.chain else { return Ok(()) };
        let height = self.input.height();
        chain.pop_while(|link| link.floor > height);
        chain.charge.reserve(&mut chain.links, 1)?;
        push_if_room(&mut chain.links, || Link {
            floor: OPEN,
            files: self.input.files.len() as u32,
            symbol,
            location,
            is_text: body.is_some(),
            origin: body.unwrap_or(Span::NOWHERE),
            context: *block(&self.input.buffer, self.input.at),
        });
        chain.open += 1;
        if let Some(clock) = &mut chain.clock {
            clock.enter(symbol, body.is_some())?;
        }
        Ok(())
    }

    /// Lets go of all that began after the innermost open call.
    #[inline(always)]
    pub(super) fn return_to_open_call(&mut self) {
        self.settle_chain(OPEN);
    }

    /// The macro of the innermost open call, if there is a chain.
    #[inline(always)]
    pub(super) fn open_symbol(&mut self) -> Option<SymbolId> {
        self.return_to_open_call();
        Some(self.chain.as_ref()?.links.last()?.symbol)
    }

    /// Notes that the innermost open call is about to push its expansion.
    #[inline(always)]
    pub(super) fn expand_in_chain(&mut self) {
        self.return_to_open_call();
        let Some(chain) = &mut self.chain else { return };
        if let Some(link) = chain.links.last_mut() {
            (link.floor, link.files) = (self.input.height(), self.input.files.len() as u32);
            chain.open -= 1;
        }
        chain.shorten(self.input.height());
    }

    /// How far prose may be read at once. The clock must know which macro's expansion it is.
    pub(super) fn prose_limit(&mut self) -> usize {
        self.settle_chain(self.input.height().saturating_sub(1));
        let floor = self.chain.as_ref().and_then(|chain| chain.links.last()).map_or(0, |link| link.floor);
        self.input.limit.min(self.input.buffer.len() - floor)
    }

    /// Notes a string or a comment whose first byte is before `position`.
    pub(super) fn within(&mut self, what: &'static str, position: usize) -> Within {
        self.settle_chain(self.input.buffer.len() - position);
        Within::Delimited(what, self.input.location_before(position))
    }

    /// The calls in the chain, innermost first, with the middle of a long one left out.
    pub(super) fn callers(&self, skip: usize) -> Vec<Caller> {
        const SHOWN: usize = 8;
        let links = self
            .chain
            .as_ref()
            .map_or(&[][..], |chain| &chain.links[..chain.links.len().saturating_sub(skip)]);
        let (outer, rest) = links.split_at(links.len().min(SHOWN));
        let inner = &rest[rest.len().saturating_sub(SHOWN)..];
        let caller = |link: &Link| Caller {
            name: self.symbols[link.symbol].name().to_vec(),
            is_open: link.is_open(),
            location: link.location,
            definition: (link.origin != Span::NOWHERE)
                .then_some(Location { file: link.origin.file, line: link.origin.first }),
        };
        outer.iter().chain(inner).rev().map(caller).collect()
    }

    /// The lines that follow a message under `--backtrace`.
    pub(super) fn backtrace(&self, location: Location) -> String {
        let place = |at: Location| format!("{}:{}", printable(self.sources.name(at.file)), at.line);
        let mut text = String::new();
        let mut shown = Vec::new();
        let mut show = |text: &mut String, at: Location| {
            let line = self.sources.line(at);
            if !line.is_empty() && !shown.contains(&at) {
                let _ = writeln!(
                    text,
                    "  {:>5} | {}",
                    at.line,
                    printable(line[..line.len().min(200)].trim_ascii_end())
                );
                shown.push(at);
            }
        };
        show(&mut text, location);
        let callers = self.callers(0);
        let hidden = self.chain.as_ref().map_or(0, |chain| chain.links.len()) - callers.len();
        for (index, caller) in callers.iter().enumerate() {
            if hidden > 0 && index == callers.len() / 2 {
                text.push_str("  ... more calls ...\n");
            }
            let _ = write!(
                text,
                "  in the {} of `{}', called at {}",
                caller.part(),
                excerpt(&caller.name),
                place(caller.location)
            );
            let _ = writeln!(
                text,
                "{}",
                caller.definition.map(|at| format!(", defined at {}", place(at))).unwrap_or_default()
            );
            [Some(caller.location), caller.definition]
                .into_iter()
                .flatten()
                .for_each(|at| show(&mut text, at));
        }
        text
    }
}
