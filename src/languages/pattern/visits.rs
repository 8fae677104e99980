//! The backtracker's record of which branches it has tried at which positions in the text.
//!
//! A branch is a `Split` or a `Run`. A second visit to a branch in the same state can find nothing new.

use super::program::{Program, SLOTS, Slots, Step, UNSET};
use super::references::References;
use super::set::Multibyte;
use crate::hash::HashMap;

/// The maximum size in bytes of an entry in either map of [`ByGroups`], not counting the slots in its key.
const ENTRY_SIZE: usize = 96;
/// The maximum memory, in bytes, that [`ByGroups`] keeps from one attempt to the next.
const MAX_KEPT: usize = 8 << 20;
/// The slots that are recorded in place of any group whose text no back-reference can match.
const UNMATCHABLE: [usize; 2] = [UNSET, 0];

/// The visits of a pattern without back-references: one bit for each branch at each position. A branch
/// has a second bit if it matters whether the visit came straight from an anchor.
pub struct Branches {
    bits: Vec<u64>,
    /// For each step, the index of its first bit among the bits of one position.
    numbers: Vec<u32>,
    /// The number of bits for each position.
    count: usize,
}

impl Branches {
    /// Returns an empty table, and subtracts its size from `memory_left`. Returns `None` if it does not fit.
    pub fn new(program: &Program, text: &[u8], memory_left: &mut usize) -> Option<Branches> {
        let (mut count, mut numbers) = (0usize, Vec::with_capacity(program.steps.len()));
        for step in &program.steps {
            numbers.push(count as u32);
            if matches!(step, Step::Split(..) | Step::Run { .. }) {
                count += if program.anchors_affect_visits() { 2 } else { 1 };
            }
        }
        let words = count.saturating_mul(text.len() + 1).div_ceil(64);
        *memory_left = memory_left.checked_sub(words * 8)?;
        Some(Branches { bits: vec![0; words], numbers, count })
    }

    /// Returns the memory that `new` took out of `memory_left`.
    pub fn memory_used(&self) -> usize {
        size_of_val(&self.bits[..])
    }

    /// Records a visit to the branch `step` at `position`. Returns `true` if this visit is the first.
    #[inline]
    pub fn visit(&mut self, step: u32, position: usize, is_after_anchor: bool) -> bool {
        let bit = position * self.count + self.numbers[step as usize] as usize + usize::from(is_after_anchor);
        set_bit(&mut self.bits[bit / 64], bit)
    }

    /// Clears the visits to all branches at `position`.
    pub fn forget_at(&mut self, position: usize) {
        for bit in position * self.count..(position + 1) * self.count {
            self.bits[bit / 64] &= !(1 << (bit % 64));
        }
    }
}

/// The visits of a pattern with back-references. The outcome of a branch then also depends on the slots of
/// the referenced groups, so those slots are part of each visit.
pub struct ByGroups<'a> {
    /// The numbers of the groups that have a back-reference.
    referenced: Vec<usize>,
    /// The analysis that finds unmatchable groups, or `None` if there was not enough memory for it.
    references: Option<References<'a>>,
    /// A serial number for each state, which is a combination of the slots of the referenced groups.
    states: HashMap<Vec<usize>, usize>,
    /// For a state, a step and a block of 64 positions, one bit for each position that was visited.
    visits: HashMap<(usize, u32, usize), u64>,
}

impl<'a> ByGroups<'a> {
    /// Returns an empty record, and subtracts from `memory_left` the memory that it allocates in advance.
    pub fn new(
        program: &Program,
        text: &'a [u8],
        multibyte: Option<&dyn Multibyte>,
        memory_left: &mut usize,
    ) -> Self {
        let size = References::size(program, text);
        let references = (size <= *memory_left / 2).then(|| {
            *memory_left -= size;
            References::new(program, text, multibyte)
        });
        ByGroups {
            referenced: (1..SLOTS / 2).filter(|group| program.referenced & 1 << group != 0).collect(),
            references,
            states: HashMap::default(),
            visits: HashMap::default(),
        }
    }

    /// Returns an upper bound on the memory of the recorded visits, in bytes.
    pub fn memory_used(&self) -> usize {
        self.states.len() * (ENTRY_SIZE + 16 * self.referenced.len()) + self.visits.len() * ENTRY_SIZE
    }

    /// Records a visit to the branch `step` at `position` with these `slots`. Returns `true` if it is the
    /// first.
    #[inline(never)]
    pub fn visit(&mut self, step: u32, position: usize, is_after_anchor: bool, slots: &Slots) -> bool {
        // A visit straight from an anchor is recorded as if it went to a step of its own.
        let step = 2 * step + u32::from(is_after_anchor);
        let (mut exact, mut merged) = ([UNSET; SLOTS], [UNSET; SLOTS]);
        for (index, &group) in self.referenced.iter().enumerate() {
            let (start, end) = (slots[2 * group], slots[2 * group + 1]);
            // A group that is still open will end at `position` or later.
            let reach = if end == UNSET || end < start { position } else { end };
            let is_unmatchable = start < reach
                && self
                    .references
                    .as_mut()
                    .is_some_and(|references| references.is_unmatchable(group, start, reach));
            exact[2 * index..][..2].copy_from_slice(&[start, end]);
            merged[2 * index..][..2].copy_from_slice(&if is_unmatchable {
                UNMATCHABLE
            } else {
                [start, end]
            });
        }
        // The exact state is recorded too. Otherwise an empty loop could go round once more if a group is
        // only found to be unmatchable on the second visit.
        let length = 2 * self.referenced.len();
        self.visit_in(&merged[..length], step, position)
            && (exact == merged || self.visit_in(&exact[..length], step, position))
    }

    fn visit_in(&mut self, state: &[usize], step: u32, position: usize) -> bool {
        let number = self.number_of(state);
        set_bit(self.visits.entry((number, step, position / 64)).or_default(), position)
    }

    /// Returns the serial number of `state`, and assigns the next one if the state is new.
    fn number_of(&mut self, state: &[usize]) -> usize {
        let unused = self.states.len();
        self.states.get(state).copied().unwrap_or_else(|| {
            self.states.insert(state.to_vec(), unused);
            unused
        })
    }

    /// Clears the record after an attempt, if the attempt matched or the record has grown too large. After a
    /// failed attempt the record is still valid, since a branch that failed from one start fails from the
    /// next.
    pub fn forget(&mut self, has_matched: bool, memory_left: usize) {
        if has_matched || self.memory_used() > MAX_KEPT.min(memory_left / 2) {
            (self.states, self.visits) = Default::default();
        }
    }
}

/// Sets bit `number % 64` of `word`. Returns `true` if the bit was clear before.
#[inline]
fn set_bit(word: &mut u64, number: usize) -> bool {
    let was_clear = *word & 1 << (number % 64) == 0;
    *word |= 1 << (number % 64);
    was_clear
}
