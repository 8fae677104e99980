//! Finds the matches in one text, with whichever engine is quicker.
//!
//! Automata search in linear time, but to build them takes as long as a hundred short searches, and most
//! patterns never see that many. So a pattern starts with the backtracker, and keeps count of the steps
//! that it takes beyond what a linear search would. Once those have cost as much as the automata, it
//! builds them. From then on the backtracker only fills in groups, and does what automata cannot:
//! back-references, and the ends of words in UTF-8.

use std::mem;
use std::ops::Range;

use super::automata::{Automata, Starts};
use super::backtrack::{Backtracker, GiveUp};
use super::{Anchor, Limit, Limits, Multibyte, Pattern};

/// The memory in which the backtracker may look for groups, before an automaton does.
const ROOM_FOR_GROUPS: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The backtracker, for as long as that is cheap.
    Trial,
    Automata,
    /// The backtracker, at the starts that an automaton has not ruled out.
    Backtracking,
}

/// Searches one text, perhaps several times, from left to right.
pub struct Matcher<'a> {
    pattern: &'a Pattern,
    text: &'a [u8],
    locale: Option<&'a dyn Multibyte>,
    backtracker: Backtracker<'a>,
    stage: Stage,
    starts: Option<Starts>,
    /// How many steps there are until the limit, and until the engine in use counts as too slow.
    steps_left: i64,
    patience: i64,
    last_start: usize,
    wants_groups: bool,
    starts_afresh: bool,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(
        pattern: &'a Pattern,
        text: &'a [u8],
        locale: Option<&'a dyn Multibyte>,
        limits: Limits,
    ) -> Self {
        let length = text.len() as i64;
        let credit = pattern.credit.get();
        Matcher {
            pattern,
            text,
            locale,
            backtracker: Backtracker::new(&pattern.program, text, locale, limits.room),
            stage: Stage::Trial,
            starts: None,
            steps_left: i64::try_from(limits.steps).unwrap_or(i64::MAX).saturating_add(64 * length),
            patience: if credit < 0 { credit } else { credit + 100 + 2 * length.min(2000) },
            last_start: 0,
            wants_groups: false,
            starts_afresh: false,
        }
    }

    /// Makes it find the groups of each match too.
    pub fn with_groups(mut self, wants_groups: bool) -> Self {
        self.wants_groups = wants_groups && self.pattern.groups() > 0;
        self
    }

    /// Makes each search go as if nothing came before its start but for the end of a line.
    pub fn afresh(mut self, starts_afresh: bool) -> Self {
        self.starts_afresh = starts_afresh;
        self
    }

    /// The text of a group in the last match; 0 is the whole match.
    pub fn group(&self, number: usize) -> &'a [u8] {
        let slots = &self.backtracker.best;
        self.text.get(slots[2 * number]..slots[2 * number + 1]).unwrap_or_default()
    }

    /// Where the first match starts.
    pub fn position(&mut self) -> Result<Option<usize>, Limit> {
        Ok(self.search(0, false)?.map(|found| found.start))
    }

    /// Finds the first match that starts at `from` or later.
    pub fn find(&mut self, from: usize) -> Result<Option<Range<usize>>, Limit> {
        if self.starts_afresh {
            self.backtracker.begin_at(from);
        }
        self.search(from, true)
    }

    fn search(&mut self, mut from: usize, wants_end: bool) -> Result<Option<Range<usize>>, Limit> {
        while let Some(start) = self.candidate(from) {
            let attempt = match self.stage {
                Stage::Trial => {
                    // An automaton would take about two steps a byte.
                    let progress = start - mem::replace(&mut self.last_start, start);
                    self.patience += if self.patience < 0 { 0 } else { 2 * progress as i64 };
                    self.backtrack(start, self.text.len())
                }
                Stage::Automata if wants_end => self.run_automata(start).map(Some),
                Stage::Automata => Ok(Some(start)),
                Stage::Backtracking => {
                    // With back-references, to remember pays only where one attempt takes long.
                    if self.backtracker.remembers() || self.pattern.program.referenced != 0 {
                        self.renew_patience();
                    }
                    self.backtrack(start, self.text.len())
                }
            };
            from = match attempt {
                Ok(Some(end)) => return Ok(Some(start..end)),
                Ok(None) => start + 1,
                Err(reason) => self.change_engine(start, reason).map(|()| start)?,
            };
        }
        Ok(None)
    }

    /// The first position from `start` on where a match could begin.
    #[inline]
    fn candidate(&self, mut start: usize) -> Option<usize> {
        loop {
            start = match &self.starts {
                Some(starts) => starts.first_from(start)?,
                None => start + self.pattern.start.skip(self.text, start)?,
            };
            if self.backtracker.may_start_at(start) {
                return Some(start);
            }
            start += 1;
        }
    }

    #[inline]
    fn backtrack(&mut self, start: usize, longest: usize) -> Result<Option<usize>, GiveUp> {
        let allowance = self.patience.min(self.steps_left);
        if allowance < 0 {
            return Err(GiveUp::OutOfSteps);
        }
        self.backtracker.steps_left = allowance;
        let end = self.backtracker.attempt(start, longest);
        let taken = allowance - self.backtracker.steps_left;
        (self.patience, self.steps_left) = (self.patience - taken, self.steps_left - taken);
        end
    }

    /// Finds the end and the groups of the match that is known to begin at `start`.
    fn run_automata(&mut self, start: usize) -> Result<usize, GiveUp> {
        let (pattern, text) = (self.pattern, self.text);
        let mut automata = pattern.automata.borrow_mut();
        // Reading far beyond each of many matches would not be linear.
        let automata = automata.as_mut().filter(|_| self.patience >= 0).ok_or(GiveUp::OutOfSteps)?;
        let (end, overrun) = automata.longest(text, start).ok_or(GiveUp::OutOfSteps)?;
        self.patience -= overrun as i64;
        self.backtracker.best[..2].copy_from_slice(&[start, end]);
        if !self.wants_groups {
            return Ok(end);
        }
        let room = self.backtracker.room;
        self.backtracker.room = room.min(ROOM_FOR_GROUPS);
        self.backtracker.steps_left = pattern.steps_for_groups(end - start + overrun);
        let attempt = self.backtracker.attempt(start, end);
        self.backtracker.room = room;
        if attempt.is_err() {
            // Only the backtracker knows which of the two ways the C library prefers.
            let groups = (!pattern.program.ends_both_ways).then(|| automata.groups(text, start..end));
            self.backtracker.best = groups.flatten().ok_or(GiveUp::OutOfSteps)?;
        }
        Ok(end)
    }

    fn renew_patience(&mut self) {
        self.patience =
            if self.backtracker.remembers() { i64::MAX } else { 10_000 + 32 * self.text.len() as i64 };
    }

    #[cold]
    fn change_engine(&mut self, start: usize, reason: GiveUp) -> Result<(), Limit> {
        self.stage = match (self.stage, reason) {
            (Stage::Trial, _) => self.mark_starts(start),
            (Stage::Automata, _) => Stage::Backtracking,
            (_, GiveUp::OutOfSteps) if self.steps_left < 0 => return Err(Limit::Steps),
            _ if self.backtracker.remembers() => return Err(Limit::Memory),
            _ => self
                .backtracker
                .start_remembering()
                .map(|()| Stage::Backtracking)
                .map_err(|_| Limit::Memory)?,
        };
        self.renew_patience();
        Ok(())
    }

    /// Has an automaton find where matches start, and tells which engine can find their ends.
    fn mark_starts(&mut self, from: usize) -> Stage {
        let Pattern { program, automata, credit, .. } = self.pattern;
        credit.set(-1);
        let has_anchor = |is_wanted: fn(Anchor) -> bool| program.anchors().any(is_wanted);
        if self.starts_afresh && has_anchor(|anchor| anchor.is_about_words() || anchor == Anchor::TextStart) {
            return Stage::Backtracking;
        }
        let mut automata = automata.borrow_mut();
        if automata.is_none() {
            *automata = Automata::new(program, self.locale, self.backtracker.room).map(Box::new);
        }
        self.starts = automata.as_mut().and_then(|automata| automata.starts(self.text, from));
        let is_exact =
            program.referenced == 0 && !(self.locale.is_some() && has_anchor(Anchor::is_about_words));
        if is_exact && self.starts.is_some() { Stage::Automata } else { Stage::Backtracking }
    }
}

impl Drop for Matcher<'_> {
    fn drop(&mut self) {
        if self.stage == Stage::Trial {
            self.pattern.credit.update(|credit| credit.min(self.patience));
        }
    }
}
