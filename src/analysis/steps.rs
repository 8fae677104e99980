//! The stepper: one step of a run, with all that m4 holds once it is taken.
//!
//! A step reads one token, or all the bytes of one character, and expands the call that this completes.
//! To see another step, the run is made again, so going back costs no more than going on. The input must
//! be one file, read in one chunk.

use std::collections::BTreeMap;
use std::mem;
use std::rc::Rc;

use crate::engine::{
    Args, Body, BuiltinId, Charge, Location, Marked, Needs, OpenCall, Outcome, Stop, View, Watcher,
};
use crate::text::{bytes, is_word};

/// What a step did. Each text is as it was in the input.
#[derive(Debug, Default, PartialEq)]
pub enum Action {
    #[default]
    Start,
    /// A word that calls no macro.
    Word(Vec<u8>),
    String(Vec<u8>),
    Comment(Vec<u8>),
    BuiltinToken(Vec<u8>),
    Other(Vec<u8>),
    OpenCall,
    NextArgument,
    Expand {
        name: Vec<u8>,
        arguments: Vec<Vec<u8>>,
        /// What the macro read for itself, as `dnl` does.
        dropped: Vec<u8>,
    },
    ReadWrapped,
    End,
}

/// A step, and the state after it. A builtin token is spelled as in a trace.
#[derive(Debug, Default)]
pub struct Step {
    pub action: Action,
    pub messages: Vec<Vec<u8>>,
    /// The unread input: what this step pushed, what earlier steps did, and the rest of the file.
    pub unread: [Vec<u8>; 3],
    /// Outermost first, each as its name and its arguments so far.
    pub calls: Vec<Vec<Vec<u8>>>,
    /// Number 0 is the output.
    pub diversions: BTreeMap<i32, Vec<u8>>,
    pub current_diversion: i32,
    pub is_discarding: bool,
    pub wrapped: Vec<Vec<u8>>,
}

/// What a [`Stepper`] saw. Step 0 is the start.
#[derive(Debug, Default)]
pub struct Walk {
    /// The one that was wanted, or the last if there are fewer.
    pub step: Step,
    pub number: usize,
    pub last: usize,
    /// The run had more steps than the stepper follows.
    pub is_cut_short: bool,
    /// The nearest steps that expand a macro.
    pub expansion_before: Option<usize>,
    pub expansion_after: Option<usize>,
}

/// How far reading has got: the bytes and the builtin tokens that are left.
#[derive(Clone, Copy, Default, PartialEq)]
struct Level {
    bytes: usize,
    tokens: usize,
}

impl Level {
    fn of(unread: &Marked) -> Level {
        Level { bytes: unread.text.len(), tokens: unread.tokens.len() }
    }
}

/// What the wanted step found.
#[derive(Default)]
struct Before {
    unread: Vec<u8>,
    /// The first builtin token in that.
    token: Vec<u8>,
    /// The length of each open call.
    calls: Vec<usize>,
}

pub struct Stepper {
    wanted: usize,
    most: usize,
    walk: Walk,
    has_begun: bool,
    /// At the last pause.
    level: Level,
    /// Where the step that is being taken has begun to push an expansion, if it has.
    expansion_level: Option<Level>,
    before: Before,
    charge: Option<Charge>,
}

impl Stepper {
    /// Looks for step `wanted`, and ends the run after `most`, which must not be less.
    pub fn new(wanted: usize, most: usize) -> Stepper {
        Stepper {
            wanted,
            most,
            walk: Walk::default(),
            has_begun: false,
            level: Level::default(),
            expansion_level: None,
            before: Before::default(),
            charge: None,
        }
    }

    pub fn into_walk(self) -> Walk {
        self.walk
    }

    /// Whether the step that is being taken is the wanted one, or comes before it.
    fn is_recording(&self) -> bool {
        self.walk.last < self.wanted
    }

    /// Counts the step that was just taken, and tells whether it is the wanted one.
    fn count_step(&mut self, has_expanded: bool) -> bool {
        let walk = &mut self.walk;
        walk.last += 1;
        if has_expanded && walk.last < self.wanted {
            walk.expansion_before = Some(walk.last);
        } else if has_expanded && walk.last > self.wanted {
            walk.expansion_after.get_or_insert(walk.last);
        }
        if walk.last < self.wanted {
            walk.step.messages.clear();
        }
        walk.last == self.wanted
    }

    /// What a step that expanded nothing did with the token `text`.
    fn action(&self, view: &View, text: &[u8], calls: &[usize]) -> Action {
        let starts = |first: Option<u8>, open: &[u8]| first.is_some() && text.starts_with(open);
        let is_string = starts(view.syntax.quote_start(), &view.syntax.quotes().open);
        let is_comment = starts(view.syntax.comment_start(), &view.syntax.comments().open);
        match text.to_vec() {
            _ if calls.len() > self.before.calls.len() => Action::OpenCall,
            _ if calls != self.before.calls => Action::NextArgument,
            text if is_string && (!is_comment || view.syntax.are_quotes_first()) => Action::String(text),
            text if is_comment => Action::Comment(text),
            text if is_word(&text) => Action::Word(text),
            text => Action::Other(text),
        }
    }

    /// Records the state, in which the input above `pushed_from` is new.
    fn record(&mut self, view: &View, calls: &[OpenCall], pushed_from: Level) {
        let (step, Marked { text, tokens }) = (&mut self.walk.step, view.input.unread());
        let file = view.input.pushed_back().min(text.len());
        let (new, new_tokens) =
            (text.len().saturating_sub(pushed_from.bytes), tokens.len().saturating_sub(pushed_from.tokens));
        let older =
            tokens[new_tokens..].iter().map(|&(offset, builtin)| (offset.saturating_sub(new), builtin));
        step.unread = [
            spell(view, &Marked { text: &text[..new], tokens: tokens[..new_tokens].to_vec() }),
            spell(view, &Marked { text: &text[new..file.max(new)], tokens: older.collect() }),
            text[file.max(new)..].to_vec(),
        ];
        step.calls = calls.iter().map(|call| call.iter().map(|slot| spell(view, slot)).collect()).collect();
        (step.current_diversion, step.is_discarding) = (view.output.current(), view.output.is_discarding());
        step.wrapped = (0..view.wrapped.count()).map(|index| view.wrapped.piece(index).0.to_vec()).collect();
        self.walk.number = self.walk.last;
    }
}

impl Watcher for Stepper {
    fn needs(&self) -> Needs {
        Needs { pauses: true, expansions: true, output: true, ..Needs::default() }
    }

    fn paused<'c>(&mut self, view: &View, calls: &dyn Fn() -> Vec<OpenCall<'c>>) -> Outcome {
        let unread = view.input.unread();
        let (level, expansion) = (Level::of(&unread), self.expansion_level.take());
        let is_within_character = level.bytes < self.level.bytes && matches!(unread.text, [0x80..0xc0, ..]);
        if expansion.is_none() && (level == self.level || is_within_character) {
            return Ok(());
        }
        let earlier = mem::replace(&mut self.level, level);
        let is_start = !mem::replace(&mut self.has_begun, true);
        if is_start && self.wanted == 0 {
            self.record(view, &[], level);
        } else if !is_start && self.count_step(expansion.is_some()) {
            let calls = calls();
            let read = |level: Level| &self.before.unread[..earlier.bytes.saturating_sub(level.bytes)];
            let action = match (mem::take(&mut self.walk.step.action), expansion) {
                (Action::Expand { name, arguments, .. }, Some(start)) => {
                    let dropped = read(level).get(read(start).len()..).unwrap_or_default().to_vec();
                    Action::Expand { name, arguments, dropped }
                }
                _ if level.bytes > earlier.bytes => Action::ReadWrapped,
                _ if level.bytes == earlier.bytes => Action::BuiltinToken(mem::take(&mut self.before.token)),
                _ => self.action(view, read(level), &lengths(&calls)),
            };
            self.walk.step.action = action;
            self.record(view, &calls, expansion.unwrap_or(earlier));
        }
        if self.walk.last + 1 == self.wanted {
            let token = unread.tokens.first().map_or(Vec::new(), |&(_, builtin)| token(view, builtin));
            self.before = Before { unread: unread.text.to_vec(), token, calls: lengths(&calls()) };
        }
        self.walk.is_cut_short = self.walk.last == self.most;
        if self.walk.is_cut_short { Err(Stop::Fatal) } else { Ok(()) }
    }

    fn expanding(&mut self, view: &View, _: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.expansion_level = Some(Level::of(&view.input.unread()));
        if self.walk.last + 1 == self.wanted {
            let argument = |index| match args.token(index) {
                Some(builtin) => token(view, builtin),
                None => args.get(index).to_vec(),
            };
            let (name, arguments) = (args.get(0).to_vec(), (1..=args.count).map(argument).collect());
            self.walk.step.action = Action::Expand { name, arguments, dropped: Vec::new() };
        }
        Ok(())
    }

    fn wrote(&mut self, view: &View, diversion: i32, text: &[u8], _: Location) -> Outcome {
        if !self.is_recording() || text.is_empty() {
            return Ok(());
        }
        let charge = self.charge.get_or_insert_with(|| view.budget.account());
        charge.extend(self.walk.step.diversions.entry(diversion).or_default(), text)
    }

    fn undiverted(&mut self, view: &View, diversion: i32) -> Outcome {
        let moved = self.is_recording().then(|| self.walk.step.diversions.remove(&diversion)).flatten();
        if let Some(text) = moved.filter(|_| !view.output.is_discarding()) {
            self.walk.step.diversions.entry(view.output.current()).or_default().extend(text);
        }
        Ok(())
    }

    fn explain(&mut self, _: &View, _: Location, message: &[u8]) -> String {
        if self.is_recording() {
            self.walk.step.messages.push(message.to_vec());
        }
        String::new()
    }

    fn run_ended(&mut self, view: &View) {
        if self.walk.is_cut_short {
            return;
        }
        let is_last = self.is_recording();
        self.walk.last += 1;
        if is_last {
            self.walk.step.action = Action::End;
            self.record(view, &[], Level::of(&view.input.unread()));
        }
    }
}

fn lengths(calls: &[OpenCall]) -> Vec<usize> {
    calls.iter().map(Vec::len).collect()
}

fn token(view: &View, builtin: BuiltinId) -> Vec<u8> {
    bytes!("<", view.builtins[builtin].name.as_bytes(), ">")
}

fn spell(view: &View, Marked { text, tokens }: &Marked) -> Vec<u8> {
    let (mut spelled, mut done) = (Vec::new(), 0);
    for &(offset, builtin) in tokens {
        let offset = offset.clamp(done, text.len());
        spelled.extend(bytes!(text[done..offset], token(view, builtin)));
        done = offset;
    }
    bytes!(spelled, text[done..])
}
