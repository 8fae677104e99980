//! Finds the matches in one text, with whichever is quicker: the backtracker or the automata.
//!
//! Automata search in linear time, but building them takes as long as a hundred short searches, and most
//! patterns are not used that often. So a pattern goes through up to three phases.
//!
//! 1. A search starts with the plain backtracker, which needs no preparation.
//! 2. If that takes more than a few steps for each byte, the backtracker begins to remember the branches
//!    that it has tried. A short search is then linear.
//! 3. The steps beyond those of a linear search are deducted from the pattern's credit, over all its
//!    searches. When the credit is spent, the backtracker has cost as much as the automata, and they are built.
//!
//! From then on the backtracker only finds groups, and does what the automata cannot do: back-references,
//! and word anchors in UTF-8.

use std::mem;
use std::ops::Range;

use super::automata::{Automata, Starts};
use super::backtrack::{Abort, Backtracker};
use super::compiled::Pattern;
use super::program::Anchor;
use super::set::Multibyte;

/// The memory that the backtracker may use to find the groups of one match, before an automaton takes over.
const MAX_MEMORY_FOR_GROUPS: usize = 4 << 20;
/// The maximum size, in bits, of the table of tried branches during a trial. A larger table would take
/// longer to prepare than the automata.
const MAX_TRIAL_TABLE: usize = 1 << 20;

/// The limits on searching one text.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The maximum memory, in bytes.
    pub max_memory: usize,
    /// The maximum number of steps of the backtracker, on top of 64 for each byte of the text.
    pub steps: u64,
}

/// The limit that a search exceeded.
#[derive(Debug, PartialEq)]
pub enum Limit {
    Memory,
    Steps,
}

/// The method that a [`Matcher`] currently uses.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The backtracker searches alone, for as long as the pattern's credit lasts.
    Trial,
    /// The automata find the start and the end of each match.
    Automata,
    /// The backtracker tries each start that the automata have not ruled out.
    Backtracking,
}

/// Searches one text, perhaps several times, from left to right.
pub struct Matcher<'a> {
    pattern: &'a Pattern,
    text: &'a [u8],
    locale: Option<&'a dyn Multibyte>,
    backtracker: Backtracker<'a>,
    stage: Stage,
    /// The positions where the automata say that a match may start, or `None` if they have not read the text.
    starts: Option<Starts>,
    /// How many steps are left until the search limit.
    steps_left: i64,
    /// How many steps are left until the current method counts as too slow.
    allowance: i64,
    /// The part of the pattern's credit that is held back until the backtracker has begun to remember.
    reserve: i64,
    /// The position of the previous attempt in the trial.
    last_start: usize,
    /// Whether each search ignores the text before its start. See [`Matcher::afresh`].
    starts_afresh: bool,
}

impl Pattern {
    /// Returns a matcher for `text`. `multibyte` is the locale if the pattern was compiled for UTF-8, and
    /// must be `None` otherwise.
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
            backtracker: Backtracker::new(&pattern.program, text, locale, limits.max_memory),
            stage: Stage::Trial,
            starts: None,
            steps_left: i64::try_from(limits.steps).unwrap_or(i64::MAX).saturating_add(64 * length),
            // Each search may take 100 steps, and 2 for each byte, without spending credit. The plain
            // backtracker also gets the first 100 steps of the credit.
            allowance: if credit < 0 { credit } else { 200 + 2 * length.min(2000) },
            reserve: credit - 100,
            last_start: 0,
            starts_afresh: false,
        }
    }

    /// Sets whether the matcher finds the groups of each match, and not only the whole match.
    pub fn with_groups(mut self, wants_groups: bool) -> Self {
        self.backtracker.wants_groups = wants_groups && self.pattern.groups() > 0;
        self
    }

    /// Sets whether each search acts as if the text began where the search starts. The anchor `^` is the
    /// exception, and still looks at the byte before.
    pub fn afresh(mut self, starts_afresh: bool) -> Self {
        self.starts_afresh = starts_afresh;
        self
    }

    /// Returns the range of a group in the last match, which is empty if the group took no part in the match.
    /// Group 0 is the whole match.
    pub fn group(&self, number: usize) -> Range<usize> {
        let range = self.backtracker.best[2 * number]..self.backtracker.best[2 * number + 1];
        if self.text.get(range.clone()).is_some() { range } else { 0..0 }
    }

    /// Returns the offset at which the first match starts, or `None` if there is no match.
    pub fn position(&mut self) -> Result<Option<usize>, Limit> {
        Ok(self.search(0, false)?.map(|found| found.start))
    }

    /// Returns the first match that starts at `from` or later, or `None` if there is no such match.
    pub fn find(&mut self, from: usize) -> Result<Option<Range<usize>>, Limit> {
        if self.starts_afresh {
            self.backtracker.begin_at(from);
        }
        self.search(from, true)
    }

    /// Returns the first match from `from` on. The end of the range is only meaningful if `wants_end` is
    /// true.
    fn search(&mut self, mut from: usize, wants_end: bool) -> Result<Option<Range<usize>>, Limit> {
        while let Some(start) = self.candidate(from) {
            let attempt = match self.stage {
                Stage::Trial => {
                    // An automaton would take about two steps for each byte, so that many are free.
                    let progress = start - mem::replace(&mut self.last_start, start);
                    self.allowance += if self.allowance < 0 { 0 } else { 2 * progress as i64 };
                    self.backtrack(start, self.text.len())
                }
                Stage::Automata if wants_end => self.run_automata(start).map(Some),
                Stage::Automata => Ok(Some(start)),
                Stage::Backtracking => {
                    // With back-references, remembering is expensive, and pays only if a single attempt is
                    // slow. So each attempt gets a new allowance.
                    if self.backtracker.remembers() || self.pattern.program.referenced != 0 {
                        self.renew_allowance();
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
                Err(reason) => {
                    self.change_method(start, reason)?;
                    start
                }
            };
        }
        Ok(None)
    }

    /// Returns the first position from `start` on where a match could begin, or `None` if there is none.
    #[inline]
    fn candidate(&self, mut start: usize) -> Option<usize> {
        loop {
            start = match &self.starts {
                Some(starts) => starts.first_from(start)?,
                None => start + self.pattern.start_filter.skip(self.text, start)?,
            };
            if self.backtracker.may_start_at(start) {
                return Some(start);
            }
            start += 1;
        }
    }

    /// Runs the backtracker from `start`, and deducts its steps. Returns the end of the match, if there is
    /// one.
    #[inline]
    fn backtrack(&mut self, start: usize, longest: usize) -> Result<Option<usize>, Abort> {
        let steps = self.allowance.min(self.steps_left);
        if steps < 0 {
            return Err(Abort::OutOfSteps);
        }
        self.backtracker.steps_left = steps;
        let end = self.backtracker.attempt(start, longest);
        let taken = steps - self.backtracker.steps_left;
        (self.allowance, self.steps_left) = (self.allowance - taken, self.steps_left - taken);
        end
    }

    /// Returns the end of the match that is known to begin at `start`, and finds its groups if they are
    /// wanted.
    fn run_automata(&mut self, start: usize) -> Result<usize, Abort> {
        let (pattern, text) = (self.pattern, self.text);
        let mut automata = pattern.automata.borrow_mut();
        // Reading far beyond the end of each of many matches would not be linear, so that reading is limited.
        let automata = automata.as_mut().filter(|_| self.allowance >= 0).ok_or(Abort::OutOfSteps)?;
        let (end, overrun) = automata.longest(text, start).ok_or(Abort::OutOfSteps)?;
        self.allowance -= overrun as i64;
        self.backtracker.best[..2].copy_from_slice(&[start, end]);
        if !self.backtracker.wants_groups {
            return Ok(end);
        }
        let room = self.backtracker.room;
        self.backtracker.room = room.min(MAX_MEMORY_FOR_GROUPS);
        self.backtracker.steps_left = pattern.steps_for_groups(end - start + overrun);
        let attempt = self.backtracker.attempt(start, end);
        self.backtracker.room = room;
        if attempt.is_err() {
            // Only the backtracker can prefer a match that does not end on an anchor, as the C library does.
            let groups = (!pattern.program.has_mixed_endings).then(|| automata.groups(text, start..end));
            self.backtracker.best = groups.flatten().ok_or(Abort::OutOfSteps)?;
        }
        Ok(end)
    }

    /// Gives the current method a full allowance. A backtracker that remembers is the last resort, and has
    /// no bound.
    fn renew_allowance(&mut self) {
        self.allowance =
            if self.backtracker.remembers() { i64::MAX } else { 10_000 + 32 * self.text.len() as i64 };
    }

    /// Moves on to the next method after the attempt at `start` was aborted. Fails if no method is left.
    #[cold]
    fn change_method(&mut self, start: usize, reason: Abort) -> Result<(), Limit> {
        self.stage = match (self.stage, reason) {
            (Stage::Trial, Abort::OutOfSteps) if self.reserve > 0 => {
                self.release_reserve();
                return Ok(());
            }
            (Stage::Trial, _) => {
                self.backtracker.stop_remembering();
                if self.locale.is_some_and(|locale| self.pattern.learn_classes(self.text, locale)) {
                    // The automata must be built from new classes, so the trial goes on with the new credit.
                    (self.allowance, self.reserve) = (-1, self.pattern.credit.get());
                    return Ok(());
                }
                self.mark_starts(start)
            }
            (Stage::Automata, _) => Stage::Backtracking,
            (_, Abort::OutOfSteps) if self.steps_left < 0 => return Err(Limit::Steps),
            _ if self.backtracker.remembers() => return Err(Limit::Memory),
            _ => {
                self.backtracker.start_remembering().map_err(|_| Limit::Memory)?;
                Stage::Backtracking
            }
        };
        self.renew_allowance();
        Ok(())
    }

    /// Lets the trial go on with the rest of the pattern's credit. Where that is cheap, the backtracker
    /// remembers from now on, which makes the search linear without any automaton.
    fn release_reserve(&mut self) {
        self.allowance += mem::take(&mut self.reserve);
        let table_size = self.pattern.size().saturating_mul(self.text.len());
        if self.pattern.program.referenced == 0 && table_size <= MAX_TRIAL_TABLE {
            // Without memory for the table, the trial goes on as it was.
            _ = self.backtracker.start_remembering();
        }
    }

    /// Builds the automata if necessary, and has them mark where matches may start, from `from` on. Returns
    /// the stage that can find the ends of those matches.
    fn mark_starts(&mut self, from: usize) -> Stage {
        let Pattern { program, automata, credit, class_map, .. } = self.pattern;
        credit.set(-1);
        let has_anchor = |is_wanted: fn(Anchor) -> bool| program.anchors().any(is_wanted);
        if self.starts_afresh && has_anchor(|anchor| anchor.is_word_anchor() || anchor == Anchor::TextStart) {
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
            program.referenced == 0 && !(self.locale.is_some() && has_anchor(Anchor::is_word_anchor));
        if is_exact && self.starts.is_some() { Stage::Automata } else { Stage::Backtracking }
    }
}

/// Deducts from the pattern's credit the steps that this search took beyond its free ones.
impl Drop for Matcher<'_> {
    fn drop(&mut self) {
        if self.stage == Stage::Trial {
            self.pattern.credit.update(|credit| credit.min(self.allowance + self.reserve));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::languages::pattern::Syntax;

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

    /// Checks that `text` has no match, and returns how many steps the backtracker took.
    fn steps_to_fail(pattern: &Pattern, text: &str, locale: &CountingLocale) -> usize {
        let limits = Limits { max_memory: 1 << 30, steps: 1 << 40 };
        let mut matcher = pattern.matcher(text.as_bytes(), Some(locale), limits);
        let before = matcher.steps_left;
        assert_eq!(matcher.position(), Ok(None));
        (before - matcher.steps_left) as usize
    }

    fn compile(source: &str) -> Pattern {
        Pattern::new(source.as_bytes(), Syntax::Emacs, true).unwrap()
    }

    /// GNU m4 reports the same groups.
    #[test]
    fn a_run_after_an_anchor_does_not_hide_the_preferred_groups() {
        let (pattern, locale) = (compile(r"^\(\w?\)+\(\b[aé]*\)"), CountingLocale::default());
        let limits = Limits { max_memory: 1 << 30, steps: 1 << 40 };
        let mut matcher = pattern.matcher("aa—".as_bytes(), Some(&locale), limits).with_groups(true);
        assert_eq!(matcher.find(0), Ok(Some(0..2)));
        assert_eq!([1, 2].map(|group| &matcher.text[matcher.group(group)]), ["".as_bytes(), b"aa"]);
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
