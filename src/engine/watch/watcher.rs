//! The [`Watcher`] trait: the events of a run, and what a watcher may look at when it is told of one.

use std::ops::BitOr;
use std::rc::Rc;

use super::call_history::{CallHistory, Link};
use super::question::{Question, Site};
use crate::engine::arguments::Args;
use crate::engine::base::{Budget, Location, Outcome};
use crate::engine::macros::{Body, BuiltinId, BuiltinTable, Macros};
use crate::engine::origins::{Origin, Passage, Sources};
use crate::engine::reader::Reader;
use crate::engine::syntax::Syntax;
use crate::engine::writer::Writer;
use crate::host::Host;

/// An observer of a run. Each event has a default that does nothing, so a watcher implements only the
/// events that it needs.
#[allow(unused_variables)]
pub trait Watcher {
    /// Returns the events and the data that this watcher needs the engine to provide.
    fn needs(&self) -> Needs;

    /// The next token is about to be read. `calls` returns the open calls, outermost first.
    fn paused<'c>(&mut self, view: &View, calls: &dyn Fn() -> Vec<OpenCall<'c>>) -> Outcome {
        Ok(())
    }

    /// The name of a macro was read, and the call was added to the call history as its innermost call.
    fn call_began(&mut self, call: &Link, budget: &Budget) -> Outcome {
        Ok(())
    }

    /// The expansion of the innermost call in the history has been read.
    fn call_ended(&mut self) {}

    /// The calls at these `indexes` of the call history were left out to keep it short. The indexes are in
    /// ascending order.
    fn calls_left_out(&mut self, indexes: &[usize]) {}

    /// The innermost call in the history is about to be expanded. `body` is the macro's body, if it has
    /// one.
    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        Ok(())
    }

    /// The innermost call in the history is a conditional, and expands to the argument with this `number`.
    fn chose(&mut self, view: &View, args: &Args, number: usize) -> Outcome {
        Ok(())
    }

    /// A call in the input defines the macro `name` as `text`.
    fn defined(&mut self, view: &View, name: &Passage, text: &Passage) -> Outcome {
        Ok(())
    }

    /// A word outside any call is not a macro, but looks like a call: the `next` byte is `(`, or the word is last
    /// on its line and either is in capitals with an underscore or ends in `dnl`.
    fn passed_word(&mut self, view: &View, word: &Passage, next: Option<u8>, location: Location) -> Outcome {
        Ok(())
    }

    /// A comment was read in the arguments of a call.
    fn comment_in_call(&mut self, view: &View, comment: &Passage) -> Outcome {
        Ok(())
    }

    /// Text that starts at `origin` is written to a diversion. Diversion 0 is the output itself.
    fn wrote(
        &mut self,
        view: &View,
        diversion: i32,
        text: &[u8],
        origin: Origin,
        location: Location,
    ) -> Outcome {
        Ok(())
    }

    /// A diversion is about to move to the end of the current one, or to be discarded.
    fn undiverted(&mut self, view: &View, diversion: i32) -> Outcome {
        Ok(())
    }

    /// The run has met something that dialects may treat differently. The run reports any warnings that the
    /// watcher adds to `warnings`.
    fn asked(&mut self, view: &View, question: &Question, warnings: &mut Vec<Warning>) -> Outcome {
        Ok(())
    }

    /// Returns lines to print after a warning or an error about `site`, or an empty string.
    fn explain(&mut self, view: &View, site: Site, message: &[u8]) -> String {
        String::new()
    }

    /// Some thousands of calls have been made, or the run has waited. Returning an error ends the run, and
    /// the error's text is reported unless it is empty.
    fn time_passed(&mut self) -> Result<(), String> {
        Ok(())
    }

    /// The run has ended. This is the watcher's last chance to look up a symbol or a source.
    fn run_ended(&mut self, view: &View) {}
}

/// The events and data that cost time or memory, and so are provided only if a watcher needs them.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// Whether to be told when each call begins and ends. Every symbol then keeps its id until the run
    /// ends.
    pub calls: bool,
    /// Whether to be told of [`Watcher::asked`].
    pub questions: bool,
    /// Whether to be told of [`Watcher::expanding`].
    pub expansions: bool,
    /// Whether to be told of [`Watcher::chose`].
    pub choices: bool,
    /// Whether to be told of [`Watcher::passed_word`].
    pub words: bool,
    /// Whether to be told of [`Watcher::wrote`] and [`Watcher::undiverted`].
    pub output: bool,
    /// Whether [`Watcher::wrote`] is told of the sync lines too. This needs `output`.
    pub sync_lines: bool,
    /// Whether to record the origin of all text, and to keep the text of the files.
    pub origins: bool,
    /// Whether to be told of [`Watcher::defined`]. This needs `origins`.
    pub definitions: bool,
    /// Whether to record the inputs of computed text. This needs `origins`.
    pub values: bool,
    /// Whether to be told before each token. The run then takes no fast path.
    pub pauses: bool,
}

impl BitOr for Needs {
    type Output = Needs;

    fn bitor(self, other: Needs) -> Needs {
        Needs {
            calls: self.calls || other.calls,
            questions: self.questions || other.questions,
            expansions: self.expansions || other.expansions,
            choices: self.choices || other.choices,
            words: self.words || other.words,
            output: self.output || other.output,
            sync_lines: self.sync_lines || other.sync_lines,
            origins: self.origins || other.origins,
            definitions: self.definitions || other.definitions,
            values: self.values || other.values,
            pauses: self.pauses || other.pauses,
        }
    }
}

/// Text, with the offset of each builtin token in it.
#[cfg_attr(not(feature = "playground"), expect(dead_code, reason = "only the playground reads it"))]
pub struct Marked<'a> {
    pub text: &'a [u8],
    pub tokens: Vec<(usize, BuiltinId)>,
}

/// An open call: its name, followed by the arguments that have been read so far.
pub type OpenCall<'a> = Vec<Marked<'a>>;

/// A warning that a watcher wants the run to report.
pub struct Warning {
    pub site: Site,
    pub message: Vec<u8>,
}

/// The read-only view of a run that a watcher gets with an event.
pub struct View<'v, 'a> {
    pub history: &'v CallHistory,
    pub reader: &'v Reader<'a>,
    pub syntax: &'v Syntax,
    pub sources: &'v Sources,
    pub macros: &'v Macros,
    pub builtins: &'v BuiltinTable,
    pub writer: &'v Writer<'a>,
    pub host: &'v Host,
    /// The run's budget. The memory that a watcher keeps counts against the memory limit too.
    pub budget: &'v Budget,
}

impl<'v> View<'v, '_> {
    /// Returns the next byte of the input, if that has been read from its file already.
    pub fn next_byte(&self) -> Option<u8> {
        self.reader.ready().first().copied()
    }

    /// Returns all the text that has been pushed back or read from a file, and is yet to be scanned.
    #[cfg(feature = "playground")]
    pub fn unread(&self) -> Marked<'v> {
        let text = &self.reader.buffered()[..self.reader.height().saturating_sub(crate::engine::base::BLOCK)];
        Marked { text, tokens: self.reader.builtin_tokens_ahead().collect() }
    }
}
