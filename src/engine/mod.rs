//! The engine: reads input, calls macros and writes output. It defines what a builtin is, and
//! does not know which ones exist.
//!
//! An [`Expander`] holds the calls in progress and runs the main loop. The [`Engine`] is all the
//! rest, which is what a builtin may change.

mod arguments;
#[cfg(target_arch = "x86_64")]
#[path = "fast/avx2.rs"]
mod avx2;
#[path = "macros/body.rs"]
mod body;
#[path = "base/budget.rs"]
mod budget;
#[path = "macros/builtin.rs"]
mod builtin;
#[path = "calls/invoke.rs"]
mod call;
#[path = "calls/stack.rs"]
mod calls;
#[path = "watch/call_history.rs"]
mod chain;
#[path = "fast/arguments.rs"]
mod collect;
#[path = "fast/cursors.rs"]
mod cursors;
#[path = "state/messages.rs"]
mod diagnostics;
mod expand;
#[path = "state/files.rs"]
mod file;
mod input;
#[path = "output/sync_lines.rs"]
mod lines;
#[path = "arguments/list.rs"]
mod list;
#[path = "../analysis/portability/inspection.rs"]
mod observer;
mod output;
#[path = "fast/top_level.rs"]
mod pass;
#[path = "../analysis/position.rs"]
mod place;
#[path = "calls/expansion.rs"]
mod push;
#[path = "state/reading.rs"]
mod read;
#[path = "state/periodic_checks.rs"]
mod review;
#[path = "fast/vectors.rs"]
mod scan;
#[path = "base/settings.rs"]
mod settings;
#[path = "input/sources.rs"]
mod sources;
#[path = "output/spill.rs"]
mod spill;
#[path = "macros/symbols.rs"]
mod symbols;
mod syntax;
#[path = "../analysis/timings.rs"]
mod timings;
#[path = "scan/mod.rs"]
mod tokens;
#[path = "output/debug.rs"]
mod trace;
#[cfg(test)]
#[path = "fast/twins.rs"]
mod twins;
#[path = "output/wrapped.rs"]
mod wrap;

use std::io::{self, Write};
use std::rc::Rc;

pub use arguments::Args;
pub use body::Body;
pub use budget::Charge;
pub use builtin::{Builtin, BuiltinId, Function, Native, Takes};
pub use chain::Caller;
pub use diagnostics::{Diagnostic, DiagnosticKind};
pub use expand::Expander;
pub use observer::{Finding, Observer, Site, Verdict};
pub use output::highest_diversion;
pub use settings::{Buffering, FatalWarnings, Settings};
pub use sources::{Location, Sources};
pub use symbols::{Definition, Name, SymbolId};
pub use syntax::{DEFAULT_COMMENTS, DEFAULT_QUOTES};
pub use timings::Timings;
pub use trace::DebugFlags;

use crate::eval::Evaluator;
use crate::host::Host;
use crate::pattern::Cache;
use crate::profile::Policies;
use crate::translit::Translator;
use budget::Budget;

/// Why a run ends early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// `m4exit` was called.
    Exit(u8),
    /// An error or a refusal, already reported.
    Fatal,
    /// The memory limit was reached. This and the next are reported by [`Expander::close`].
    Memory,
    Write,
}

pub type Outcome<T = ()> = Result<T, Stop>;

pub type Reporter<'a> = Box<dyn FnMut(Diagnostic) -> io::Result<()> + 'a>;

pub struct Engine<'a> {
    pub input: input::Input<'a>,
    pub syntax: syntax::Syntax,
    pub symbols: symbols::Symbols,
    pub output: output::Output<'a>,
    pub builtins: Vec<Builtin>,
    pub policies: Policies,
    pub settings: Settings,
    pub host: Host,
    pub sources: Sources,
    pub budget: Budget,
    pub observer: Option<Box<Observer<'a>>>,
    tracer: trace::Tracer,
    chain: Option<Box<chain::Chain>>,
    /// From this many on, a call needs more than expanding: 0 if all do, else their limit or a review.
    usual_calls: u64,
    /// The number of the call at which the periodic checks are next due.
    next_checks: u64,
    wrapped: wrap::Wrapped,
    reporter: Reporter<'a>,
    /// An error makes the status 1.
    failed: bool,
    /// An operand was missing, or a limit or the sandbox ended the run.
    pub is_incomplete: bool,
    /// A file to include was missing.
    pub has_missed_file: bool,
    /// How many calls have begun.
    calls_begun: u64,
    /// How many builtins are running inside the expansion of a definition.
    builtins_in_place: usize,

    // What builtins keep between calls.
    pub sysval: i32,
    pub evaluator: Evaluator,
    pub patterns: Cache,
    pub translator: Translator,
    pub scratch: Vec<u8>,
    pub macro_sequence: Option<Rc<[u8]>>,
    pub warned_of_group_zero: bool,
}

impl<'a> Engine<'a> {
    pub fn new(settings: Settings, host: Host, sink: Box<dyn Write + 'a>, reporter: Reporter<'a>) -> Self {
        let budget = Budget::new(settings.memory_limit);
        let policies = settings.profile.policies;
        Engine {
            input: input::Input::new(budget.account()),
            syntax: syntax::Syntax::new(policies.comment_precedence, settings.tuning.fast_paths),
            symbols: symbols::Symbols::new(budget.account()),
            output: output::Output::new(sink, &settings, budget.account()),
            builtins: Vec::new(),
            policies,
            host,
            sources: Sources::new(budget.account()),
            observer: None,
            tracer: trace::Tracer::new(settings.debug, budget.account()),
            chain: None,
            usual_calls: 0,
            wrapped: wrap::Wrapped::new(budget.account()),
            next_checks: review::PERIOD,
            reporter,
            failed: false,
            is_incomplete: false,
            has_missed_file: false,
            calls_begun: 0,
            builtins_in_place: 0,
            sysval: 0,
            evaluator: Evaluator::default(),
            patterns: Cache::default(),
            translator: Translator::default(),
            scratch: Vec::new(),
            macro_sequence: None,
            warned_of_group_zero: false,
            settings,
            budget,
        }
    }

    pub fn take_timings(&mut self) -> Option<Timings> {
        self.chain.as_mut()?.finish_timings(&self.symbols)
    }
}
