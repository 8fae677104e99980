//! A program as a graph over bytes, which can be reversed, simplified and converted to an NFA of
//! `regex-automata`.

use std::mem;
use std::ops::Range;

use regex_automata::nfa::thompson::{BuildError, Builder, NFA, Transition};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;

use crate::hash::HashMap;
use crate::languages::pattern::class_map::ClassMap;
use crate::languages::pattern::program::{Anchor, Program, SLOTS, Step};

/// An estimate of the memory for one edge, including its share of the automata that are built from the graph.
const BYTES_PER_EDGE: usize = 256;

/// The condition or the effect of following an edge.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    /// The edge can always be followed, and consumes nothing.
    Free,
    /// The edge consumes one byte in this inclusive range.
    Byte(u8, u8),
    /// The edge can be followed where this anchor matches.
    Look(Look),
    /// The edge records the position in this slot.
    Save(u32),
}

#[derive(Clone, Copy)]
struct Edge {
    label: Label,
    to: usize,
}

/// A nondeterministic automaton. A text matches if it spells a path from the node `start` to the node `end`.
#[derive(Clone)]
pub struct Graph {
    /// The edges that leave each node, the preferred one first. The first nodes correspond to the steps of
    /// the program, and any later nodes lie between the edges that one step needs.
    nodes: Vec<Vec<Edge>>,
    start: usize,
    end: usize,
}

impl Graph {
    /// Returns a graph that matches everything that `program` matches, or `None` if the graph would take more
    /// than `max_memory` bytes. The graph also matches other texts in two cases: a back-reference is
    /// treated as any text, and a word anchor in UTF-8 is treated as always true.
    pub fn new(program: &Program, locale: Option<&ClassMap>, max_memory: usize) -> Option<Graph> {
        let count = program.steps.len();
        let mut graph = Graph { nodes: vec![Vec::new(); count], start: 0, end: count - 1 };
        let mut spelled_sets = HashMap::default();
        let mut edges_left = (max_memory / BYTES_PER_EDGE).checked_sub(2 * count)?;
        for (at, &step) in program.steps.iter().enumerate() {
            let mut add = |label, to: usize| graph.nodes[at].push(Edge { label, to });
            match step {
                Step::Byte(byte) => add(Label::Byte(byte, byte), at + 1),
                Step::Split(first, second) => {
                    [first, second].into_iter().for_each(|to| add(Label::Free, to as usize))
                }
                Step::Jump(target) => add(Label::Free, target as usize),
                Step::Anchor(anchor) if locale.is_some() && anchor.is_word_anchor() => {
                    add(Label::Free, at + 1)
                }
                Step::Anchor(anchor) => add(Label::Look(look(anchor)), at + 1),
                Step::BackReference(_) => {
                    add(Label::Byte(0, u8::MAX), at);
                    add(Label::Free, at + 1);
                }
                Step::Nothing => add(Label::Free, at + 1),
                Step::Save(slot) => graph.add_path(at, saves(slot..slot + 1), at + 1),
                Step::Empty(first, last) => graph.add_path(at, saves(2 * first..2 * last + 2), at + 1),
                Step::One(set) | Step::Run { set, .. } => {
                    let is_run = matches!(step, Step::Run { .. });
                    let paths = spelled_sets.entry(set).or_insert_with(|| spellings(program, set, locale));
                    for path in paths {
                        edges_left = edges_left.checked_sub(path.len())?;
                        graph.add_path(at, path.iter().copied(), if is_run { at } else { at + 1 });
                    }
                    graph.nodes[at].extend(is_run.then_some(Edge { label: Label::Free, to: at + 1 }));
                }
                Step::Match => {}
            }
        }
        Some(graph)
    }

    /// Connects `from` to `to` by a chain of edges with these `labels`, adding the nodes between them.
    fn add_path(&mut self, from: usize, labels: impl DoubleEndedIterator<Item = Label>, to: usize) {
        let mut labels = labels.rev();
        let mut edge = Edge { label: labels.next().unwrap_or(Label::Free), to };
        for label in labels {
            self.nodes.push(vec![edge]);
            edge = Edge { label, to: self.nodes.len() - 1 };
        }
        self.nodes[from].push(edge);
    }

    /// Returns the graph that matches the same texts when they are read backwards.
    pub fn reversed(&self) -> Graph {
        let mut nodes = vec![Vec::new(); self.nodes.len()];
        for (from, edges) in self.nodes.iter().enumerate() {
            for &Edge { label, to } in edges {
                let label = if let Label::Look(look) = label { Label::Look(look.reversed()) } else { label };
                nodes[to].push(Edge { label, to: from });
            }
        }
        Graph { nodes, start: self.end, end: self.start }
    }

    /// Returns the graph without groups or an order of preference, and with the common prefixes of
    /// alternatives merged. A list of words becomes a tree, so a state of the DFA holds a few nodes and not
    /// hundreds.
    pub fn simplified(mut self) -> Graph {
        let mut incoming = vec![0u32; self.nodes.len()];
        self.nodes.iter().flatten().for_each(|edge| incoming[edge.to] += 1);
        // Only a node with a single incoming edge is merged, so this count protects the start and the end.
        (incoming[self.start], incoming[self.end]) = (2, 2);
        let mut waiting: Vec<_> = (0..self.nodes.len()).filter(|&node| incoming[node] > 1).collect();
        let mut by_bytes = HashMap::default();
        while let Some(node) = waiting.pop() {
            let mut edges = mem::take(&mut self.nodes[node]);
            while let Some(Edge { label, to }) = edges.pop() {
                let label = if matches!(label, Label::Save(_)) { Label::Free } else { label };
                let is_private = incoming[to] == 1;
                if is_private && label == Label::Free {
                    edges.append(&mut self.nodes[to]);
                } else if let (true, Label::Byte(low, high)) = (is_private, label)
                    && let sibling = *by_bytes.entry((node, low, high)).or_insert(to)
                    && sibling != to
                {
                    let mut moved = mem::take(&mut self.nodes[to]);
                    self.nodes[sibling].append(&mut moved);
                } else {
                    self.nodes[node].push(Edge { label, to });
                    waiting.extend(is_private.then_some(to));
                }
            }
        }
        self
    }

    /// Converts the graph to an NFA, which records groups unless the graph was simplified.
    pub fn nfa(&self, is_reversed: bool) -> Result<NFA, Box<BuildError>> {
        let mut builder = Builder::new();
        builder.set_reverse(is_reversed);
        builder.start_pattern()?;
        let states = self.nodes.iter().map(|_| builder.add_union(Vec::new()).map_err(Box::new));
        let states = states.collect::<Result<Vec<StateID>, _>>()?;
        let (mut start, mut end) = (states[self.start], builder.add_match()?);
        if self.nodes.iter().flatten().any(|edge| matches!(edge.label, Label::Save(_))) {
            (start, end) = (builder.add_capture_start(start, 0, None)?, builder.add_capture_end(end, 0)?);
        }
        builder.patch(states[self.end], end)?;
        for (&from, edges) in states.iter().zip(&self.nodes) {
            for &Edge { label, to } in edges {
                let next = states[to];
                let target = match label {
                    Label::Free => next,
                    Label::Byte(start, end) => builder.add_range(Transition { start, end, next })?,
                    Label::Look(look) => builder.add_look(next, look)?,
                    Label::Save(slot) if slot % 2 == 0 => builder.add_capture_start(next, slot / 2, None)?,
                    Label::Save(slot) => builder.add_capture_end(next, slot / 2)?,
                };
                builder.patch(from, target)?;
            }
        }
        let anywhere = builder.add_union(vec![start])?;
        let any_byte = builder.add_range(Transition { start: 0, end: u8::MAX, next: anywhere })?;
        builder.patch(anywhere, any_byte)?;
        builder.finish_pattern(start)?;
        Ok(builder.build(start, anywhere)?)
    }
}

/// Returns the labels that record the position in each of `slots`. Groups above 9 are left out.
fn saves(slots: Range<u32>) -> impl DoubleEndedIterator<Item = Label> {
    (slots.start..slots.end.min(SLOTS as u32)).map(Label::Save)
}

/// Returns the equivalent of `anchor` in `regex-automata`.
fn look(anchor: Anchor) -> Look {
    match anchor {
        Anchor::LineStart => Look::StartLF,
        Anchor::LineEnd => Look::EndLF,
        Anchor::TextStart => Look::Start,
        Anchor::TextEnd => Look::End,
        Anchor::WordStart => Look::WordStartAscii,
        Anchor::WordEnd => Look::WordEndAscii,
        Anchor::WordEdge => Look::WordAscii,
        Anchor::NotWordEdge => Look::WordAsciiNegate,
    }
}

/// Returns sequences of byte ranges that together match exactly the members of the set with the index `set`.
fn spellings(program: &Program, set: u32, locale: Option<&ClassMap>) -> Vec<Vec<Label>> {
    let set = &program.sets[set as usize];
    let bytes = set.byte_ranges(if locale.is_some() { 0x80 } else { 0x100 }).into_iter();
    let mut paths = bytes.map(|range| vec![Label::Byte(range.start as u8, (range.end - 1) as u8)]).collect();
    for range in locale.map(|locale| set.ranges_beyond_ascii(locale, locale.boundaries())).unwrap_or_default()
    {
        spell_in_utf8(range, &mut paths);
    }
    paths
}

/// Appends to `paths` the sequences of byte ranges that match the UTF-8 encodings of a range of characters.
/// The range is cut into parts in which each byte of the encoding varies independently of the others.
fn spell_in_utf8(Range { mut start, end }: Range<u32>, paths: &mut Vec<Vec<Label>>) {
    let encoded = |code| char::from_u32(code).unwrap_or_default().to_string().into_bytes();
    while start < end {
        // All characters of one part have encodings of the same length.
        let limit = [0x800, 0x1_0000, end].into_iter().find(|&longer| start < longer).unwrap_or(end).min(end);
        // A part is a series of aligned blocks of characters. Within a block, the last bytes take all their
        // values. The byte before those counts the blocks, and any earlier bytes are constant.
        let fits = |block: &u32| start % block == 0 && start + block <= limit;
        let block = [1 << 18, 1 << 12, 1 << 6].into_iter().find(fits).unwrap_or(1);
        let next = (limit / block * block).min((start + 1).next_multiple_of(block << 6));
        let bytes = encoded(start).into_iter().zip(encoded(next - 1));
        paths.push(bytes.map(|(low, high)| Label::Byte(low, high)).collect());
        start = next;
    }
}
