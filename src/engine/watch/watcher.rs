//! The [`Watcher`] trait: the events of a run, and what a watcher may look at when it is told of one.

use std::ops::BitOr;
use std::rc::Rc;

use super::call_history::CallHistory;
use super::question::Question;
use crate::engine::arguments::Args;
use crate::engine::base::{Budget, Location, Outcome};
use crate::engine::macros::{Body, BuiltinId, BuiltinTable, Macros, SymbolId};
use crate::engine::reader::{Reader, Sources};
use crate::engine::syntax::Syntax;
use crate::engine::writer::Writer;
use crate::host::Host;

/// Each event has a default that does nothing, so a watcher names only those that it cares about.
#[allow(unused_variables)]
pub trait Watcher {
    fn needs(&self) -> Needs;

    /// The next token is about to be read. `calls` gives those that are collecting arguments, outermost first.
    fn paused<'c>(&mut self, view: &View, calls: &dyn Fn() -> Vec<OpenCall<'c>>) -> Outcome {
        Ok(())
    }

    /// The name of a macro was read, and joins the history as its innermost call.
    fn call_began(&mut self, symbol: SymbolId, is_text: bool) -> Outcome {
        Ok(())
    }

    /// The expansion of the innermost call in the history has been read.
    fn call_ended(&mut self) {}

    /// The calls at these places in the history, which are in order, were left out to keep it short.
    fn calls_left_out(&mut self, places: &[usize]) {}

    /// The innermost call in the history is about to be expanded. `body` is that of a macro that is text.
    fn expanding(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        Ok(())
    }

    /// A word outside any call is no macro, though it is written like a call of one: before a `(`, or last
    /// on its line and either in capitals with an underscore or ending in `dnl`.
    fn passed_word(&mut self, view: &View, word: &[u8], location: Location) -> Outcome {
        Ok(())
    }

    /// A comment was read in the arguments of a call. It began when the input had this `height`.
    fn comment_in_call(&mut self, view: &View, comment: &[u8], height: usize, location: Location) -> Outcome {
        Ok(())
    }

    /// Text goes to a diversion, of which 0 is the output itself.
    fn wrote(&mut self, view: &View, diversion: i32, text: &[u8], location: Location) -> Outcome {
        Ok(())
    }

    /// A diversion is about to move to the end of the current one, or to be discarded.
    fn undiverted(&mut self, view: &View, diversion: i32) -> Outcome {
        Ok(())
    }

    /// The run has met something that dialects may treat differently. It will give any `warnings`.
    fn asked(&mut self, view: &View, question: &Question, warnings: &mut Vec<Warning>) -> Outcome {
        Ok(())
    }

    /// Lines to go after a warning or an error about `location`.
    fn explain(&mut self, view: &View, location: Location, message: &[u8]) -> String {
        String::new()
    }

    /// Some thousands of calls have gone by, or the run has waited. An error ends the run, with that
    /// message unless it is empty.
    fn time_passed(&mut self) -> Result<(), String> {
        Ok(())
    }

    /// The last chance to look up a symbol or a source.
    fn run_ended(&mut self, view: &View) {}
}

/// What costs time or memory, and so is done only for a watcher that needs it.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// To be told when each call begins and ends. Every symbol then keeps its id to the end.
    pub calls: bool,
    pub questions: bool,
    pub expansions: bool,
    pub words: bool,
    /// To be told of all that is written, token by token.
    pub output: bool,
    /// The text of the files read, to quote lines from.
    pub source_text: bool,
    /// To be told before each token. The run then takes no shortcut.
    pub pauses: bool,
}

impl BitOr for Needs {
    type Output = Needs;

    fn bitor(self, other: Needs) -> Needs {
        Needs {
            calls: self.calls || other.calls,
            questions: self.questions || other.questions,
            expansions: self.expansions || other.expansions,
            words: self.words || other.words,
            output: self.output || other.output,
            source_text: self.source_text || other.source_text,
            pauses: self.pauses || other.pauses,
        }
    }
}

/// Text, with the offset of each builtin token in it.
#[cfg_attr(not(feature = "playground"), allow(dead_code))]
pub struct Marked<'a> {
    pub text: &'a [u8],
    pub tokens: Vec<(usize, BuiltinId)>,
}

/// The name of a call, and then its arguments so far.
pub type OpenCall<'a> = Vec<Marked<'a>>;

pub struct Warning {
    pub location: Location,
    pub message: Vec<u8>,
}

/// The run as a watcher sees it: it may look at everything, and can change nothing.
pub struct View<'v, 'a> {
    pub history: &'v CallHistory,
    pub reader: &'v Reader<'a>,
    pub syntax: &'v Syntax,
    pub sources: &'v Sources,
    pub macros: &'v Macros,
    pub builtins: &'v BuiltinTable,
    pub writer: &'v Writer<'a>,
    pub host: &'v Host,
    /// What a watcher keeps counts against the memory limit too.
    pub budget: &'v Budget,
}

impl<'v> View<'v, '_> {
    /// Returns all the text that has been pushed back or read from a file, and is yet to be scanned.
    #[cfg(feature = "playground")]
    pub fn unread(&self) -> Marked<'v> {
        let text = &self.reader.buffered()[..self.reader.height().saturating_sub(crate::engine::base::BLOCK)];
        Marked { text, tokens: self.reader.builtin_tokens_ahead().collect() }
    }
}
