//! The state of a run, but for the calls in progress: all that a builtin may look at or change.
//!
//! Each public field is a part that keeps its own rules. The files here do what needs several parts
//! at once, such as reading on into a file, which may draw a message, which must flush the output.

mod capacity;
mod debug_stream;
mod definitions;
mod files;
mod limits;
mod lines;
mod messages;
mod questions;
mod reading;
mod traces;
mod watching;
mod writing;

use std::io::Write;

pub use messages::{Diagnostic, DiagnosticKind, END_IN_CALL, END_IN_STRING, Reporter};
pub use reading::{Next, Within};

use crate::engine::base::{Budget, Outcome, Settings, Stop};
use crate::engine::input::{Input, Sources};
use crate::engine::macros::{BuiltinTable, Repeats, Symbols};
use crate::engine::output::{Output, Wrapped};
use crate::engine::syntax::Syntax;
use crate::engine::watch::{Needs, Watcher};
use crate::host::Host;
use crate::languages::eval;
use crate::profile::{
    DefinitionLookup, DollarHash, NestingLimit, Policies, Policy, SMALL_NESTING_LIMIT, WordStart,
};

pub struct Engine<'a> {
    pub input: Input<'a>,
    pub syntax: Syntax,
    pub symbols: Symbols,
    pub builtins: BuiltinTable,
    pub output: Output<'a>,
    pub wrapped: Wrapped,
    pub sources: Sources,
    pub host: Host,
    pub budget: Budget,
    /// For what only makes a run faster, and can be done without.
    pub spare: Budget,
    repeats: Repeats,
    settings: Settings,
    counter: limits::CallCounter,
    thresholds: capacity::Thresholds,
    messages: messages::Messages<'a>,
    tracer: traces::Tracer,
    debug_stream: debug_stream::DebugStream,
    watch: Option<Box<watching::Watch<'a>>>,
    /// Those of all watchers together.
    needs: Needs,
    minds_joints: bool,
    has_usual_numbers: bool,
}

impl<'a> Engine<'a> {
    pub fn new(
        mut settings: Settings,
        builtins: BuiltinTable,
        host: Host,
        sink: Box<dyn Write + 'a>,
        reporter: Reporter<'a>,
        watchers: Vec<&'a mut dyn Watcher>,
    ) -> Self {
        let (budget, policies) = (Budget::new(settings.memory_limit), settings.profile.policies);
        let watch = watching::Watch::new(watchers, &budget);
        let needs = watch.as_ref().map(|watch| watch.needs).unwrap_or_default();
        if needs.pauses {
            (settings.tuning.fast_paths, settings.tuning.shortest_list) = (false, usize::MAX);
        }
        let keeps_ids = watch.is_some() || policies.definition_lookup == DefinitionLookup::After;
        let thresholds = capacity::Thresholds::new(&settings, needs.questions);
        if policies.nesting_limit == NestingLimit::Small
            && settings.nesting_limit == Settings::default().nesting_limit
        {
            settings.nesting_limit = SMALL_NESTING_LIMIT;
        }
        let mut engine = Engine {
            input: Input::new(budget.account()),
            syntax: Syntax::new(&policies, settings.tuning.fast_paths),
            symbols: Symbols::new(budget.account(), keeps_ids),
            builtins,
            output: Output::new(sink, &settings, budget.account()),
            wrapped: Wrapped::new(&budget),
            sources: Sources::new(budget.account()),
            host,
            counter: limits::CallCounter::new(),
            thresholds,
            messages: messages::Messages::new(reporter),
            tracer: traces::Tracer::new(settings.debug, budget.account()),
            debug_stream: debug_stream::DebugStream::default(),
            watch,
            needs,
            minds_joints: needs.questions
                || needs.words
                || policies.dollar_hash != DollarHash::Comment
                || policies.word_start != WordStart::Ascii,
            has_usual_numbers: (eval::POLICIES.iter().chain([&Policy::Characters]))
                .all(|&policy| policies.agrees_with(&Policies::GNU, policy)),
            repeats: Repeats::new(),
            spare: Budget::new((settings.memory_limit / 8).min(12 << 20)),
            settings,
            budget,
        };
        if needs.source_text {
            engine.sources.keep_text();
        }
        engine.plan_fast_calls();
        engine
    }

    /// The name of the program, as `__program__` gives it.
    pub fn program(&self) -> &[u8] {
        &self.settings.program
    }

    #[inline(always)]
    pub(in crate::engine) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Whether the main loop must see each character that some dialect joins with what follows it.
    #[inline(always)]
    pub(in crate::engine) fn minds_joints(&self) -> bool {
        self.minds_joints
    }

    /// For the fast paths: whether the dialect counts and computes as GNU m4 does.
    #[inline(always)]
    pub(in crate::engine) fn has_usual_numbers(&self) -> bool {
        self.has_usual_numbers
    }

    /// Builtins cannot see these. They must [`ask`](Self::ask), so that the watchers hear of it.
    #[inline(always)]
    pub(in crate::engine) fn policies(&self) -> &Policies {
        &self.settings.profile.policies
    }

    /// Reports what `outcome` leaves to report, writes all that is pending, and gives the status.
    pub fn close(&mut self, outcome: Outcome) -> u8 {
        if outcome == Err(Stop::Memory) {
            self.refuse_memory();
        }
        self.hand_back_stdin();
        let flushed = self.flush();
        self.report_write_failure();
        self.tell_of_end();
        match outcome.and(flushed) {
            Ok(()) | Err(Stop::Exit(0)) => (self.has_failed() || flushed.is_err()).into(),
            Err(Stop::Exit(status)) if flushed.is_ok() => status,
            Err(_) => 1,
        }
    }
}
