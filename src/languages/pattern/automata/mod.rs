//! Searches in linear time, with `regex-automata`.
//!
//! The crate prefers the first alternative, whereas m4 wants the longest match. So its automata are
//! configured to report all matches. One backward pass over the text then finds every start of a match. A
//! forward pass from one start finds the longest end, and the preferred path between the two yields the
//! groups.

mod graph;

use std::ops::Range;

use graph::Graph;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::pikevm::{self, PikeVM};
use regex_automata::{Anchored, Input, MatchKind};

use super::class_map::ClassMap;
use super::program::{Program, SLOTS, Slots, UNSET};

/// The maximum memory, in bytes, for the cached states of one DFA. A state that was dropped is computed
/// again.
const MAX_CACHE_SIZE: usize = 16 << 20;

/// The three automata of one pattern. Each is built when a method first needs it, and that method returns
/// `None` if the automaton cannot be built.
pub struct Automata {
    graph: Graph,
    /// The maximum memory, in bytes, for the cached states of each DFA.
    cache_size: usize,
    /// The DFA that finds the starts of matches.
    backward: Option<(DFA, Cache)>,
    /// The DFA that finds the end of a match.
    forward: Option<(DFA, Cache)>,
    /// The slower automaton that finds the groups of a match.
    with_groups: Option<(PikeVM, pikevm::Cache)>,
}

/// One bit for each position in a text, which is set if a match may start there.
pub struct Starts(Vec<u64>);

impl Starts {
    /// Returns the first position from `from` on whose bit is set, or `None` if there is none.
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
    /// Prepares the automata for `program`, which is for UTF-8 if there is a `locale`. Returns `None` if they
    /// would not fit in `max_memory` bytes.
    pub fn new(program: &Program, locale: Option<&ClassMap>, max_memory: usize) -> Option<Automata> {
        let (graph, cache_size) =
            (Graph::new(program, locale, max_memory / 4)?, MAX_CACHE_SIZE.min(max_memory / 8));
        Some(Automata { graph, cache_size, backward: None, forward: None, with_groups: None })
    }

    /// Returns an estimate of the memory that the automata use, in bytes.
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

    /// Builds the backward DFA if `is_reversed` is true, and the forward DFA otherwise.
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

    /// Returns every position from `from` on where a match starts. The result has further positions if the
    /// automata are not exact; see `Graph::new`.
    #[inline(never)]
    pub fn starts(&mut self, text: &[u8], from: usize) -> Option<Starts> {
        if self.backward.is_none() {
            self.backward = self.dfa(true);
        }
        let (dfa, cache) = self.backward.as_mut()?;
        let mut starts = vec![0; text.len() / 64 + 1];
        let mut state = dfa.start_state_reverse(cache, &Input::new(text)).ok()?;
        // A DFA reports a match one byte late, since an anchor may depend on that byte.
        for (at, &byte) in text.iter().enumerate().skip(from.saturating_sub(1)).rev() {
            state = dfa.next_state(cache, state, byte).ok()?;
            if state.is_match() {
                starts[(at + 1) / 64] |= 1 << ((at + 1) % 64);
            }
        }
        starts[0] |= u64::from(from == 0 && dfa.next_eoi_state(cache, state).ok()?.is_match());
        Some(Starts(starts))
    }

    /// Returns the end of the longest match from `start`, and how many bytes were read beyond that end. A
    /// match must be known to begin at `start`.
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

    /// Returns the slots of the match `whole`, which must be the longest match from its start.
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
