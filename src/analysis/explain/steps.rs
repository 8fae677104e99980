//! The playground's stepper: shows one step of a run, and the state of m4 after that step.
//!
//! A step reads one token, or all the bytes of one character. If that completes a call, the step also
//! expands the call. To show another step, the input is run again from the start, so going back costs no
//! more than going forward. The input must be one file that is read in one chunk.

use std::collections::BTreeMap;
use std::mem;
use std::rc::Rc;

use crate::engine::{
    Args, Body, BuiltinId, Charge, Location, Marked, Needs, OpenCall, Origin, Outcome, Site, Stop, View,
    Watcher,
};
use crate::text::{bytes, is_word};

/// The action that a step took. Each text is exactly as it was in the input.
#[derive(Debug, Default, PartialEq)]
pub enum Action {
    /// Nothing has been read yet.
    #[default]
    Start,
    /// The step read a word that calls no macro.
    Word(Vec<u8>),
    String(Vec<u8>),
    Comment(Vec<u8>),
    BuiltinToken(Vec<u8>),
    /// The step read any other single character.
    Other(Vec<u8>),
    /// The step read the name of a macro and the `(` after it.
    OpenCall,
    /// The step read a comma that separates two arguments.
    NextArgument,
    /// The step completed a call and expanded it.
    Expand {
        name: Vec<u8>,
        arguments: Vec<Vec<u8>>,
        /// The input that the macro itself consumed, as `dnl` does.
        dropped: Vec<u8>,
    },
    /// The input ended, and the text that `m4wrap` saved became the new input.
    ReadWrapped,
    /// The run ended.
    End,
}

/// A step, and the state of the run after it. Each builtin token is written as `<NAME>`, as in a trace.
#[derive(Debug, Default)]
pub struct Step {
    pub action: Action,
    /// The diagnostics that the step reported.
    pub messages: Vec<Vec<u8>>,
    /// The unread input in three parts: the text that this step pushed, the text that earlier steps pushed,
    /// and the rest of the file.
    pub unread: [Vec<u8>; 3],
    /// The open calls, outermost first. Each is the macro's name followed by its arguments so far.
    pub calls: Vec<Vec<Vec<u8>>>,
    /// The text in each diversion, by its number. Diversion 0 is the output.
    pub diversions: BTreeMap<i32, Vec<u8>>,
    pub current_diversion: i32,
    /// Whether the current diversion discards its text.
    pub is_discarding: bool,
    /// The pieces of text that `m4wrap` has saved.
    pub wrapped: Vec<Vec<u8>>,
}

/// The result of a [`Stepper`]. Steps are numbered from 0, which is the start of the run.
#[derive(Debug, Default)]
pub struct Walk {
    /// The wanted step, or the last step if the run ended before the wanted one.
    pub step: Step,
    /// The number of `step`.
    pub number: usize,
    /// The number of the last step that was taken.
    pub last: usize,
    /// Whether the stepper ended the run because it had reached the maximum number of steps.
    pub is_cut_short: bool,
    /// The number of the nearest earlier step that expands a macro, if there is one.
    pub expansion_before: Option<usize>,
    /// The number of the nearest later step that expands a macro, if there is one.
    pub expansion_after: Option<usize>,
}

/// How much input is unread, as a count of bytes and a count of builtin tokens.
#[derive(Clone, Copy, Default, PartialEq)]
struct Remaining {
    bytes: usize,
    tokens: usize,
}

impl Remaining {
    fn of(unread: &Marked) -> Remaining {
        Remaining { bytes: unread.text.len(), tokens: unread.tokens.len() }
    }
}

/// The state of the run just before the wanted step.
#[derive(Default)]
struct StateBefore {
    unread: Vec<u8>,
    /// The first builtin token in the unread input, as `<NAME>`. It is empty if there is none.
    token: Vec<u8>,
    /// For each open call, how many items it has: its name and its arguments so far.
    calls: Vec<usize>,
}

/// The watcher that counts the steps of a run, and records one of them.
pub struct Stepper {
    /// The number of the step to record.
    wanted: usize,
    max_steps: usize,
    walk: Walk,
    /// Whether step 0, the start of the run, has been seen.
    has_begun: bool,
    /// How much input was unread when the last step ended.
    remaining: Remaining,
    /// How much input was unread when the current step began to expand a call, or `None` if it has expanded
    /// none.
    expansion_start: Option<Remaining>,
    before: StateBefore,
    charge: Option<Charge>,
}

impl Stepper {
    /// Makes a stepper that records step number `wanted`, and ends the run after `max_steps` steps.
    /// `max_steps` must be at least `wanted`.
    pub fn new(wanted: usize, max_steps: usize) -> Stepper {
        Stepper {
            wanted,
            max_steps,
            walk: Walk::default(),
            has_begun: false,
            remaining: Remaining::default(),
            expansion_start: None,
            before: StateBefore::default(),
            charge: None,
        }
    }

    pub fn into_walk(self) -> Walk {
        self.walk
    }

    /// Returns whether the current step is the wanted one, or comes before it.
    fn is_recording(&self) -> bool {
        self.walk.last < self.wanted
    }

    /// Counts the step that was just taken. Returns whether it is the wanted one.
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

    /// Returns the action of a step that read the token `text` and expanded nothing. `calls` has the number
    /// of items in each open call after the step.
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

    /// Records the state of the run as that of the wanted step. Any unread input beyond the amount
    /// `pushed_from` was pushed by this step.
    fn record(&mut self, view: &View, calls: &[OpenCall], pushed_from: Remaining) {
        let (step, Marked { text, tokens }) = (&mut self.walk.step, view.unread());
        let file = view.reader.pushed_back().min(text.len());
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
        (step.current_diversion, step.is_discarding) =
            (view.writer.current_diversion(), view.writer.is_discarding());
        step.wrapped = (0..view.writer.wrapped().count())
            .map(|index| view.writer.wrapped().piece(index).0.text().to_vec())
            .collect();
        self.walk.number = self.walk.last;
    }
}

impl Watcher for Stepper {
    fn needs(&self) -> Needs {
        Needs { pauses: true, expansions: true, output: true, sync_lines: true, ..Needs::default() }
    }

    fn paused<'c>(&mut self, view: &View, calls: &dyn Fn() -> Vec<OpenCall<'c>>) -> Outcome {
        let unread = view.unread();
        let (remaining, expansion) = (Remaining::of(&unread), self.expansion_start.take());
        let is_within_character =
            remaining.bytes < self.remaining.bytes && matches!(unread.text, [0x80..0xc0, ..]);
        if expansion.is_none() && (remaining == self.remaining || is_within_character) {
            return Ok(());
        }
        let earlier = mem::replace(&mut self.remaining, remaining);
        let is_start = !mem::replace(&mut self.has_begun, true);
        if is_start && self.wanted == 0 {
            self.record(view, &[], remaining);
        } else if !is_start && self.count_step(expansion.is_some()) {
            let calls = calls();
            let read =
                |remaining: Remaining| &self.before.unread[..earlier.bytes.saturating_sub(remaining.bytes)];
            let action = match (mem::take(&mut self.walk.step.action), expansion) {
                (Action::Expand { name, arguments, .. }, Some(start)) => {
                    let dropped = read(remaining).get(read(start).len()..).unwrap_or_default().to_vec();
                    Action::Expand { name, arguments, dropped }
                }
                _ if remaining.bytes > earlier.bytes => Action::ReadWrapped,
                _ if remaining.bytes == earlier.bytes => {
                    Action::BuiltinToken(mem::take(&mut self.before.token))
                }
                _ => self.action(view, read(remaining), &lengths(&calls)),
            };
            self.walk.step.action = action;
            self.record(view, &calls, expansion.unwrap_or(earlier));
        }
        if self.walk.last + 1 == self.wanted {
            let token =
                unread.tokens.first().map_or(Vec::new(), |&(_, builtin)| spell_builtin(view, builtin));
            self.before = StateBefore { unread: unread.text.to_vec(), token, calls: lengths(&calls()) };
        }
        self.walk.is_cut_short = self.walk.last == self.max_steps;
        if self.walk.is_cut_short { Err(Stop::Fatal) } else { Ok(()) }
    }

    fn expanding(&mut self, view: &View, _: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.expansion_start = Some(Remaining::of(&view.unread()));
        if self.walk.last + 1 == self.wanted {
            let argument = |index| match args.builtin_token(index) {
                Some(builtin) => spell_builtin(view, builtin),
                None => args.get(index).to_vec(),
            };
            let (name, arguments) = (args.get(0).to_vec(), (1..=args.count).map(argument).collect());
            self.walk.step.action = Action::Expand { name, arguments, dropped: Vec::new() };
        }
        Ok(())
    }

    fn wrote(&mut self, view: &View, diversion: i32, text: &[u8], _: Origin, _: Location) -> Outcome {
        if !self.is_recording() || text.is_empty() {
            return Ok(());
        }
        let charge = self.charge.get_or_insert_with(|| view.budget.account());
        charge.extend(self.walk.step.diversions.entry(diversion).or_default(), text)
    }

    fn undiverted(&mut self, view: &View, diversion: i32) -> Outcome {
        let moved = self.is_recording().then(|| self.walk.step.diversions.remove(&diversion)).flatten();
        if let Some(text) = moved.filter(|_| !view.writer.is_discarding()) {
            self.walk.step.diversions.entry(view.writer.current_diversion()).or_default().extend(text);
        }
        Ok(())
    }

    fn explain(&mut self, _: &View, _: Site, message: &[u8]) -> String {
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
            self.record(view, &[], Remaining::of(&view.unread()));
        }
    }
}

/// Returns how many items each open call has: its name and its arguments so far.
fn lengths(calls: &[OpenCall]) -> Vec<usize> {
    calls.iter().map(Vec::len).collect()
}

/// Returns a builtin token as `<NAME>`.
fn spell_builtin(view: &View, builtin: BuiltinId) -> Vec<u8> {
    bytes!("<", view.builtins[builtin].name.as_bytes(), ">")
}

/// Returns the text with each of its builtin tokens inserted as `<NAME>`.
fn spell(view: &View, Marked { text, tokens }: &Marked) -> Vec<u8> {
    let (mut spelled, mut done) = (Vec::new(), 0);
    for &(offset, builtin) in tokens {
        let offset = offset.clamp(done, text.len());
        spelled.extend(bytes!(text[done..offset], spell_builtin(view, builtin)));
        done = offset;
    }
    bytes!(spelled, text[done..])
}
