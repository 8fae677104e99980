//! Tells when a group can no longer be of use to any back-reference.
//!
//! A back-reference can begin only where the pattern before it can end. If the text of a group stands at
//! none of those places, it does not matter just what that text is. All such ways through the pattern
//! then count as one, and the backtracker tries only the first.

use super::program::{Program, Step};
use super::set::Multibyte;
use crate::hash::HashMap;

/// How many bytes are compared in one unit of work.
const BYTES_AT_ONCE: usize = 32;

pub struct References<'a> {
    text: &'a [u8],
    /// Where a reference to each group may begin, in order.
    places: [Vec<usize>; 10],
    /// For a group and its start, the most of its text that stands at one of those places.
    longest: HashMap<(usize, usize), usize>,
    /// Each question earns a little, so that answers cost no more than the search that asks for them.
    credit: i64,
}

impl<'a> References<'a> {
    /// The most memory that it takes, beside its answers.
    pub fn size(program: &Program, text: &[u8]) -> usize {
        let per_byte = program.steps.len().div_ceil(8) + 64 * program.referenced.count_ones() as usize;
        per_byte.saturating_mul(text.len() + 1)
    }

    /// Follows every way through the pattern from every start, as if a reference matched any text.
    pub fn new(program: &Program, text: &'a [u8], multibyte: Option<&dyn Multibyte>) -> Self {
        let count = program.steps.len();
        let mut reached = vec![0u64; (count * (text.len() + 1)).div_ceil(64)];
        let mut reach = |step: usize, position: usize| {
            let (word, bit) = ((position * count + step) / 64, 1 << ((position * count + step) % 64));
            let is_new = reached[word] & bit == 0;
            reached[word] |= bit;
            is_new
        };
        let mut places: [Vec<usize>; 10] = Default::default();
        // The steps that follow a reference, once that has been reached, and what is due a few bytes on.
        let (mut starts, mut due) = (vec![0], <[Vec<usize>; 5]>::default());
        for position in 0..=text.len() {
            due[0].extend(&starts);
            while let Some(step) = due[0].pop() {
                if !reach(step, position) {
                    continue;
                }
                let rest = &text[position..];
                match program.steps[step] {
                    Step::Byte(byte) => due[1].extend((rest.first() == Some(&byte)).then_some(step + 1)),
                    Step::One(set) => {
                        if let Some(length) = program.sets[set as usize].step(rest, multibyte) {
                            due[length].push(step + 1);
                        }
                    }
                    Step::Run { set, .. } => {
                        if let Some(length) = program.sets[set as usize].step(rest, multibyte) {
                            due[length].push(step);
                        }
                        due[0].push(step + 1);
                    }
                    Step::Split(first, second) => due[0].extend([first as usize, second as usize]),
                    Step::Jump(target) => due[0].push(target as usize),
                    Step::BackReference(group) => {
                        let places = &mut places[group as usize];
                        places.extend((places.last() != Some(&position)).then_some(position));
                        starts.extend((!starts.contains(&(step + 1))).then_some(step + 1));
                        due[0].push(step + 1);
                    }
                    Step::Nothing | Step::Save(_) | Step::Empty(..) | Step::Anchor(_) => {
                        due[0].push(step + 1)
                    }
                    Step::Match => {}
                }
            }
            due.rotate_left(1);
        }
        References { text, places, longest: HashMap::default(), credit: 0 }
    }

    /// Whether no reference can match a `group` that has the text from `start` to `end`, or more. It may
    /// say no where that takes too long to tell.
    pub fn is_useless(&mut self, group: usize, start: usize, end: usize) -> bool {
        self.credit += 4;
        if let Some(&longest) = self.longest.get(&(group, start)) {
            return end - start > longest;
        }
        let places = &self.places[group];
        if self.credit < places.len() as i64 {
            return false;
        }
        let mut longest = 0;
        for &place in &places[places.partition_point(|&place| place <= start)..] {
            let (own, there) = (&self.text[start..place], &self.text[place..]);
            if own.get(..=longest).is_some_and(|more| there.starts_with(more)) {
                longest += own[longest..].iter().zip(&there[longest..]).take_while(|(a, b)| a == b).count();
            }
            self.credit -= 1 + (longest / BYTES_AT_ONCE) as i64;
        }
        self.longest.insert((group, start), longest);
        end - start > longest
    }
}
