//! One call of a builtin. A builtin cannot reach the engine: it sees only what [`Call`] offers.
//!
//! | file | what a builtin can do |
//! |---|---|
//! | `mod.rs` | read its arguments |
//! | `questions.rs` | ask a policy, tell the watchers of something, and report a fault |
//! | `expansion.rs` | expand to text |
//! | `origins.rs` | say where the text that it makes came from |
//! | `effects.rs` | look at and change the macros, the input, the diversions and the tracing |

mod effects;
mod expansion;
mod origins;
mod questions;

use super::state::State;
use crate::engine::{Args, Engine, Outcome, Severity, Subject};
use crate::profile::{EmptyCall, ExcessArguments};
use crate::text::bytes;

/// The maximum for a builtin that takes any number of arguments.
pub const ANY: usize = usize::MAX;

pub struct Call<'c, 'a> {
    engine: &'c mut Engine<'a>,
    pub args: &'c Args<'c>,
    pub state: &'c mut State,
    /// False if an option or a frozen file does the work of a builtin, so that no call stands in the input.
    is_in_input: bool,
}

impl<'c, 'a> Call<'c, 'a> {
    #[inline(always)]
    pub(super) fn new(engine: &'c mut Engine<'a>, args: &'c Args<'c>, state: &'c mut State) -> Self {
        Call { engine, args, state, is_in_input: true }
    }

    /// Makes a call for an option or a frozen file, with [`Args::none`] for its arguments.
    pub(super) fn outside_input(
        engine: &'c mut Engine<'a>,
        args: &'c Args<'c>,
        state: &'c mut State,
    ) -> Self {
        Call { engine, args, state, is_in_input: false }
    }

    /// Returns this call with other arguments.
    pub fn with_args<'s>(&'s mut self, args: &'s Args<'s>) -> Call<'s, 'a> {
        Call { engine: self.engine, args, state: self.state, is_in_input: self.is_in_input }
    }

    /// Returns the name that the builtin was called by.
    #[inline(always)]
    pub fn name(&self) -> &'c [u8] {
        self.args.get(0)
    }

    /// Returns the first `N` arguments. A missing argument is empty.
    #[inline(always)]
    pub fn arguments<const N: usize>(&self) -> [&'c [u8]; N] {
        std::array::from_fn(
            #[inline(always)]
            |index| self.args.get(index + 1),
        )
    }

    /// Returns the first `count` arguments, with spaces between them.
    pub fn joined(&self, count: usize) -> Vec<u8> {
        self.args.iter().take(count).collect::<Vec<_>>().join(&b' ')
    }

    /// Warns unless the call has from `min` to `max` arguments. Returns false if it has too few to go on.
    #[inline(always)]
    pub fn takes(&mut self, min: usize, max: usize) -> Outcome<bool> {
        if self.args.count < min {
            self.warn_of_too_few_arguments()
        } else if self.args.count > max {
            self.warn_of_excess_arguments().map(|()| true)
        } else {
            Ok(true)
        }
    }

    /// Returns whether the builtin goes on all the same, as it does in a dialect that calls every bare name.
    #[cold]
    fn warn_of_too_few_arguments(&mut self) -> Outcome<bool> {
        if self.args.count == 0 && self.engine.macros.calls_every_bare_name() {
            return Ok(true);
        }
        if !self.engine.settings.quiet {
            self.report(
                Severity::Warning,
                &bytes!("Warning: too few arguments to builtin `", self.name(), "'"),
            )?;
        }
        Ok(false)
    }

    #[cold]
    pub fn warn_of_excess_arguments(&mut self) -> Outcome {
        if self.engine.settings.quiet
            || self.ask_about::<ExcessArguments>(Subject::Warning(""))? != ExcessArguments::Warn
        {
            return Ok(());
        }
        self.report(
            Severity::Warning,
            &bytes!("Warning: excess arguments to builtin `", self.name(), "' ignored"),
        )
    }

    /// Whether the call has one empty argument, as `incr()` has, and the dialect takes that for no argument.
    #[cold]
    pub fn is_empty_call(&mut self) -> Outcome<bool> {
        Ok(self.args.count == 1
            && self.args.get(1).is_empty()
            && self.ask::<EmptyCall>()? == EmptyCall::Nothing)
    }
}
