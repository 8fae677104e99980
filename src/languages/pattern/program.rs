//! A compiled pattern: instructions that can be run or turned into automata, and the passes that tune them.

use super::set::Set;

pub const UNSET: usize = usize::MAX;
/// Only groups 1 to 9 can be named, so the rest are not recorded.
pub const SLOTS: usize = 20;
/// Where each group starts and ends. Group 0 is the whole match.
pub type Slots = [usize; SLOTS];

#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    LineStart,
    LineEnd,
    TextStart,
    TextEnd,
    WordStart,
    WordEnd,
    WordEdge,
    NotWordEdge,
}

impl Anchor {
    pub fn is_about_words(self) -> bool {
        matches!(self, Anchor::WordStart | Anchor::WordEnd | Anchor::WordEdge | Anchor::NotWordEdge)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    /// Room that the parser leaves for a `Split`.
    Nothing,
    Byte(u8),
    /// One character of a set.
    One(u32),
    /// Any number of characters of a set. It need not give any back if `possessive`.
    Run {
        set: u32,
        possessive: bool,
    },
    /// Goes on at the first target, and tries the second afterwards.
    Split(u32, u32),
    Jump(u32),
    /// Records the position: slot `2n` is the start of group `n`, and `2n + 1` its end.
    Save(u32),
    /// Makes the groups from the first to the last empty.
    Empty(u32, u32),
    Anchor(Anchor),
    BackReference(u32),
    Match,
}

#[derive(Default)]
pub struct Program {
    pub steps: Vec<Step>,
    pub sets: Vec<Set>,
    pub groups: usize,
    /// Bit `n` is set if the pattern refers back to group `n`.
    pub referenced: u16,
    /// Some loop can go round without using any text.
    pub has_empty_loop: bool,
    /// The pattern asks about whole characters, so a match cannot start inside one.
    pub needs_characters: bool,
    /// A match may end on an anchor, and one may end otherwise.
    pub ends_both_ways: bool,
}

/// What can come first from some step on.
pub struct Lookahead {
    pub bytes: [bool; 256],
    /// The end of the pattern can be reached without using text.
    pub can_end: bool,
    /// The answer was cut short, or an anchor or a reference lies on the way.
    pub uncertain: bool,
}

impl Program {
    /// Replaces the steps from `start` on with `least` to `most` copies of them, after room for a
    /// `Split`. `None` if that makes the program too long.
    pub fn write_out(&mut self, start: usize, least: usize, most: Option<usize>) -> Option<()> {
        const LONGEST: usize = 1 << 18;
        let (atom, copies) = (self.steps.split_off(start), most.unwrap_or(least + 1));
        (copies.checked_mul(atom.len() + 2)? + start < LONGEST).then_some(())?;
        self.steps.push(Step::Nothing);
        for copy in 0..copies {
            let room = self.steps.len();
            let moved = |target: u32| target - start as u32 + room as u32 + 1;
            self.steps.push(Step::Nothing);
            self.steps.extend(atom.iter().map(|&step| match step {
                Step::Split(first, second) => Step::Split(moved(first), moved(second)),
                Step::Jump(target) => Step::Jump(moved(target)),
                other => other,
            }));
            if copy >= least {
                let body = room as u32 + 1;
                self.steps.extend(most.is_none().then_some(Step::Split(body, self.steps.len() as u32 + 1)));
                self.steps[room] = Step::Split(body, self.steps.len() as u32);
            }
        }
        Some(())
    }

    /// Removes unused room, and marks the runs that never need to give text back.
    pub fn tune(&mut self) {
        let mut kept = 0;
        let renumbered: Vec<u32> = (self.steps.iter())
            .map(|&step| {
                kept += u32::from(step != Step::Nothing);
                kept - u32::from(step != Step::Nothing)
            })
            .collect();
        self.steps.retain(|&step| step != Step::Nothing);
        for step in &mut self.steps {
            *step = match *step {
                Step::Split(first, second) => {
                    Step::Split(renumbered[first as usize], renumbered[second as usize])
                }
                Step::Jump(target) => Step::Jump(renumbered[target as usize]),
                other => other,
            };
        }
        for at in 0..self.steps.len() {
            if let Step::Run { set, .. } = self.steps[at] {
                // A shorter run is followed by a byte of its own set, and can only match less.
                let next = self.lookahead(at + 1);
                let own = &self.sets[set as usize].bytes;
                let overlaps = own.iter().zip(&next.bytes).any(|(own, next)| own & next);
                self.steps[at] = Step::Run { set, possessive: !overlaps && !next.uncertain };
            }
        }
        self.sets.shrink_to_fit();
        self.ends_both_ways = self.may_end_on_anchor() && !self.must_end_on_anchor();
    }

    /// Returns whether two visits to the branch `step` at one position can have different results if only one
    /// of them comes straight from an anchor. A match that does not end on an anchor is preferred, so they can.
    /// The `Split`s of a program with an empty loop are left out, or that loop could go round once more.
    #[inline]
    pub fn anchor_matters_at(&self, step: u32) -> bool {
        self.ends_both_ways && (!self.has_empty_loop || matches!(self.steps[step as usize], Step::Run { .. }))
    }

    /// Returns whether every match begins with a `Run`, as those of `.*=` and `\<\w+:` do. If an attempt
    /// fails after it has taken that run, an attempt from inside the run could only try the same ends again.
    pub fn begins_with_run(&self) -> bool {
        let mut consuming = self.steps.iter().filter(|step| !matches!(step, Step::Save(_) | Step::Anchor(_)));
        match (consuming.next(), consuming.next()) {
            // A back-reference could match other text after a later start.
            _ if self.referenced != 0 => false,
            (Some(Step::Run { .. }), _) => true,
            (Some(Step::One(first)), Some(Step::Run { set, .. })) => first == set,
            _ => false,
        }
    }

    fn may_end_on_anchor(&self) -> bool {
        (0..self.steps.len())
            .any(|at| matches!(self.steps[at], Step::Anchor(_)) && self.lookahead(at).can_end)
    }

    /// False if that is hard to tell.
    fn must_end_on_anchor(&self) -> bool {
        let last =
            self.steps.iter().rposition(|step| !matches!(step, Step::Save(_) | Step::Match)).unwrap_or(0);
        let jumps_past = |step: &Step| match *step {
            Step::Split(first, second) => first.max(second) as usize > last,
            Step::Jump(target) => target as usize > last,
            _ => false,
        };
        matches!(self.steps[last], Step::Anchor(_)) && !self.steps.iter().any(jumps_past)
    }

    /// Returns the set of each step that has one, so a set that is used twice comes twice.
    pub fn uses_of_sets(&self) -> impl Iterator<Item = &Set> {
        self.steps.iter().filter_map(|step| match *step {
            Step::One(set) | Step::Run { set, .. } => Some(&self.sets[set as usize]),
            _ => None,
        })
    }

    pub fn anchors(&self) -> impl Iterator<Item = Anchor> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Anchor(anchor) = step { Some(*anchor) } else { None })
    }

    pub fn lookahead(&self, from: usize) -> Lookahead {
        const PATIENCE: usize = 128;
        let mut found = Lookahead { bytes: [false; 256], can_end: false, uncertain: false };
        let mut reached = vec![from as u32];
        let mut visited = 0;
        while let Some(&at) = reached.get(visited) {
            visited += 1;
            let step = self.steps[at as usize];
            if visited > PATIENCE || matches!(step, Step::BackReference(_)) {
                return Lookahead { bytes: [true; 256], can_end: true, uncertain: true };
            }
            if let Step::One(set) | Step::Run { set, .. } = step {
                let members = &self.sets[set as usize].bytes;
                found.bytes.iter_mut().zip(members).for_each(|(byte, member)| *byte |= member);
            }
            let mut reach = |target| {
                if !reached.contains(&target) {
                    reached.push(target);
                }
            };
            match step {
                Step::Byte(byte) => found.bytes[usize::from(byte)] = true,
                Step::One(_) => {}
                Step::Match => found.can_end = true,
                Step::Jump(target) => reach(target),
                Step::Split(first, second) => [first, second].into_iter().for_each(reach),
                _ => reach(at + 1),
            }
            found.uncertain |= matches!(step, Step::Anchor(_));
        }
        found
    }
}
