//! How a builtin asks a policy, tells the watchers of something, and reports a fault. Each method hands
//! the engine's `Reporter` this call as the place where that happens.

use super::Call;
use crate::builtins::state::State;
use crate::engine::{About, Definition, Fatal, NameUse, Outcome, Severity, Site, Stop, Subject, Topic};
use crate::profile::{Policies, Policy, PolicyValue};
use crate::text::bytes;

impl<'c> Call<'c, '_> {
    /// Returns the value of a policy. Use this where each value leads to a different result.
    #[inline(always)]
    pub fn ask<P: PolicyValue>(&mut self) -> Outcome<P> {
        self.ask_about(Subject::Call)
    }

    /// Like [`Self::ask`], with a `subject` for a finding to quote.
    #[inline(always)]
    pub fn ask_about<P: PolicyValue>(&mut self, subject: Subject) -> Outcome<P> {
        self.ask_outcome_about(subject, |value| value)
    }

    /// Returns the `outcome` of a policy's value. Use this where several values may have the same outcome.
    #[inline(always)]
    pub fn ask_outcome<P: PolicyValue, T: PartialEq>(&mut self, outcome: impl Fn(P) -> T) -> Outcome<T> {
        self.ask_outcome_about(Subject::Call, outcome)
    }

    /// Like [`Self::ask_outcome`], with a `subject` for a finding to quote.
    #[inline(always)]
    pub fn ask_outcome_about<P: PolicyValue, T: PartialEq>(
        &mut self,
        subject: Subject,
        outcome: impl Fn(P) -> T,
    ) -> Outcome<T> {
        let about = self.about(subject);
        self.engine.reporter().ask_outcome(about, outcome)
    }

    /// Returns an `outcome` that depends on `policy` in combination with other policies.
    pub fn ask_combined<T: PartialEq>(
        &mut self,
        policy: Policy,
        subject: Subject,
        outcome: impl Fn(&Policies) -> T,
    ) -> Outcome<T> {
        let about = self.about(subject);
        self.engine.reporter().ask_combined(policy, about, outcome)
    }

    /// Returns the result of `evaluate`, which runs a small language that depends on `policies`. Watchers may
    /// have it run again for other dialects, unless `is_same_everywhere` is true of the first result.
    #[inline(always)]
    pub fn ask_language<T: PartialEq>(
        &mut self,
        policies: &'static [Policy],
        is_same_everywhere: impl FnOnce(&T) -> bool,
        mut evaluate: impl FnMut(&mut State, &Policies) -> T,
    ) -> Outcome<T> {
        let (about, state) = (self.about(Subject::Call), &mut *self.state);
        self.engine
            .reporter()
            .ask_language(about, policies, is_same_everywhere, |policies| evaluate(state, policies))
    }

    /// Whether a policy has to be asked at all: its value is not GNU m4's, or a watcher wants questions.
    #[inline(always)]
    pub fn must_ask<P: PolicyValue>(&mut self) -> bool {
        self.engine.reporter().must_ask::<P>()
    }

    /// Whether a watcher wants questions.
    #[inline(always)]
    pub fn is_inspected(&self) -> bool {
        self.engine.watch.needs().questions
    }

    /// Tells the watchers of something that real programs differ on, though no policy covers it.
    pub fn tell(&mut self, topic: Topic, subject: Subject) -> Outcome {
        let about = self.about(subject);
        self.engine.reporter().tell(topic, about)
    }

    /// Tells the watchers of the `name` in the argument at `index`, which the builtin looks up, if that name has a
    /// definition that a dialect starts with.
    pub fn tell_of_name(
        &mut self,
        (index, name): (usize, &[u8]),
        definition: &Definition,
        name_use: NameUse,
    ) -> Outcome {
        if definition.native().is_none() || !self.is_inspected() {
            return Ok(());
        }
        // A test is the work of the call. Any other use is put down to the name, of which a call may have several.
        let site = match name_use {
            NameUse::Tested => self.site(),
            _ => Site::argument(self.args.location, self.args.argument(index).passage.first_span()),
        };
        let about = About { site, ..self.about(Subject::Name(name, definition, name_use)) };
        self.engine.reporter().tell(Topic::Name, about)
    }

    /// Reports a fault. Returns an error if the dialect or `-E` stops the run at such a fault.
    #[cold]
    pub fn report(&mut self, severity: Severity, message: &[u8]) -> Outcome {
        let site = self.site();
        self.engine.reporter().report(severity, site, message)
    }

    /// Reports a fault that ends the run. Returns the value for the builtin to pass up.
    #[cold]
    pub fn abort(&mut self, reason: Fatal, message: &[u8]) -> Stop {
        self.engine.reporter().abort(reason, self.args.location, message)
    }

    /// Ends a sandboxed run, in which the builtin was about to do `action` outside the process.
    pub fn forbid_in_sandbox(&mut self, action: &str) -> Outcome {
        if !self.engine.host.is_confined() {
            return Ok(());
        }
        let message =
            bytes!(self.name(), ": --sandbox forbids ", action, "; run without --sandbox to allow it");
        Err(self.abort(Fatal::Refusal, &message))
    }

    /// Writes text to standard error as it is.
    pub fn print(&mut self, text: &[u8]) -> Outcome {
        self.engine.reporter().print(text)
    }

    /// Ends the run if it was interrupted, or has run out of time, while the builtin was waiting.
    pub fn check_for_interruption(&mut self) -> Outcome {
        self.engine.reporter().check_for_interruption(self.args.location)
    }

    pub(super) fn site(&self) -> Site {
        if self.is_in_input { Site::call(self.args.location) } else { Site::at(self.args.location) }
    }

    #[inline(always)]
    fn about<'s>(&self, subject: Subject<'s>) -> About<'s>
    where
        'c: 's,
    {
        if self.is_in_input {
            About::call(self.args, subject)
        } else {
            About::at(self.args.location, subject)
        }
    }
}
