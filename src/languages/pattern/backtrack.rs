//! Runs a program from one start: the longest match there, and the first way to reach that length.
//!
//! It needs no preparation, and it can do what automata cannot. But it may try the same thing again
//! and again, so it works within an allowance of steps. Once told to remember, it tries each branch
//! once at each position, which bounds the work by the size of the pattern times that of the text.

use super::program::{Anchor, Program, SLOTS, Slots, Step, UNSET};
use super::set::{Multibyte, Set, decode, is_continuation};
use super::visits::{Branches, ByGroups};
use crate::text::continues_word;

/// The slots of the whole match are free until it is found.
const LAST_ANCHOR: usize = 0;
/// What it costs to remember a branch together with the groups.
const STEPS_FOR_STATE: i64 = 10;

#[derive(Clone, Copy)]
enum Retry {
    At {
        step: u32,
        position: usize,
    },
    /// Gives back more of a run that ends at `position`, down to `shortest`, and goes on with `step`.
    Shorter {
        step: u32,
        shortest: usize,
        position: usize,
    },
    Restore {
        slot: u32,
        position: usize,
    },
}

enum Memory<'a> {
    None,
    Branches(Branches),
    ByGroups(Box<ByGroups<'a>>),
}

/// Why an attempt was given up.
pub enum GiveUp {
    OutOfSteps,
    OutOfRoom,
}

/// Tries starts in one text, from left to right.
pub struct Backtracker<'a> {
    program: &'a Program,
    text: &'a [u8],
    multibyte: Option<&'a dyn Multibyte>,
    pub room: usize,
    pub steps_left: i64,
    /// Whether to record where groups start and end, even if no back-reference needs that.
    pub wants_groups: bool,
    /// Anchors but `^` take the text to start here.
    pub first: usize,
    /// Those of the last match.
    pub best: Slots,
    /// Where the first `Run` of the last attempt ended, or `None` if the attempt reached no `Run`.
    pub first_run_end: Option<usize>,
    retries: Vec<Retry>,
    slots: Slots,
    memory: Memory<'a>,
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
            memory: Memory::None,
        }
    }

    /// Whether a match may start at `position`, as far as characters go.
    #[inline]
    pub fn may_start_at(&self, position: usize) -> bool {
        self.multibyte.is_none()
            || !self.program.needs_characters
            || self.character_start(position) == position
    }

    /// The end of the longest match from `start`. It looks no further once it has one up to `longest`.
    #[inline]
    pub fn attempt(&mut self, start: usize, longest: usize) -> Result<Option<usize>, GiveUp> {
        if self.program.has_empty_loop && !self.remembers() {
            return Err(GiveUp::OutOfSteps);
        }
        let end = self.try_every_way(start, longest).inspect_err(|_| self.slots = [UNSET; SLOTS])?;
        self.forget(end);
        Ok(end)
    }

    pub fn remembers(&self) -> bool {
        !matches!(self.memory, Memory::None)
    }

    #[cold]
    pub fn start_remembering(&mut self) -> Result<(), GiveUp> {
        let Backtracker { program, text, multibyte, ref mut room, .. } = *self;
        self.memory = match program.referenced {
            0 => Memory::Branches(Branches::new(program, text, room).ok_or(GiveUp::OutOfRoom)?),
            _ => Memory::ByGroups(Box::new(ByGroups::new(program, text, multibyte, room))),
        };
        Ok(())
    }

    /// Forgets which branches were tried. An attempt that was given up leaves branches marked as tried
    /// whose outcome is unknown, so no other attempt may rely on the marks.
    pub fn stop_remembering(&mut self) {
        if let Memory::Branches(branches) = &self.memory {
            self.room += branches.memory_used();
        }
        self.memory = Memory::None;
    }

    /// Takes the text to begin at `first`. That changes what anchors find there.
    pub fn begin_at(&mut self, first: usize) {
        self.first = first;
        self.forget(Some(first.min(self.text.len())));
    }

    /// After a match up to `end`, branches tried there may have succeeded. Those tried further on
    /// failed, or the match would be longer, so they stay remembered.
    #[inline]
    fn forget(&mut self, end: Option<usize>) {
        match (&mut self.memory, end) {
            (Memory::Branches(branches), Some(end)) => branches.forget_at(end),
            (Memory::ByGroups(visits), _) => visits.forget(end.is_some(), self.room),
            _ => {}
        }
    }

    /// Notes a visit to a branch, and tells whether it is the first.
    #[inline(always)]
    fn first_visit(&mut self, step: u32, position: usize) -> Result<bool, GiveUp> {
        if self.steps_left < 0 {
            return Err(GiveUp::OutOfSteps);
        }
        if self.retries.len() > self.room / (2 * size_of::<Retry>()) {
            return Err(GiveUp::OutOfRoom);
        }
        let is_after_anchor = || self.slots[LAST_ANCHOR] == position && self.program.anchor_matters_at(step);
        match &mut self.memory {
            Memory::None => Ok(true),
            Memory::Branches(branches) => Ok(branches.visit(step, position, is_after_anchor())),
            Memory::ByGroups(visits) if visits.memory_used() > self.room => Err(GiveUp::OutOfRoom),
            Memory::ByGroups(visits) => {
                self.steps_left -= STEPS_FOR_STATE;
                Ok(visits.visit(step, position, is_after_anchor(), &self.slots))
            }
        }
    }

    fn try_every_way(&mut self, start: usize, last_end: usize) -> Result<Option<usize>, GiveUp> {
        self.retries.clear();
        self.first_run_end = None;
        // Of two ways to the same end, the C library prefers one that does not finish on an anchor.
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
                if end == last_end && (is_plain || !self.program.ends_both_ways) {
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

    /// Takes the preferred way at each branch, until the pattern matches or fails.
    #[inline]
    fn follow(&mut self, mut step: u32, mut position: usize) -> Result<Option<usize>, GiveUp> {
        let (program, text) = (self.program, self.text);
        loop {
            let current = step;
            step += 1;
            self.steps_left -= 1;
            match program.steps[current as usize] {
                Step::Nothing => {}
                Step::Byte(byte) if text.get(position) == Some(&byte) => position += 1,
                Step::Byte(_) => return Ok(None),
                Step::One(set) => match program.sets[set as usize].step(&text[position..], self.multibyte) {
                    Some(length) => position += length,
                    None => return Ok(None),
                },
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

    /// The end of the run of `members` from `start`, stopping short of what was tried before.
    #[inline]
    fn run(&mut self, step: u32, set: &Set, start: usize) -> Result<Option<usize>, GiveUp> {
        if !self.first_visit(step, start)? {
            return Ok(None);
        }
        let text = self.text;
        if self.multibyte.is_none() && !self.remembers() {
            let members = text[start..].iter().take_while(|&&byte| set.bytes[usize::from(byte)]);
            return Ok(Some(start + members.count()));
        }
        let mut end = start;
        while let Some(length) = set.step(&text[end..], self.multibyte) {
            let is_new = match &mut self.memory {
                Memory::None => true,
                Memory::Branches(branches) => branches.visit(step, end + length, false),
                Memory::ByGroups(_) => self.first_visit(step, end + length)?,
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
                let is_member = |&length: &usize| next_set.step(&run[length..], self.multibyte).is_some();
                lengths.take_while(is_member).last().unwrap_or(longest)
            }
            _ => lengths.next()?,
        };
        Some(shortest + length)
    }

    #[inline]
    fn save(&mut self, slot: u32, position: usize) {
        if let Some(saved) = self.slots.get_mut(slot as usize) {
            self.retries.push(Retry::Restore { slot, position: *saved });
            *saved = position;
        }
    }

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

    /// Whether the character that covers `position` is part of a word.
    fn is_word(&self, position: usize) -> bool {
        let byte = self.text[position];
        match self.multibyte.filter(|_| !byte.is_ascii()) {
            None => continues_word(byte),
            // A byte that is not valid UTF-8 counts as the character with its number.
            Some(locale) => locale
                .is_alphanumeric(decode(&self.text[self.character_start(position)..]).unwrap_or(byte.into())),
        }
    }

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
