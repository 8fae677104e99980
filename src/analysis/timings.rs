//! Where the time goes. A call lasts from its name until its expansion has been read.

use std::time::Duration;

use crate::hash::HashMap;

use crate::engine::{Needs, Outcome, Stop, SymbolId, View, Watcher};
use crate::host::Stopwatch;

/// The time spent in one macro. See [`Processor::timings`](crate::Processor::timings).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MacroTime {
    /// The name of the macro.
    pub name: Vec<u8>,
    /// How many times it was called.
    pub calls: u64,
    /// The time without the calls made inside it.
    pub own: Duration,
    /// The time with them. A recursive macro's time counts once.
    pub total: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Timings {
    pub macros: Vec<MacroTime>,
    /// Each chain of macros, outermost first, with the time spent at its end.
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
    since: Duration,
    total: Duration,
}

pub struct Clock {
    nodes: Vec<Node>,
    children: HashMap<(usize, SymbolId), usize>,
    tallies: Vec<Tally>,
    tally_of: HashMap<SymbolId, usize>,
    /// The node of each call in the history.
    path: Vec<usize>,
    stopwatch: Stopwatch,
    /// The time of the last event.
    last: Duration,
    /// How many more bytes it may use.
    room: usize,
    timings: Timings,
}

impl Watcher for Clock {
    fn needs(&self) -> Needs {
        Needs { calls: true, ..Needs::default() }
    }

    fn call_began(&mut self, symbol: SymbolId, is_text: bool) -> Outcome {
        let parent = self.tick();
        let node = match self.children.get(&(parent, symbol)) {
            Some(&node) => node,
            None => self.add_child(parent, symbol, is_text),
        };
        let tally = &mut self.tallies[self.nodes[node].tally];
        if tally.active == 0 {
            tally.since = self.last;
        }
        tally.active += 1;
        tally.calls += 1;
        self.path.push(node);
        if self.children.len() * 256 > self.room { Err(Stop::Memory) } else { Ok(()) }
    }

    fn call_ended(&mut self) {
        self.tick();
        if let Some(node) = self.path.pop() {
            self.leave(node);
        }
    }

    fn calls_left_out(&mut self, places: &[usize]) {
        let Some(&first) = places.first() else { return };
        let mut places = places.iter().peekable();
        for (place, node) in (first..).zip(self.path.split_off(first)) {
            if places.next_if_eq(&&place).is_some() { self.leave(node) } else { self.path.push(node) }
        }
    }

    fn run_ended(&mut self, view: &View) {
        self.tick();
        std::mem::take(&mut self.path).into_iter().for_each(|node| self.leave(node));
        let time = |tally: &Tally| {
            let name = view.symbols[tally.symbol].name().to_vec();
            MacroTime { name, calls: tally.calls, own: Duration::ZERO, total: tally.total }
        };
        let mut macros: Vec<_> = self.tallies.iter().map(time).collect();
        self.nodes[1..].iter().for_each(|node| macros[node.tally].own += node.time);
        let stack = |(index, node): (usize, &Node)| {
            let mut names: Vec<_> = self.ancestors(index).map(|node| self.nodes[node].tally).collect();
            names.reverse();
            (names, node.time)
        };
        self.timings = Timings { macros, stacks: self.nodes.iter().enumerate().map(stack).collect() };
    }
}

impl Clock {
    pub fn new(memory_limit: usize) -> Clock {
        Clock {
            nodes: vec![Node { parent: 0, tally: usize::MAX, depth: 0, time: Duration::ZERO }],
            children: HashMap::default(),
            tallies: Vec::new(),
            tally_of: HashMap::default(),
            path: Vec::new(),
            stopwatch: Stopwatch::start(),
            last: Duration::ZERO,
            room: memory_limit,
            timings: Timings::default(),
        }
    }

    /// Once the run has ended.
    pub fn into_timings(self) -> Timings {
        self.timings
    }

    /// Books the time since the last event, and gives the node that it went to.
    fn tick(&mut self) -> usize {
        let (now, node) = (self.stopwatch.elapsed(), self.path.last().copied().unwrap_or(0));
        self.nodes[node].time += now - std::mem::replace(&mut self.last, now);
        node
    }

    /// Recursion folds back onto the earlier call, or a loop would make a stack for each round.
    fn add_child(&mut self, parent: usize, symbol: SymbolId, is_text: bool) -> usize {
        const DEEPEST: usize = 100;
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
        node
    }

    fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| Some(self.nodes[node].parent)).take_while(|&node| node != 0)
    }

    fn leave(&mut self, node: usize) {
        let tally = &mut self.tallies[self.nodes[node].tally];
        tally.active -= 1;
        if tally.active == 0 {
            tally.total += self.last - tally.since;
        }
    }
}
