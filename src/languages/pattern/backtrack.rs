//! The backtracker, which runs a program from one start position. It finds the longest match there, and
//! takes the groups from the first path through the program that reaches that length.
//!
//! The backtracker needs no preparation, and handles back-references, which automata cannot. But it may
//! repeat the same work many times, so each attempt has a limited number of steps. Once the backtracker is
//! told to remember, it tries each branch only once at each position. Without back-references, that bounds
//! the work by the size of the pattern times the length of the text.

use super::program::{Anchor, Program, SLOTS, Slots, Step, UNSET};
use super::set::{Multibyte, Set, decode, is_continuation};
use super::visits::{Branches, ByGroups};
use crate::text::continues_word;

/// The slot that holds the position of the last anchor that matched. Slot 0 is otherwise unused during an
/// attempt.
const LAST_ANCHOR: usize = 0;
/// The number of steps that it costs to record a visit together with the slots of the referenced groups.
const STEPS_FOR_STATE: i64 = 10;

/// An entry of the stack that the backtracker pops when a path ends.
#[derive(Clone, Copy)]
enum Retry {
    /// Tries the second target of a `Split`.
    At { step: u32, position: usize },
    /// Shortens a run that ends at `position`, to no less than `shortest`, and continues with `step`.
    Shorter { step: u32, shortest: usize, position: usize },
    /// Undoes a `Save`, by putting the old `position` back into `slot`.
    Restore { slot: u32, position: usize },
}

/// The record of the branches that were tried, if the backtracker keeps one.
enum Visited<'a> {
    None,
    Branches(Branches),
    ByGroups(Box<ByGroups<'a>>),
}

/// The reason why an attempt was aborted before its outcome was known.
pub enum Abort {
    OutOfSteps,
    OutOfMemory,
}

/// Attempts to match one program in one text. The start positions must be tried from left to right.
pub struct Backtracker<'a> {
    program: &'a Program,
    text: &'a [u8],
    multibyte: Option<&'a dyn Multibyte>,
    /// The number of bytes that the backtracker may still allocate.
    pub room: usize,
    /// The number of steps that the current attempt may still take.
    pub steps_left: i64,
    /// Whether to record where groups start and end, even if no back-reference needs that.
    pub wants_groups: bool,
    /// The offset that every anchor except `^` treats as the start of the text.
    pub first: usize,
    /// The slots of the last match.
    pub best: Slots,
    /// Where the first `Run` of the last attempt ended, or `None` if the attempt reached no `Run`.
    pub first_run_end: Option<usize>,
    retries: Vec<Retry>,
    /// The slots of the path that is being followed.
    slots: Slots,
    visited: Visited<'a>,
}

impl<'a> Backtracker<'a> {
    pub fn new(
        program: &'a Program,
        text: &'a [u8],
        multibyte: Option<&'a dyn Multibyte>,
        room: usize,
    ) -> Self {
        Backtracker {
            program,
            text,
            multibyte,
            room,
            steps_left: 0,
            wants_groups: false,
            first: 0,
            best: [UNSET; SLOTS],
            first_run_end: None,
            retries: Vec::new(),
            slots: [UNSET; SLOTS],
            visited: Visited::None,
        }
    }

    /// Returns `false` if `position` is inside a UTF-8 character, and the pattern cannot start there.
    #[inline]
    pub fn may_start_at(&self, position: usize) -> bool {
        self.multibyte.is_none()
            || !self.program.needs_characters
            || self.character_start(position) == position
    }

    /// Returns the end of the longest match from `start`, or `None` if there is no match. The caller knows
    /// that no match ends after `longest`, so the attempt stops as soon as it finds one that ends there.
    #[inline]
    pub fn attempt(&mut self, start: usize, longest: usize) -> Result<Option<usize>, Abort> {
        // Without a record of visits, an empty loop would never end.
        if self.program.has_empty_loop && !self.remembers() {
            return Err(Abort::OutOfSteps);
        }
        let end = self.try_every_path(start, longest).inspect_err(|_| self.slots = [UNSET; SLOTS])?;
        self.forget(end);
        Ok(end)
    }

    /// Returns whether the backtracker records the branches that it has tried.
    pub fn remembers(&self) -> bool {
        !matches!(self.visited, Visited::None)
    }

    /// Starts to record the branches that are tried. Fails if the record would take too much memory.
    #[cold]
    pub fn start_remembering(&mut self) -> Result<(), Abort> {
        let Backtracker { program, text, multibyte, ref mut room, .. } = *self;
        self.visited = match program.referenced {
            0 => Visited::Branches(Branches::new(program, text, room).ok_or(Abort::OutOfMemory)?),
            _ => Visited::ByGroups(Box::new(ByGroups::new(program, text, multibyte, room))),
        };
        Ok(())
    }

    /// Forgets which branches were tried. An attempt that was given up leaves branches marked as tried
    /// whose outcome is unknown, so no other attempt may rely on the marks.
    pub fn stop_remembering(&mut self) {
        if let Visited::Branches(branches) = &self.visited {
            self.room += branches.memory_used();
        }
        self.visited = Visited::None;
    }

    /// Makes anchors treat `first` as the start of the text. The visits at that position are forgotten, since
    /// anchors may now give other results there.
    pub fn begin_at(&mut self, first: usize) {
        self.first = first;
        self.forget(Some(first.min(self.text.len())));
    }

    /// Forgets the visits that the next attempt cannot rely on. `end` is the end of the match, if there was
    /// one. Branches that were tried at `end` may have succeeded, so they are forgotten. Branches that were
    /// tried after `end` must have failed, or the match would be longer, so they are kept.
    #[inline]
    fn forget(&mut self, end: Option<usize>) {
        match (&mut self.visited, end) {
            (Visited::Branches(branches), Some(end)) => branches.forget_at(end),
            (Visited::ByGroups(visits), _) => visits.forget(end.is_some(), self.room),
            _ => {}
        }
    }

    /// Checks the limits, and records a visit to the branch `step`. Returns `false` if it was tried here
    /// before.
    #[inline(always)]
    fn first_visit(&mut self, step: u32, position: usize) -> Result<bool, Abort> {
        if self.steps_left < 0 {
            return Err(Abort::OutOfSteps);
        }
        if self.retries.len() > self.room / (2 * size_of::<Retry>()) {
            return Err(Abort::OutOfMemory);
        }
        let is_after_anchor = || self.slots[LAST_ANCHOR] == position && self.program.anchors_affect_visits();
        match &mut self.visited {
            Visited::None => Ok(true),
            Visited::Branches(branches) => Ok(branches.visit(step, position, is_after_anchor())),
            Visited::ByGroups(visits) if visits.memory_used() > self.room => Err(Abort::OutOfMemory),
            Visited::ByGroups(visits) => {
                self.steps_left -= STEPS_FOR_STATE;
                Ok(visits.visit(step, position, is_after_anchor(), &self.slots))
            }
        }
    }

    /// Returns the end of the longest match from `start`, and stores its slots in `best`. No match ends
    /// after `last_end`.
    fn try_every_path(&mut self, start: usize, last_end: usize) -> Result<Option<usize>, Abort> {
        self.retries.clear();
        self.first_run_end = None;
        // Of two paths to the same end, the C library prefers a plain one, which does not end right after
        // an anchor.
        let (mut longest, mut longest_is_plain) = (None, false);
        let (mut step, mut position) = (0, start);
        loop {
            if let Some(end) = self.follow(step, position)?
                && let is_plain = self.slots[LAST_ANCHOR] != end
                && (longest, longest_is_plain) < (Some(end), is_plain)
            {
                (longest, longest_is_plain) = (Some(end), is_plain);
                self.best = self.slots;
                self.best[..2].copy_from_slice(&[start, end]);
                if end == last_end && (is_plain || !self.program.has_mixed_endings) {
                    self.slots = [UNSET; SLOTS];
                    return Ok(longest);
                }
            }
            (step, position) = loop {
                match self.retries.pop() {
                    None => return Ok(longest),
                    Some(Retry::Restore { slot, position }) => self.slots[slot as usize] = position,
                    Some(Retry::At { step, position }) => break (step, position),
                    Some(Retry::Shorter { step, shortest, position }) => {
                        let Some(position) = self.shorter_end(step, shortest, position) else { continue };
                        if position > shortest {
                            self.retries.push(Retry::Shorter { step, shortest, position });
                        }
                        break (step, position);
                    }
                }
            };
        }
    }

    /// Follows one path from `step`, taking the preferred choice at each branch and pushing the others as
    /// retries. Returns the end of the match, or `None` if the path fails.
    #[inline]
    fn follow(&mut self, mut step: u32, mut position: usize) -> Result<Option<usize>, Abort> {
        let (program, text) = (self.program, self.text);
        loop {
            let current = step;
            step += 1;
            self.steps_left -= 1;
            match program.steps[current as usize] {
                Step::Nothing => {}
                Step::Byte(byte) if text.get(position) == Some(&byte) => position += 1,
                Step::Byte(_) => return Ok(None),
                Step::One(set) => {
                    match program.sets[set as usize].match_length(&text[position..], self.multibyte) {
                        Some(length) => position += length,
                        None => return Ok(None),
                    }
                }
                Step::Run { set, possessive } => {
                    let shortest = position;
                    let Some(end) = self.run(current, &program.sets[set as usize], position)? else {
                        return Ok(None);
                    };
                    position = end;
                    self.first_run_end.get_or_insert(end);
                    self.steps_left -= (end - shortest) as i64;
                    if !possessive && end > shortest {
                        self.retries.push(Retry::Shorter { step, shortest, position });
                    }
                }
                Step::Split(first, second) => {
                    if !self.first_visit(current, position)? {
                        return Ok(None);
                    }
                    self.retries.push(Retry::At { step: second, position });
                    step = first;
                }
                Step::Jump(target) => step = target,
                Step::Save(slot) if self.wants_groups || program.referenced != 0 => self.save(slot, position),
                Step::Empty(first, last) if self.wants_groups && program.referenced == 0 => {
                    (2 * first..(2 * last + 2).min(SLOTS as u32)).for_each(|slot| self.save(slot, position));
                }
                Step::Save(_) | Step::Empty(..) => {}
                Step::Anchor(anchor) if self.holds(anchor, position) => {
                    self.save(LAST_ANCHOR as u32, position)
                }
                Step::Anchor(_) => return Ok(None),
                Step::BackReference(group) => {
                    let group = 2 * group as usize;
                    match text.get(self.slots[group]..self.slots[group + 1]) {
                        Some(earlier) if text[position..].starts_with(earlier) => {
                            position += earlier.len();
                            self.steps_left -= (earlier.len() / 32) as i64;
                        }
                        _ => return Ok(None),
                    }
                }
                Step::Match => return Ok(Some(position)),
            }
        }
    }

    /// Returns the end of the longest run of members of `set` from `start`, stopping before any position at
    /// which this `step` was already tried. Returns `None` if `start` is such a position.
    #[inline]
    fn run(&mut self, step: u32, set: &Set, start: usize) -> Result<Option<usize>, Abort> {
        if !self.first_visit(step, start)? {
            return Ok(None);
        }
        let text = self.text;
        if self.multibyte.is_none() && !self.remembers() {
            let members = text[start..].iter().take_while(|&&byte| set.bytes[usize::from(byte)]);
            return Ok(Some(start + members.count()));
        }
        let mut end = start;
        while let Some(length) = set.match_length(&text[end..], self.multibyte) {
            let is_new = match &mut self.visited {
                Visited::None => true,
                Visited::Branches(branches) => branches.visit(step, end + length, false),
                Visited::ByGroups(_) => self.first_visit(step, end + length)?,
            };
            if !is_new {
                break;
            }
            end += length;
        }
        Ok(Some(end))
    }

    /// Returns the next end to try for a run that covers `shortest..end` and is followed by `next_step`.
    /// Ends that cannot lead to anything new are passed over. Returns `None` if no end is left.
    #[inline]
    fn shorter_end(&self, next_step: u32, shortest: usize, end: usize) -> Option<usize> {
        let run = &self.text[shortest..end];
        // A run has only valid characters, so every byte but a continuation begins one.
        let is_boundary = |&length: &usize| self.multibyte.is_none() || !is_continuation(run[length]);
        let mut lengths = (0..run.len()).rev().filter(is_boundary);
        let length = match self.program.steps[next_step as usize] {
            Step::Byte(wanted) => lengths.find(|&length| run[length] == wanted)?,
            // Whatever the next run can take is given back at once, as that run then tries the same ends.
            Step::Run { set, .. } => {
                let (next_set, longest) = (&self.program.sets[set as usize], lengths.next()?);
                let is_member =
                    |&length: &usize| next_set.match_length(&run[length..], self.multibyte).is_some();
                lengths.take_while(is_member).last().unwrap_or(longest)
            }
            _ => lengths.next()?,
        };
        Some(shortest + length)
    }

    /// Stores `position` in `slot`, and pushes a retry that restores the old value. Groups above 9 are
    /// ignored.
    #[inline]
    fn save(&mut self, slot: u32, position: usize) {
        if let Some(saved) = self.slots.get_mut(slot as usize) {
            self.retries.push(Retry::Restore { slot, position: *saved });
            *saved = position;
        }
    }

    /// Returns whether `anchor` matches at `position`.
    fn holds(&self, anchor: Anchor, position: usize) -> bool {
        let word_before = || position > self.first && self.is_word(position - 1);
        let word_after = || position < self.text.len() && self.is_word(position);
        match anchor {
            Anchor::LineStart => position == 0 || self.text[position - 1] == b'\n',
            Anchor::LineEnd => self.text.get(position).is_none_or(|&byte| byte == b'\n'),
            Anchor::TextStart => position == self.first,
            Anchor::TextEnd => position == self.text.len(),
            Anchor::WordStart => !word_before() && word_after(),
            Anchor::WordEnd => word_before() && !word_after(),
            Anchor::WordEdge => word_before() != word_after(),
            Anchor::NotWordEdge => word_before() == word_after(),
        }
    }

    /// Returns whether the byte at `position` belongs to a word character.
    fn is_word(&self, position: usize) -> bool {
        let byte = self.text[position];
        match self.multibyte.filter(|_| !byte.is_ascii()) {
            None => continues_word(byte),
            // A byte that is not valid UTF-8 counts as the character whose code point is the value of the
            // byte.
            Some(locale) => locale
                .is_alphanumeric(decode(&self.text[self.character_start(position)..]).unwrap_or(byte.into())),
        }
    }

    /// Returns the start of the valid UTF-8 character that contains `position`, or `position` if none does.
    fn character_start(&self, position: usize) -> usize {
        if !self.text.get(position).copied().is_some_and(is_continuation) {
            return position;
        }
        let first_byte =
            (position.saturating_sub(3)..position).rfind(|&start| !is_continuation(self.text[start]));
        let covers =
            |start: &usize| decode(&self.text[*start..]).is_some_and(|c| start + c.len_utf8() > position);
        first_byte.filter(covers).unwrap_or(position)
    }
}
