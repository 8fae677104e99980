//! The chain of calls that led to the text being read, for findings, backtraces and timings.
//!
//! A call joins at its name. It leaves once its expansion is read and the calls that began there
//! have left, which is only noticed at the next name. Nothing is kept unless someone asks for it.
//!
//! A long chain keeps its two ends and its open calls. Each stretch between is left out, and the
//! call just outside it stands for it.

use std::fmt::Write;
use std::ops::Range;
use std::rc::Rc;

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
/// How many calls are kept at each end of a long chain.
const END: usize = 1024;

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
    /// How many calls lead to it, with those that are left out.
    depth: u64,
    /// That of the innermost call that it stands for.
    inner_depth: u64,
    /// If not, some of the calls that were left out may have ended.
    is_depth_exact: bool,
}

impl Link {
    pub fn is_open(&self) -> bool {
        self.floor == OPEN
    }
}

pub(super) struct Chain {
    pub links: Vec<Link>,
    open: usize,
    /// The length at which the middle is next left out.
    longest: usize,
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
    /// How many calls just inside it are not in the report.
    pub left_out: u64,
    /// If not, there may be fewer.
    pub is_count_exact: bool,
}

impl Caller {
    /// The line that stands for the calls that are left out, if any are.
    pub fn gap(&self) -> Option<String> {
        let (bound, plural) =
            (if self.is_count_exact { "" } else { "at most " }, if self.left_out == 1 { "" } else { "s" });
        (self.left_out > 0).then(|| format!("... {bound}{} more call{plural} ...", self.left_out))
    }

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
            if let Some(last) = self.links.last_mut() {
                last.is_depth_exact &= last.inner_depth == last.depth;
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

    /// Leaves out the middle of a run of tail calls early, so that loops do not crowd out the rest.
    #[inline(always)]
    fn shorten(&mut self, height: usize) {
        const KEPT: usize = 16;
        let length = self.links.len();
        if length >= 6 * KEPT
            && self.links[length - 5 * KEPT].floor >= height
            && self.links[length - 5 * KEPT..].iter().all(|link| link.floor >= height)
        {
            self.leave_out(length - 4 * KEPT..length - KEPT);
        } else if length > self.longest {
            self.leave_out(END..length - END);
            self.longest = (2 * self.links.len()).max(4 * END);
        }
    }

    /// Of each run of expansions in `middle`, keeps only one to stand for the rest.
    fn leave_out(&mut self, middle: Range<usize>) {
        let mut kept = middle.start;
        for index in middle.clone() {
            let (before, rest) = self.links.split_at_mut(index);
            let (outer, link) = (&mut before[kept - 1], &rest[0]);
            if outer.is_open() || link.is_open() {
                self.links.swap(kept, index);
                self.clock.iter_mut().for_each(|clock| clock.swap(kept, index));
                kept += 1;
            } else {
                (outer.floor, outer.inner_depth) = (outer.floor.min(link.floor), link.inner_depth);
                outer.is_depth_exact &= link.is_depth_exact;
            }
        }
        self.links.drain(kept..middle.end);
        self.clock.iter_mut().for_each(|clock| clock.forget(kept..middle.end));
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
                longest: 4 * END,
                last_quoted: None,
                clock,
                charge: self.budget.account(),
            }));
        }
        if self.settings.backtrace || self.observer.as_ref().is_some_and(|observer| observer.wants_places()) {
            self.sources.keep_text();
        }
        self.symbols.defers_release =
            self.chain.is_some() || self.policies.definition_lookup == DefinitionLookup::After;
        self.update_watching();
    }

    pub(super) fn update_watching(&mut self) {
        let are_special = self.traces_all() || self.policies.definition_lookup == DefinitionLookup::After;
        self.usual_calls = if are_special { 0 } else { self.settings.expansion_limit.min(self.next_checks) };
    }

    /// The macros of the calls in the chain, or `None` if every macro that was ever called is needed.
    pub(super) fn symbols_in_chain(&self) -> Option<Vec<SymbolId>> {
        match &self.chain {
            Some(chain) => {
                chain.clock.is_none().then(|| chain.links.iter().map(|link| link.symbol).collect())
            }
            None => Some(Vec::new()),
        }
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
        let (depth, is_depth_exact) =
            chain.links.last().map_or((0, true), |outer| (outer.inner_depth + 1, outer.is_depth_exact));
        let link = Link {
            floor: OPEN,
            files: self.input.files.len() as u32,
            symbol,
            location,
            is_text: body.is_some(),
            origin: body.unwrap_or(Span::NOWHERE),
            context: *block(&self.input.buffer, self.input.at),
            depth,
            inner_depth: depth,
            is_depth_exact,
        };
        chain.charge.push(&mut chain.links, link)?;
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
        let mut inside = links.last().map_or((0, true), |last| (last.inner_depth + 1, last.is_depth_exact));
        let caller = |link: &Link| {
            let (inner_depth, is_count_exact) =
                std::mem::replace(&mut inside, (link.depth, link.is_depth_exact));
            Caller {
                left_out: inner_depth - link.depth - 1,
                is_count_exact,
                name: self.symbols[link.symbol].name().to_vec(),
                is_open: link.is_open(),
                location: link.location,
                definition: (link.origin != Span::NOWHERE)
                    .then_some(Location { file: link.origin.file, line: link.origin.first }),
            }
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
        for caller in self.callers(0) {
            text.extend(caller.gap().map(|gap| format!("  {gap}\n")));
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
