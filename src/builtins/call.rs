//! One call of a builtin: its arguments, the policies that it asks, its messages and its expansion.

use super::State;
use crate::engine::{About, Args, Definition, Engine, NameUse, Outcome, Site, Subject, Topic};
use crate::profile::{EmptyCall, LoneArgument, PolicyValue};
use crate::text::bytes;

/// No most number of arguments.
pub const ANY: usize = usize::MAX;

pub struct Call<'c, 'a> {
    pub engine: &'c mut Engine<'a>,
    pub args: &'c Args<'c>,
    pub state: &'c mut State,
}

impl<'c> Call<'c, '_> {
    /// The name that it was called by.
    #[inline(always)]
    pub fn name(&self) -> &'c [u8] {
        self.args.get(0)
    }

    /// The first few arguments. One that is missing is empty.
    #[inline(always)]
    pub fn arguments<const N: usize>(&self) -> [&'c [u8]; N] {
        std::array::from_fn(
            #[inline(always)]
            |index| self.args.get(index + 1),
        )
    }

    /// The first `count` arguments, with a space between each two.
    pub fn joined(&self, count: usize) -> Vec<u8> {
        self.args.iter().take(count).collect::<Vec<_>>().join(&b' ')
    }

    /// Warns unless there are from `fewest` to `most` arguments. False if there are too few.
    #[inline(always)]
    pub fn takes(&mut self, fewest: usize, most: usize) -> Outcome<bool> {
        if (fewest..=most).contains(&self.args.count) {
            Ok(true)
        } else {
            self.engine.warn_of_count(self.args, self.args.count < fewest)
        }
    }

    /// The value of a policy, at a point where each value leads to another result. The watchers hear of it.
    #[inline(always)]
    pub fn ask<P: PolicyValue>(&mut self) -> Outcome<P> {
        self.ask_about(Subject::Call)
    }

    /// The same, with what a message about it should quote.
    #[inline(always)]
    pub fn ask_about<P: PolicyValue>(&mut self, subject: Subject) -> Outcome<P> {
        self.engine.ask(About::call(self.args, subject))
    }

    /// What a policy leads to, at a point where some of its values may lead to the same.
    #[inline(always)]
    pub fn decide<P: PolicyValue, T: PartialEq>(&mut self, outcome: impl Fn(P) -> T) -> Outcome<T> {
        self.engine.decide(About::call(self.args, Subject::Call), outcome)
    }

    /// Whether it is a call such as `incr()`, and the dialect takes that for one without arguments.
    #[cold]
    pub fn is_void(&mut self) -> Outcome<bool> {
        Ok(self.args.count == 1
            && self.args.get(1).is_empty()
            && self.ask::<EmptyCall>()? == EmptyCall::Nothing)
    }

    /// Tells the watchers of a name that is looked up, if its definition is one that a dialect starts with.
    pub fn mention_name(&mut self, name: &[u8], definition: &Definition, how: NameUse) -> Outcome {
        if definition.native().is_none() {
            return Ok(());
        }
        self.engine.mention(Topic::Name, About::call(self.args, Subject::Name(name, definition, how)))
    }

    pub fn site(&self) -> Site<'c> {
        Site::call(self.args.location)
    }

    /// Something that no dialect counts as an error.
    pub fn warn(&mut self, message: &[u8]) -> Outcome {
        self.engine.warn(self.args.location, message)
    }

    /// An error that GNU m4 goes on from with status 0.
    pub fn error(&mut self, message: &[u8]) -> Outcome {
        self.engine.error(self.site(), message)
    }

    /// The same, where POSIX does not ask for another status either.
    pub fn open_error(&mut self, message: &[u8]) -> Outcome {
        self.engine.open_error(self.site(), message)
    }

    /// An error that makes the status 1 in every dialect.
    pub fn fail(&mut self, message: &[u8]) -> Outcome {
        self.engine.fail(self.site(), message)
    }

    /// An error that follows from a policy that was just asked.
    pub fn reject(&mut self, message: &[u8]) -> Outcome {
        self.engine.reject(self.args.location, message)
    }

    /// Ends a sandboxed run that is about to reach outside the process.
    pub fn forbid_in_sandbox(&mut self, action: &str) -> Outcome {
        if !self.engine.host.is_confined() {
            return Ok(());
        }
        let message =
            bytes!(self.name(), ": --sandbox forbids ", action, "; run without --sandbox to allow it");
        Err(self.engine.refuse(self.args.location, &message))
    }

    /// An expansion of several parts is pushed last part first.
    #[inline(always)]
    pub fn expand_to(&mut self, text: &[u8]) -> Outcome {
        self.engine.input.push(text)
    }

    /// Expands to text in quotes, so that rescanning leaves it as it is.
    pub fn expand_to_quoted(&mut self, text: &[u8]) -> Outcome {
        self.engine.push_quoted(text)
    }

    #[inline(always)]
    pub fn expand_to_number(&mut self, number: impl Into<i64>) -> Outcome {
        self.engine.input.push_number(number.into())
    }

    #[inline(always)]
    pub fn expand_to_argument(&mut self, index: usize) -> Outcome {
        self.engine.push_argument(self.args, index)
    }

    /// Expands a call that lacks its second argument to `default`, or in some dialects to `nothing`.
    #[cold]
    pub fn expand_for_lone_argument(&mut self, default: &[u8], nothing: &[u8]) -> Outcome {
        if self.args.count == 0 {
            return Ok(());
        }
        let text = self.decide(|policy| if LoneArgument::Default == policy { default } else { nothing })?;
        self.expand_to(text)
    }

    /// Expands to what `build` puts in a buffer that is used again and again.
    #[inline]
    pub fn expand_to_built(&mut self, build: impl FnOnce(&mut Self, &mut Vec<u8>) -> Outcome) -> Outcome {
        let mut text = self.take_buffer();
        build(self, &mut text)?;
        self.expand_to_buffer(text)
    }

    /// That buffer, empty.
    #[inline]
    pub fn take_buffer(&mut self) -> Vec<u8> {
        self.state.scratch.clear();
        std::mem::take(&mut self.state.scratch)
    }

    #[inline]
    pub fn expand_to_buffer(&mut self, text: Vec<u8>) -> Outcome {
        /// A larger buffer is not kept, since the memory limit does not see it.
        const KEPT: usize = 1 << 20;
        self.expand_to(&text)?;
        if text.capacity() <= KEPT {
            self.state.scratch = text;
        }
        Ok(())
    }
}
