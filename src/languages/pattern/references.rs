//! Finds out when no back-reference can match the text of a group.
//!
//! A back-reference can begin only where the pattern before it can end. If the text of a group occurs at
//! none of those positions, it does not matter what exactly that text is. All such paths through the pattern
//! then count as one, and the backtracker tries only the first.

use super::program::{Program, Step};
use super::set::Multibyte;
use crate::hash::HashMap;

/// The number of compared bytes that cost one unit of credit.
const BYTES_AT_ONCE: usize = 32;

/// The positions in one text where each back-reference of a pattern could match.
pub struct References<'a> {
    text: &'a [u8],
    /// For each group, the positions where a back-reference to it may begin, in ascending order.
    positions: [Vec<usize>; 10],
    /// A cache that maps a group and its start to the length of the longest text from that start which also
    /// occurs at one of the group's `positions`.
    longest: HashMap<(usize, usize), usize>,
    /// The work that may still be spent on filling `longest`. Each call of `is_unmatchable` adds a little, so
    /// that the analysis costs no more than the search that uses it.
    credit: i64,
}

impl<'a> References<'a> {
    /// Returns the maximum memory, in bytes, that `new` allocates.
    pub fn size(program: &Program, text: &[u8]) -> usize {
        let per_byte = program.steps.len().div_ceil(8) + 64 * program.referenced.count_ones() as usize;
        per_byte.saturating_mul(text.len() + 1)
    }

    /// Collects the positions. It follows every path through the pattern from every start, and assumes that a
    /// back-reference matches any text.
    pub fn new(program: &Program, text: &'a [u8], multibyte: Option<&dyn Multibyte>) -> Self {
        let count = program.steps.len();
        let mut reached = vec![0u64; (count * (text.len() + 1)).div_ceil(64)];
        let mut reach = |step: usize, position: usize| {
            let (word, bit) = ((position * count + step) / 64, 1 << ((position * count + step) % 64));
            let is_new = reached[word] & bit == 0;
            reached[word] |= bit;
            is_new
        };
        let mut positions: [Vec<usize>; 10] = Default::default();
        // `starts` has the steps to try at every position: the first step, and the step after each
        // back-reference that has been reached. `pending[n]` has the steps to try `n` bytes after the
        // current position.
        let (mut starts, mut pending) = (vec![0], <[Vec<usize>; 5]>::default());
        for position in 0..=text.len() {
            pending[0].extend(&starts);
            while let Some(step) = pending[0].pop() {
                if !reach(step, position) {
                    continue;
                }
                let rest = &text[position..];
                match program.steps[step] {
                    Step::Byte(byte) => pending[1].extend((rest.first() == Some(&byte)).then_some(step + 1)),
                    Step::One(set) => {
                        if let Some(length) = program.sets[set as usize].match_length(rest, multibyte) {
                            pending[length].push(step + 1);
                        }
                    }
                    Step::Run { set, .. } => {
                        if let Some(length) = program.sets[set as usize].match_length(rest, multibyte) {
                            pending[length].push(step);
                        }
                        pending[0].push(step + 1);
                    }
                    Step::Split(first, second) => pending[0].extend([first as usize, second as usize]),
                    Step::Jump(target) => pending[0].push(target as usize),
                    Step::BackReference(group) => {
                        let positions = &mut positions[group as usize];
                        positions.extend((positions.last() != Some(&position)).then_some(position));
                        starts.extend((!starts.contains(&(step + 1))).then_some(step + 1));
                        pending[0].push(step + 1);
                    }
                    Step::Nothing | Step::Save(_) | Step::Empty(..) | Step::Anchor(_) => {
                        pending[0].push(step + 1)
                    }
                    Step::Match => {}
                }
            }
            pending.rotate_left(1);
        }
        References { text, positions, longest: HashMap::default(), credit: 0 }
    }

    /// Returns `true` if no back-reference can match `group` when the group starts at `start` and ends at
    /// `end` or later. Returns `false` if one may match, or if finding out would take too long.
    pub fn is_unmatchable(&mut self, group: usize, start: usize, end: usize) -> bool {
        self.credit += 4;
        if let Some(&longest) = self.longest.get(&(group, start)) {
            return end - start > longest;
        }
        let positions = &self.positions[group];
        if self.credit < positions.len() as i64 {
            return false;
        }
        let mut longest = 0;
        for &position in &positions[positions.partition_point(|&position| position <= start)..] {
            let (own, there) = (&self.text[start..position], &self.text[position..]);
            if own.get(..=longest).is_some_and(|more| there.starts_with(more)) {
                longest += own[longest..].iter().zip(&there[longest..]).take_while(|(a, b)| a == b).count();
            }
            self.credit -= 1 + (longest / BYTES_AT_ONCE) as i64;
        }
        self.longest.insert((group, start), longest);
        end - start > longest
    }
}
