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
use super::compiled::Pattern;
use super::program::Anchor;
use super::set::Multibyte;

/// The memory in which the backtracker may look for groups, before an automaton does.
const ROOM_FOR_GROUPS: usize = 4 << 20;
/// The maximum size, in bits, of the table of tried branches during a trial. A larger table would take
/// longer to prepare than the automata.
const MAX_TRIAL_TABLE: usize = 1 << 20;

/// What searching one text may take.
#[derive(Clone, Copy)]
pub struct Limits {
    /// In bytes of memory.
    pub room: usize,
    /// Of the backtracker, beyond a fair number for each byte.
    pub steps: u64,
}

/// What a search ran into.
#[derive(Debug, PartialEq)]
pub enum Limit {
    Memory,
    Steps,
}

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
    /// The part of the pattern's credit that is held back until the backtracker has begun to remember.
    reserve: i64,
    last_start: usize,
    starts_afresh: bool,
}

impl Pattern {
    /// Prepares to search `text`. `multibyte` must be given exactly if the pattern was compiled for it.
    pub fn matcher<'a>(
        &'a self,
        text: &'a [u8],
        multibyte: Option<&'a dyn Multibyte>,
        limits: Limits,
    ) -> Matcher<'a> {
        Matcher::new(self, text, multibyte, limits)
    }
}

impl<'a> Matcher<'a> {
    fn new(pattern: &'a Pattern, text: &'a [u8], locale: Option<&'a dyn Multibyte>, limits: Limits) -> Self {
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
            patience: if credit < 0 { credit } else { 200 + 2 * length.min(2000) },
            reserve: credit - 100,
            last_start: 0,
            starts_afresh: false,
        }
    }

    /// Makes it find the groups of each match too.
    pub fn with_groups(mut self, wants_groups: bool) -> Self {
        self.backtracker.wants_groups = wants_groups && self.pattern.groups() > 0;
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
                Ok(None) => match self.backtracker.first_run_end {
                    Some(end) if self.pattern.skips_first_run => end.max(start + 1),
                    _ => start + 1,
                },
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
        if !self.backtracker.wants_groups {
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
            (Stage::Trial, GiveUp::OutOfSteps) if self.reserve > 0 => {
                self.release_reserve();
                return Ok(());
            }
            (Stage::Trial, _) => {
                self.backtracker.stop_remembering();
                if self.locale.is_some_and(|locale| self.pattern.learn_classes(self.text, locale)) {
                    (self.patience, self.reserve) = (-1, self.pattern.credit.get());
                    return Ok(());
                }
                self.mark_starts(start)
            }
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

    /// Lets the trial go on with the rest of the pattern's credit. Where that is cheap, the backtracker
    /// remembers from now on, which makes the search linear without any automaton.
    fn release_reserve(&mut self) {
        self.patience += mem::take(&mut self.reserve);
        let table_size = self.pattern.size().saturating_mul(self.text.len());
        if self.pattern.program.referenced == 0 && table_size <= MAX_TRIAL_TABLE {
            // Without memory for the table, the trial goes on as it was.
            _ = self.backtracker.start_remembering();
        }
    }

    /// Has an automaton find where matches start, and tells which engine can find their ends.
    fn mark_starts(&mut self, from: usize) -> Stage {
        let Pattern { program, automata, credit, class_map, .. } = self.pattern;
        credit.set(-1);
        let has_anchor = |is_wanted: fn(Anchor) -> bool| program.anchors().any(is_wanted);
        if self.starts_afresh && has_anchor(|anchor| anchor.is_about_words() || anchor == Anchor::TextStart) {
            return Stage::Backtracking;
        }
        let mut automata = automata.borrow_mut();
        if automata.is_none() {
            let class_map = class_map.borrow();
            *automata =
                Automata::new(program, self.locale.map(|_| &*class_map), self.backtracker.room).map(Box::new);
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
            self.pattern.credit.update(|credit| credit.min(self.patience + self.reserve));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::profile::Patterns;

    /// A locale that counts how often it is asked about a character.
    #[derive(Default)]
    struct CountingLocale(Cell<usize>);

    impl Multibyte for CountingLocale {
        fn is_alphanumeric(&self, character: char) -> bool {
            self.0.update(|count| count + 1);
            character.is_alphanumeric()
        }

        fn is_space(&self, character: char) -> bool {
            self.0.update(|count| count + 1);
            character.is_whitespace()
        }
    }

    /// Patterns that take a plain backtracker quadratic time or more, and that match none of the texts below.
    const SLOW_PATTERNS: &[&str] = &[
        r"\w*\w*x7",
        r"\W*\S*\S*x7",
        r"\b\w*\s*\w*\>x7",
        r"[a-zé]*[^ü]*x7",
        r".*.*x7",
        r"\(\w*\)*x7",
        r"\w*\W*\s*\S*\w*\W*\s*\S*x7",
    ];

    /// Searches `text` in vain, and returns how many steps the backtracker took.
    fn steps_to_fail(pattern: &Pattern, text: &str, locale: &CountingLocale) -> usize {
        let limits = Limits { room: 1 << 30, steps: 1 << 40 };
        let mut matcher = pattern.matcher(text.as_bytes(), Some(locale), limits);
        let before = matcher.steps_left;
        assert_eq!(matcher.position(), Ok(None));
        (before - matcher.steps_left) as usize
    }

    fn compile(source: &str) -> Pattern {
        Pattern::new(source.as_bytes(), Patterns::Emacs, true).unwrap()
    }

    #[test]
    fn one_short_search_in_utf8_is_linear_and_builds_no_automata() {
        let text = format!("é{}x8", "a".repeat(300));
        for source in SLOW_PATTERNS {
            let (pattern, locale) = (compile(source), CountingLocale::default());
            let steps = steps_to_fail(&pattern, &text, &locale);
            assert!(steps < 4 * pattern.size() * text.len(), "{source}: {steps} steps");
            assert!(locale.0.get() < 100, "{source}: {} calls of the locale", locale.0.get());
            assert!(pattern.automata.borrow().is_none(), "{source}");
        }
    }

    #[test]
    fn automata_for_utf8_need_only_the_characters_of_the_text() {
        let text = format!("é{}—я x8", "a".repeat(200_000));
        for source in SLOW_PATTERNS {
            let (pattern, locale) = (compile(source), CountingLocale::default());
            let steps = steps_to_fail(&pattern, &text, &locale);
            assert!(steps < 10 * text.len(), "{source}: {steps} steps");
            assert!(locale.0.get() < 100, "{source}: {} calls of the locale", locale.0.get());
            assert!((1..200_000).contains(&pattern.memory_used()), "{source}: {}", pattern.memory_used());
            assert_eq!(steps_to_fail(&pattern, &text, &locale), 0, "{source}");
        }
    }
}
