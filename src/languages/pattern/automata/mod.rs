//! Searches in linear time, with `regex-automata`.
//!
//! That crate prefers the first alternative, where m4 wants the longest match. So its engines are told
//! to report all matches. One pass backwards then gives every start, one forwards from a start gives
//! the longest end, and the preferred way between the two gives the groups.

mod graph;

use std::ops::Range;

use graph::Graph;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::pikevm::{self, PikeVM};
use regex_automata::{Anchored, Input, MatchKind};

use super::class_map::ClassMap;
use super::program::{Program, SLOTS, Slots, UNSET};

/// The most that one DFA keeps of its states. It makes them again as it needs them.
const LARGEST_CACHE: usize = 16 << 20;

/// Each engine is built when it is first needed. A method gives `None` if that fails.
pub struct Automata {
    graph: Graph,
    cache_size: usize,
    backward: Option<(DFA, Cache)>,
    forward: Option<(DFA, Cache)>,
    with_groups: Option<(PikeVM, pikevm::Cache)>,
}

/// One bit for each position in a text.
pub struct Starts(Vec<u64>);

impl Starts {
    #[inline]
    pub fn first_from(&self, from: usize) -> Option<usize> {
        let (mut index, mut bits) = (from / 64, self.0.get(from / 64)? & u64::MAX << (from % 64));
        while bits == 0 {
            index += 1;
            bits = *self.0.get(index)?;
        }
        Some(64 * index + bits.trailing_zeros() as usize)
    }
}

impl Automata {
    pub fn new(program: &Program, locale: Option<&ClassMap>, room: usize) -> Option<Automata> {
        let (graph, cache_size) = (Graph::new(program, locale, room / 4)?, LARGEST_CACHE.min(room / 8));
        Some(Automata { graph, cache_size, backward: None, forward: None, with_groups: None })
    }

    pub fn memory_used(&self) -> usize {
        let of_dfa = |(dfa, cache): &(DFA, Cache)| 2 * dfa.get_nfa().memory_usage() + cache.memory_usage();
        let of_groups =
            |(vm, cache): &(PikeVM, pikevm::Cache)| vm.get_nfa().memory_usage() + cache.memory_usage();
        self.backward
            .iter()
            .chain(&self.forward)
            .map(of_dfa)
            .chain(self.with_groups.iter().map(of_groups))
            .sum()
    }

    #[cold]
    fn dfa(&self, is_reversed: bool) -> Option<(DFA, Cache)> {
        let graph = if is_reversed { self.graph.reversed() } else { self.graph.clone() };
        let config = DFA::config()
            .match_kind(MatchKind::All)
            .cache_capacity(self.cache_size)
            .skip_cache_capacity_check(true);
        let dfa = DFA::builder()
            .configure(config)
            .build_from_nfa(graph.simplified().nfa(is_reversed).ok()?)
            .ok()?;
        let cache = dfa.create_cache();
        Some((dfa, cache))
    }

    /// Every position from `from` on where a match starts.
    #[inline(never)]
    pub fn starts(&mut self, text: &[u8], from: usize) -> Option<Starts> {
        if self.backward.is_none() {
            self.backward = self.dfa(true);
        }
        let (dfa, cache) = self.backward.as_mut()?;
        let mut starts = vec![0; text.len() / 64 + 1];
        let mut state = dfa.start_state_reverse(cache, &Input::new(text)).ok()?;
        // A DFA tells of a match one byte late, as an anchor may depend on that byte.
        for (at, &byte) in text.iter().enumerate().skip(from.saturating_sub(1)).rev() {
            state = dfa.next_state(cache, state, byte).ok()?;
            if state.is_match() {
                starts[(at + 1) / 64] |= 1 << ((at + 1) % 64);
            }
        }
        starts[0] |= u64::from(from == 0 && dfa.next_eoi_state(cache, state).ok()?.is_match());
        Some(Starts(starts))
    }

    /// The end of the longest match from one of those starts, and how many bytes were read beyond it.
    pub fn longest(&mut self, text: &[u8], start: usize) -> Option<(usize, usize)> {
        if self.forward.is_none() {
            self.forward = self.dfa(false);
        }
        let (dfa, cache) = self.forward.as_mut()?;
        let input = Input::new(text).range(start..).anchored(Anchored::Yes);
        let (mut state, mut end) = (dfa.start_state_forward(cache, &input).ok()?, start);
        for (at, &byte) in text.iter().enumerate().skip(start) {
            state = dfa.next_state(cache, state, byte).ok()?;
            if state.is_match() {
                end = at;
            } else if state.is_dead() {
                return Some((end, at - end));
            }
        }
        let end = if dfa.next_eoi_state(cache, state).ok()?.is_match() { text.len() } else { end };
        Some((end, text.len() - end))
    }

    /// The groups of such a longest match.
    pub fn groups(&mut self, text: &[u8], whole: Range<usize>) -> Option<Slots> {
        if self.with_groups.is_none() {
            let (config, nfa) = (PikeVM::config().match_kind(MatchKind::All), self.graph.nfa(false).ok()?);
            let vm = PikeVM::builder().configure(config).build_from_nfa(nfa).ok()?;
            let cache = vm.create_cache();
            self.with_groups = Some((vm, cache));
        }
        let ((vm, cache), mut slots) = (self.with_groups.as_mut()?, [None; SLOTS]);
        let count = vm.get_nfa().group_info().slot_len();
        vm.search_slots(cache, &Input::new(text).range(whole).anchored(Anchored::Yes), &mut slots[..count])?;
        Some(slots.map(|slot| slot.map_or(UNSET, |position| position.get())))
    }
}
