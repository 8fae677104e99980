//! What the backtracker remembers: the branches that it has tried, at each position.

use super::program::{Program, SLOTS, Slots, Step, UNSET};
use super::references::References;
use super::set::Multibyte;
use crate::hash::HashMap;

/// What an entry of either map in [`ByGroups`] takes at most, beside the slots in a key.
const ENTRY_SIZE: usize = 96;
/// What is kept of that from one start to the next.
const MOST_KEPT: usize = 8 << 20;
/// The slots of any group that no back-reference can match.
const USELESS: [usize; 2] = [UNSET, 0];

/// One bit for each step that branches, at each position.
pub struct Branches {
    bits: Vec<u64>,
    numbers: Vec<u32>,
    count: usize,
}

impl Branches {
    /// Takes its memory out of `room`, if that is enough.
    pub fn new(program: &Program, text: &[u8], room: &mut usize) -> Option<Branches> {
        let (mut count, mut numbers) = (0usize, Vec::with_capacity(program.steps.len()));
        for (index, step) in program.steps.iter().enumerate() {
            numbers.push(count as u32);
            if matches!(step, Step::Split(..) | Step::Run { .. }) {
                count += if program.anchor_matters_at(index as u32) { 2 } else { 1 };
            }
        }
        let words = count.saturating_mul(text.len() + 1).div_ceil(64);
        *room = room.checked_sub(words * 8)?;
        Some(Branches { bits: vec![0; words], numbers, count })
    }

    /// Returns the memory that `new` took out of `room`.
    pub fn memory_used(&self) -> usize {
        size_of_val(&self.bits[..])
    }

    /// Notes a visit, and tells whether it is the first.
    #[inline]
    pub fn visit(&mut self, step: u32, position: usize, is_after_anchor: bool) -> bool {
        let bit = position * self.count + self.numbers[step as usize] as usize + usize::from(is_after_anchor);
        set_bit(&mut self.bits[bit / 64], bit)
    }

    pub fn forget_at(&mut self, position: usize) {
        for bit in position * self.count..(position + 1) * self.count {
            self.bits[bit / 64] &= !(1 << (bit % 64));
        }
    }
}

/// With back-references, what a branch leads to also depends on the groups that those name.
pub struct ByGroups<'a> {
    referenced: Vec<usize>,
    references: Option<References<'a>>,
    /// A number for each state of those groups.
    states: HashMap<Vec<usize>, usize>,
    /// For a state and a step, a bit for each of 64 positions.
    visits: HashMap<(usize, u32, usize), u64>,
}

impl<'a> ByGroups<'a> {
    /// Takes some memory out of `room`.
    pub fn new(
        program: &Program,
        text: &'a [u8],
        multibyte: Option<&dyn Multibyte>,
        room: &mut usize,
    ) -> Self {
        let size = References::size(program, text);
        let references = (size <= *room / 2).then(|| {
            *room -= size;
            References::new(program, text, multibyte)
        });
        ByGroups {
            referenced: (1..SLOTS / 2).filter(|group| program.referenced & 1 << group != 0).collect(),
            references,
            states: HashMap::default(),
            visits: HashMap::default(),
        }
    }

    pub fn memory_used(&self) -> usize {
        self.states.len() * (ENTRY_SIZE + 16 * self.referenced.len()) + self.visits.len() * ENTRY_SIZE
    }

    /// Notes a visit, and tells whether it is the first.
    #[inline(never)]
    pub fn visit(&mut self, step: u32, position: usize, is_after_anchor: bool, slots: &Slots) -> bool {
        let step = 2 * step + u32::from(is_after_anchor);
        let (mut exact, mut blurred) = ([UNSET; SLOTS], [UNSET; SLOTS]);
        for (index, &group) in self.referenced.iter().enumerate() {
            let (start, end) = (slots[2 * group], slots[2 * group + 1]);
            // A group that is open reaches at least this far.
            let reach = if end == UNSET || end < start { position } else { end };
            let is_useless = start < reach
                && self.references.as_mut().is_some_and(|it| it.is_useless(group, start, reach));
            exact[2 * index..][..2].copy_from_slice(&[start, end]);
            blurred[2 * index..][..2].copy_from_slice(&if is_useless { USELESS } else { [start, end] });
        }
        // The exact state counts too, or an empty loop might go round once more when a group proves useless.
        let length = 2 * self.referenced.len();
        self.visit_in(&blurred[..length], step, position)
            && (exact == blurred || self.visit_in(&exact[..length], step, position))
    }

    fn visit_in(&mut self, state: &[usize], step: u32, position: usize) -> bool {
        let number = self.number_of(state);
        set_bit(self.visits.entry((number, step, position / 64)).or_default(), position)
    }

    fn number_of(&mut self, state: &[usize]) -> usize {
        let unused = self.states.len();
        self.states.get(state).copied().unwrap_or_else(|| {
            self.states.insert(state.to_vec(), unused);
            unused
        })
    }

    /// After an attempt. What failed from one start fails from the next, but a match leaves no such proof.
    pub fn forget(&mut self, has_matched: bool, room: usize) {
        if has_matched || self.memory_used() > MOST_KEPT.min(room / 2) {
            (self.states, self.visits) = Default::default();
        }
    }
}

/// Sets bit `number % 64`, and tells whether it was clear.
#[inline]
fn set_bit(word: &mut u64, number: usize) -> bool {
    let was_clear = *word & 1 << (number % 64) == 0;
    *word |= 1 << (number % 64);
    was_clear
}
