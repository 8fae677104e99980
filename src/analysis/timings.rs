//! Where the time goes. A call lasts from its name until its expansion has been read.

use std::ops::Range;
use std::time::{Duration, Instant};

use foldhash::HashMap;

use super::symbols::Symbols;
use super::{Charge, Outcome, SymbolId};

pub struct MacroTime {
    pub name: Vec<u8>,
    pub calls: u64,
    /// Without the calls made inside it.
    pub own: Duration,
    /// A recursive macro's time counts once.
    pub total: Duration,
}

pub struct Timings {
    pub macros: Vec<MacroTime>,
    /// Each chain of names, outermost first, with the time spent at its end.
    pub stacks: Vec<(Vec<usize>, Duration)>,
}

/// One chain of calls. Node 0 is the time outside all calls.
#[derive(Clone, Copy)]
struct Node {
    parent: usize,
    tally: usize,
    depth: usize,
    time: Duration,
}

struct Tally {
    symbol: SymbolId,
    calls: u64,
    /// How many of its calls are in the chain, and since when there has been one.
    active: usize,
    since: Instant,
    total: Duration,
}

pub(super) struct Clock {
    nodes: Vec<Node>,
    children: HashMap<(usize, SymbolId), usize>,
    tallies: Vec<Tally>,
    tally_of: HashMap<SymbolId, usize>,
    /// The node of each link in the chain.
    path: Vec<usize>,
    last: Instant,
    charge: Charge,
}

impl Clock {
    pub fn new(charge: Charge) -> Clock {
        Clock {
            nodes: vec![Node { parent: 0, tally: usize::MAX, depth: 0, time: Duration::ZERO }],
            children: HashMap::default(),
            tallies: Vec::new(),
            tally_of: HashMap::default(),
            path: Vec::new(),
            last: Instant::now(),
            charge,
        }
    }

    /// Books the time since the last event, and gives the node that it went to.
    fn tick(&mut self) -> usize {
        let (now, node) = (Instant::now(), self.path.last().copied().unwrap_or(0));
        self.nodes[node].time += now - std::mem::replace(&mut self.last, now);
        node
    }

    pub fn enter(&mut self, symbol: SymbolId, is_text: bool) -> Outcome {
        let parent = self.tick();
        let node = match self.children.get(&(parent, symbol)) {
            Some(&node) => node,
            None => self.add_child(parent, symbol, is_text)?,
        };
        let tally = &mut self.tallies[self.nodes[node].tally];
        if tally.active == 0 {
            tally.since = self.last;
        }
        tally.active += 1;
        tally.calls += 1;
        self.charge.push(&mut self.path, node)
    }

    /// Recursion folds back onto the earlier call, or a loop would make a stack for each round.
    fn add_child(&mut self, parent: usize, symbol: SymbolId, is_text: bool) -> Outcome<usize> {
        const DEEPEST: usize = 100;
        self.charge.add(256)?;
        let tally = *self.tally_of.entry(symbol).or_insert_with(|| {
            self.tallies.push(Tally { symbol, calls: 0, active: 0, since: self.last, total: Duration::ZERO });
            self.tallies.len() - 1
        });
        let depth = self.nodes[parent].depth + 1;
        let searched = if is_text || depth > DEEPEST { DEEPEST } else { 1 };
        let earlier = self.ancestors(parent).take(searched).find(|&node| self.nodes[node].tally == tally);
        let node = earlier.unwrap_or_else(|| {
            let parent = if depth > DEEPEST { self.nodes[parent].parent } else { parent };
            self.nodes.push(Node { parent, tally, depth: depth.min(DEEPEST), time: Duration::ZERO });
            self.nodes.len() - 1
        });
        self.children.insert((parent, symbol), node);
        Ok(node)
    }

    fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| Some(self.nodes[node].parent)).take_while(|&node| node != 0)
    }

    pub fn leave(&mut self) {
        self.tick();
        self.forget(self.path.len() - 1..self.path.len());
    }

    pub fn swap(&mut self, one: usize, other: usize) {
        self.path.swap(one, other);
    }

    pub fn forget(&mut self, links: Range<usize>) {
        for node in self.path.drain(links) {
            let tally = &mut self.tallies[self.nodes[node].tally];
            tally.active -= 1;
            if tally.active == 0 {
                tally.total += self.last - tally.since;
            }
        }
    }

    pub fn finish(mut self, symbols: &Symbols) -> Timings {
        self.tick();
        let time = |tally: &Tally| {
            let name = symbols[tally.symbol].name().to_vec();
            MacroTime { name, calls: tally.calls, own: Duration::ZERO, total: tally.total }
        };
        let mut macros: Vec<_> = self.tallies.iter().map(time).collect();
        self.nodes[1..].iter().for_each(|node| macros[node.tally].own += node.time);
        let stack = |(index, node): (usize, &Node)| {
            let mut names: Vec<_> = self.ancestors(index).map(|node| self.nodes[node].tally).collect();
            names.reverse();
            (names, node.time)
        };
        Timings { macros, stacks: self.nodes.iter().enumerate().map(stack).collect() }
    }
}
