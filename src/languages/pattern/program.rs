//! The program of a pattern: a list of steps that the backtracker runs, and that automata are built from.
//! The passes that analyse and optimise a program are here too.

use super::set::Set;

/// The value of a slot that no step has written.
pub const UNSET: usize = usize::MAX;
/// The number of slots: two each for groups 0 to 9. Later groups cannot be named, so they are not recorded.
pub const SLOTS: usize = 20;
/// The offsets of the groups. Slot `2n` is the start of group `n`, and `2n + 1` its end. Group 0 is the
/// whole match.
pub type Slots = [usize; SLOTS];

/// A condition on a position in the text, which matches without consuming anything.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    /// `^`
    LineStart,
    /// `$`
    LineEnd,
    /// `` \` ``
    TextStart,
    /// `\'`
    TextEnd,
    /// `\<`
    WordStart,
    /// `\>`
    WordEnd,
    /// `\b`
    WordEdge,
    /// `\B`
    NotWordEdge,
}

impl Anchor {
    pub fn is_word_anchor(self) -> bool {
        matches!(self, Anchor::WordStart | Anchor::WordEnd | Anchor::WordEdge | Anchor::NotWordEdge)
    }
}

/// One instruction of a program. A set is an index into [`Program::sets`], and a target is the index of a
/// step.
#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    /// A placeholder that the parser may later replace with a `Split` or a `Jump`.
    Nothing,
    /// Matches this byte.
    Byte(u8),
    /// Matches one character of a set.
    One(u32),
    /// Matches any number of characters of a set, and tries the longest run first. `possessive` is true if no
    /// shorter run can lead to a better match, so that none needs to be tried.
    Run {
        set: u32,
        possessive: bool,
    },
    /// Continues at the first target, and later backtracks to try the second.
    Split(u32, u32),
    Jump(u32),
    /// Records the current position in this one of the [`Slots`].
    Save(u32),
    /// Sets the groups from the first number to the second, inclusive, to the empty text at the current
    /// position.
    Empty(u32, u32),
    Anchor(Anchor),
    /// Matches the text of the group with this number again.
    BackReference(u32),
    /// Ends the program with a match.
    Match,
}

/// The steps of a pattern, with the facts about them that a search needs.
#[derive(Default)]
pub struct Program {
    pub steps: Vec<Step>,
    pub sets: Vec<Set>,
    /// The number of groups, not counting the whole match.
    pub groups: usize,
    /// Bit `n` is set if the pattern refers back to group `n`.
    pub referenced: u16,
    /// Whether some loop can repeat without consuming any text, as in `\(a*\)*`.
    pub has_empty_loop: bool,
    /// Whether the pattern tests whole characters, so that in UTF-8 a match cannot start inside a character.
    pub needs_characters: bool,
    /// Whether some matches may end right after an anchor while others do not, as in `a\(b\|$\)`.
    pub has_mixed_endings: bool,
}

/// A summary of how a match can continue from some step.
pub struct Lookahead {
    /// For each byte, whether it may be the next byte that is consumed.
    pub bytes: [bool; 256],
    /// Whether the end of the pattern may be reached without consuming any text.
    pub can_end: bool,
    /// Whether the other fields may allow too much, because the analysis was cut short, or met an anchor or a
    /// back-reference.
    pub uncertain: bool,
}

impl Program {
    /// Expands an interval such as `{2,5}`. The steps from `start` on are replaced with a placeholder and
    /// `minimum` to `maximum` copies of them. Returns `None` if that would make the program too long.
    pub fn expand_interval(&mut self, start: usize, minimum: usize, maximum: Option<usize>) -> Option<()> {
        const MAX_STEPS: usize = 1 << 18;
        let (atom, copies) = (self.steps.split_off(start), maximum.unwrap_or(minimum + 1));
        if copies.checked_mul(atom.len() + 2)? + start >= MAX_STEPS {
            return None;
        }
        self.steps.push(Step::Nothing);
        for copy in 0..copies {
            let placeholder = self.steps.len();
            let moved = |target: u32| target - start as u32 + placeholder as u32 + 1;
            self.steps.push(Step::Nothing);
            self.steps.extend(atom.iter().map(|&step| match step {
                Step::Split(first, second) => Step::Split(moved(first), moved(second)),
                Step::Jump(target) => Step::Jump(moved(target)),
                other => other,
            }));
            if copy >= minimum {
                let body = placeholder as u32 + 1;
                self.steps
                    .extend(maximum.is_none().then_some(Step::Split(body, self.steps.len() as u32 + 1)));
                self.steps[placeholder] = Step::Split(body, self.steps.len() as u32);
            }
        }
        Some(())
    }

    /// Finishes a parsed program: removes the unused placeholders, marks the runs that are possessive, and
    /// sets `has_mixed_endings`.
    pub fn tune(&mut self) {
        let (mut kept, mut renumbered) = (0, Vec::with_capacity(self.steps.len()));
        for &step in &self.steps {
            renumbered.push(kept);
            kept += u32::from(step != Step::Nothing);
        }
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
                // A shorter run is followed by a member of its own set. If the next step cannot consume
                // such a member, the shorter run can only fail or match less.
                let next = self.lookahead(at + 1);
                let own = &self.sets[set as usize].bytes;
                let overlaps = own.iter().zip(&next.bytes).any(|(own, next)| own & next);
                self.steps[at] = Step::Run { set, possessive: !overlaps && !next.uncertain };
            }
        }
        self.sets.shrink_to_fit();
        self.has_mixed_endings = self.may_end_on_anchor() && !self.must_end_on_anchor();
    }

    /// Returns whether two visits to a branch at one position must be kept apart if only one of them comes
    /// straight from an anchor. A match that does not end on an anchor is preferred, so their results can
    /// differ. A program with an empty loop is the exception, since that loop would go round once more.
    #[inline]
    pub fn anchors_affect_visits(&self) -> bool {
        self.has_mixed_endings && !self.has_empty_loop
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

    /// Returns `true` if every match is certain to end right after an anchor, and `false` if not or if
    /// unsure.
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

    /// Returns how a match can continue from the step with the index `from`.
    pub fn lookahead(&self, from: usize) -> Lookahead {
        const MAX_VISITED: usize = 128;
        let mut found = Lookahead { bytes: [false; 256], can_end: false, uncertain: false };
        let mut reached = vec![from as u32];
        let mut visited = 0;
        while let Some(&at) = reached.get(visited) {
            visited += 1;
            let step = self.steps[at as usize];
            if visited > MAX_VISITED || matches!(step, Step::BackReference(_)) {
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
