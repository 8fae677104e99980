//! Chains of calls: the call history as it was at some moment, kept so that a report can show it later.
//!
//! A chain is a linked list of frames, innermost first. Chains that are taken one after another share their
//! outer frames, so taking one costs only as much as the history has changed.

mod arguments;
mod callers;

use std::rc::Rc;

use arguments::{ArgumentLog, SavedArguments};
pub use callers::{Caller, Callers, Detail};

use crate::engine::{Args, Budget, Charge, Link, Outcome, View};

/// How many calls are kept at each end of a history that is too long to keep whole.
const KEPT_AT_EACH_END: usize = 1024;

/// The calls that led to some text, innermost first.
#[derive(Clone, Default)]
pub struct Chain(Option<Rc<Frame>>);

/// One call in a chain.
struct Frame {
    link: Link,
    name: Box<[u8]>,
    arguments: SavedArguments,
    outer: Chain,
    _charge: Option<Charge>,
}

impl Chain {
    fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(self.0.as_deref(), |frame| frame.outer.0.as_deref())
    }
}

/// Two chains are equal if they share all their frames.
impl PartialEq for Chain {
    fn eq(&self, other: &Chain) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

impl Drop for Frame {
    /// Frees the outer frames in a loop, since a recursion could overflow the stack.
    fn drop(&mut self) {
        let mut outer = self.outer.0.take();
        while let Some(mut frame) = outer.and_then(Rc::into_inner) {
            outer = frame.outer.0.take();
        }
    }
}

/// Takes chains from the call history.
#[derive(Default)]
pub struct Chains {
    /// The frames of the chain that was taken last, outermost first, each with its index in the history.
    latest: Vec<(usize, Rc<Frame>)>,
    arguments: ArgumentLog,
}

impl Chains {
    /// Records the arguments of the innermost call, which is about to be expanded. Chains show arguments only if
    /// this is called for every call.
    #[inline]
    pub fn record_arguments(&mut self, view: &View, args: &Args) {
        if let Some(link) = view.history.links().last() {
            self.arguments.record(link, args);
        }
    }

    /// Returns the current call history, without its `skip` innermost calls.
    pub fn take(&mut self, view: &View, skip: usize) -> Outcome<Chain> {
        self.take_within(Some(view.budget), view, skip)
    }

    /// Returns the current call history for a report that is written at once. This works even at the memory limit.
    pub fn take_for_now(&mut self, view: &View) -> Chain {
        self.take_within(None, view, 0).unwrap_or_default()
    }

    fn take_within(&mut self, budget: Option<&Budget>, view: &View, skip: usize) -> Outcome<Chain> {
        let links = view.history.links();
        let links = &links[..links.len().saturating_sub(skip)];
        let is_stale = |(index, frame): &mut (usize, Rc<Frame>)| {
            links.get(*index).is_none_or(|link| !link.is_unchanged_from(&frame.link))
        };
        while self.latest.pop_if(is_stale).is_some() {}
        let first_new = self.latest.last().map_or(0, |(index, _)| index + 1);
        let outer_end = links.len().min(KEPT_AT_EACH_END).max(first_new);
        let inner_start = links.len().saturating_sub(KEPT_AT_EACH_END).max(outer_end);
        for index in (first_new..outer_end).chain(inner_start..links.len()) {
            let link = links[index].clone();
            let (name, arguments) = (view.macros[link.symbol].name(), self.arguments.save(&link));
            // The estimate includes the overhead of three allocations.
            let size = size_of::<Frame>() + name.len() + arguments.size() + 48;
            let _charge = budget.map(|budget| budget.charge(size)).transpose()?;
            let frame = Frame { link, name: name.into(), arguments, outer: self.latest_chain(), _charge };
            self.latest.push((index, Rc::new(frame)));
        }
        Ok(self.latest_chain())
    }

    fn latest_chain(&self) -> Chain {
        Chain(self.latest.last().map(|(_, frame)| Rc::clone(frame)))
    }
}
