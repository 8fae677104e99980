//! `--timings`: measures the time that each macro takes. A call lasts from when its name is read until its
//! expansion has been read.

use std::time::Duration;

use crate::analysis::place::{Owner, Place};
use crate::engine::{
    Budget, Charge, Link, Location, Needs, Origin, Outcome, SymbolId, View, Watcher, size_in_table,
};
use crate::hash::HashMap;
use crate::host::Stopwatch;
use crate::text::excerpt;

/// The time spent in one macro. See [`Processor::timings`](crate::Processor::timings).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MacroTime {
    /// The name of the macro.
    pub name: Vec<u8>,
    /// How many times the macro was called.
    pub calls: u64,
    /// The time spent in the macro, excluding the calls made inside it.
    pub own: Duration,
    /// The time spent in the macro, including the calls made inside it. The time of a recursive call is
    /// counted only once.
    pub total: Duration,
    /// Whether the user has defined the macro, so that it is neither a builtin nor part of a library.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command shows it"))]
    pub(crate) is_users: bool,
}

/// The time spent in the calls that start on one line of one of the user's files, and in their expansions.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
pub struct LineTime {
    /// The file and the number of the line, and the start of its text.
    pub description: String,
    pub time: Duration,
}

/// The timings of one run.
#[derive(Clone, Debug, Default)]
pub struct Timings {
    pub macros: Vec<MacroTime>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
    pub lines: Vec<LineTime>,
    /// Each distinct chain of calls, as indexes into `macros` with the outermost first, and the time spent
    /// in its innermost call.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command shows it"))]
    pub stacks: Vec<(Vec<usize>, Duration)>,
}

/// A node in the tree of calls, which represents one chain of calls. The root, node 0, holds the time
/// outside all calls.
#[derive(Clone, Copy)]
struct Node {
    /// The index of the node for the enclosing call.
    parent: usize,
    /// The index of the macro's entry in `Clock::tallies`.
    tally: usize,
    depth: usize,
    /// The time during which this chain was the current one.
    time: Duration,
}

/// The running totals for one macro.
struct Tally {
    symbol: SymbolId,
    /// Where the definition that was called first was written, or `None` for a builtin.
    defined_at: Option<Origin>,
    calls: u64,
    /// How many calls of the macro are in the call history.
    active: usize,
    /// When the outermost of the active calls began.
    since: Duration,
    total: Duration,
}

/// The watcher that measures the timings.
pub struct Clock {
    nodes: Vec<Node>,
    /// The node that is entered when a macro is called, by the current node and the macro.
    children: HashMap<(usize, SymbolId), usize>,
    tallies: Vec<Tally>,
    /// The index in `tallies` for each macro.
    tally_of: HashMap<SymbolId, usize>,
    /// The time that has been spent at each location. All the calls in an expansion have the location of the call
    /// that is written in the file.
    lines: Vec<(Location, Duration)>,
    /// The index in `lines` for each location.
    line_of: HashMap<Location, usize>,
    /// For each call in the history, the index of its node and of its line.
    path: Vec<(usize, Option<usize>)>,
    stopwatch: Stopwatch,
    /// When the last event happened, measured from the start of the run.
    last: Duration,
    charge: Option<Charge>,
    timings: Timings,
}

impl Watcher for Clock {
    fn needs(&self) -> Needs {
        Needs { calls: true, origins: true, ..Needs::default() }
    }

    fn call_began(&mut self, call: &Link, budget: &Budget) -> Outcome {
        let parent = self.record_elapsed();
        let node = match self.children.get(&(parent, call.symbol)) {
            Some(&node) => node,
            None => {
                self.charge_for::<(Node, Tally, (usize, SymbolId), usize)>(budget)?;
                self.add_child(parent, call)
            }
        };
        let line = self.line_at(call.location, budget)?;
        let tally = &mut self.tallies[self.nodes[node].tally];
        if tally.active == 0 {
            tally.since = self.last;
        }
        tally.active += 1;
        tally.calls += 1;
        self.path.push((node, line));
        Ok(())
    }

    fn call_ended(&mut self) {
        self.record_elapsed();
        if let Some((node, _)) = self.path.pop() {
            self.leave(node);
        }
    }

    fn calls_left_out(&mut self, indexes: &[usize]) {
        let Some(&first) = indexes.first() else { return };
        let mut indexes = indexes.iter().peekable();
        for (index, (node, line)) in (first..).zip(self.path.split_off(first)) {
            if indexes.next_if_eq(&&index).is_some() {
                self.leave(node)
            } else {
                self.path.push((node, line))
            }
        }
    }

    fn run_ended(&mut self, view: &View) {
        self.record_elapsed();
        std::mem::take(&mut self.path).into_iter().for_each(|(node, _)| self.leave(node));
        let time = |tally: &Tally| {
            let name = view.macros[tally.symbol].name().to_vec();
            let is_users =
                tally.defined_at.is_some_and(|origin| Owner::of(view.sources, origin) != Owner::Library);
            MacroTime { name, calls: tally.calls, own: Duration::ZERO, total: tally.total, is_users }
        };
        let mut macros: Vec<_> = self.tallies.iter().map(time).collect();
        self.nodes[1..].iter().for_each(|node| macros[node.tally].own += node.time);
        let stack = |(index, node): (usize, &Node)| {
            let mut names: Vec<_> = self.ancestors(index).map(|node| self.nodes[node].tally).collect();
            names.reverse();
            (names, node.time)
        };
        let line_time = |&(location, time): &(Location, Duration)| {
            let place = Place::of_line(view.sources, location);
            LineTime {
                description: format!("{}: {}", place.file_and_line(), excerpt(place.line.after.trim_ascii())),
                time,
            }
        };
        let is_users =
            |(location, _): &&(Location, _)| Owner::of_file(view.sources, location.file) != Owner::Library;
        let lines = self.lines.iter().filter(is_users).map(line_time).collect();
        self.timings = Timings { macros, lines, stacks: self.nodes.iter().enumerate().map(stack).collect() };
    }
}

impl Clock {
    pub fn new() -> Clock {
        Clock {
            nodes: vec![Node { parent: 0, tally: usize::MAX, depth: 0, time: Duration::ZERO }],
            children: HashMap::default(),
            tallies: Vec::new(),
            tally_of: HashMap::default(),
            lines: Vec::new(),
            line_of: HashMap::default(),
            path: Vec::new(),
            stopwatch: Stopwatch::start(),
            last: Duration::ZERO,
            charge: None,
            timings: Timings::default(),
        }
    }

    /// Returns the timings. They are empty until the run has ended.
    pub fn into_timings(self) -> Timings {
        self.timings
    }

    /// Charges for one more `T` in the lists and tables.
    fn charge_for<T>(&mut self, budget: &Budget) -> Outcome {
        self.charge.get_or_insert_with(|| budget.account()).add(size_in_table::<T>())
    }

    /// Adds the time since the last event to the current node and line. Returns the index of that node.
    fn record_elapsed(&mut self) -> usize {
        let now = self.stopwatch.elapsed();
        let elapsed = now - std::mem::replace(&mut self.last, now);
        let (node, line) = self.path.last().copied().unwrap_or_default();
        if let Some(line) = line {
            self.lines[line].1 += elapsed;
        }
        self.nodes[node].time += elapsed;
        node
    }

    /// Returns the index in `lines` for a new call at `location`. Returns `None` if the location is new, and the lines
    /// already take an eighth of the memory limit.
    fn line_at(&mut self, location: Location, budget: &Budget) -> Outcome<Option<usize>> {
        type Line = (Location, Duration, Location, usize);
        let outer =
            self.path.last().and_then(|&(_, line)| line).filter(|&line| self.lines[line].0 == location);
        let known = outer.or_else(|| self.line_of.get(&location).copied());
        if known.is_some() || self.lines.len() * size_in_table::<Line>() > budget.limit() / 8 {
            return Ok(known);
        }
        self.charge_for::<Line>(budget)?;
        self.line_of.insert(location, self.lines.len());
        self.lines.push((location, Duration::ZERO));
        Ok(Some(self.lines.len() - 1))
    }

    /// Chooses the node for a call inside `parent`, and returns its index. A recursive call
    /// reuses the node of the earlier call, because otherwise each iteration of a loop would add a node.
    fn add_child(&mut self, parent: usize, &Link { symbol, is_text, defined_at, .. }: &Link) -> usize {
        const MAX_DEPTH: usize = 100;
        let tally = *self.tally_of.entry(symbol).or_insert_with(|| {
            let defined_at = is_text.then_some(defined_at);
            self.tallies.push(Tally {
                symbol,
                defined_at,
                calls: 0,
                active: 0,
                since: self.last,
                total: Duration::ZERO,
            });
            self.tallies.len() - 1
        });
        let depth = self.nodes[parent].depth + 1;
        let searched = if is_text || depth > MAX_DEPTH { MAX_DEPTH } else { 1 };
        let earlier = self.ancestors(parent).take(searched).find(|&node| self.nodes[node].tally == tally);
        let node = earlier.unwrap_or_else(|| {
            let parent = if depth > MAX_DEPTH { self.nodes[parent].parent } else { parent };
            self.nodes.push(Node { parent, tally, depth: depth.min(MAX_DEPTH), time: Duration::ZERO });
            self.nodes.len() - 1
        });
        self.children.insert((parent, symbol), node);
        node
    }

    /// Returns `node` and the nodes above it, innermost first, without the root.
    fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| Some(self.nodes[node].parent)).take_while(|&node| node != 0)
    }

    /// Ends a call. If no other call of its macro is active, this adds to the macro's total time.
    fn leave(&mut self, node: usize) {
        let tally = &mut self.tallies[self.nodes[node].tally];
        tally.active -= 1;
        if tally.active == 0 {
            tally.total += self.last - tally.since;
        }
    }
}
