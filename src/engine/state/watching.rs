//! Keeps the history of calls, and tells the watchers what happens.

use std::rc::Rc;

use super::Engine;
use crate::engine::arguments::Args;
use crate::engine::base::{Budget, Location, Outcome, Span, Stop};
use crate::engine::macros::{Body, Definition, SymbolId};
use crate::engine::watch::{CallHistory, Needs, OpenCall, Question, View, Watcher};
use crate::text::{looks_like_call, same};

pub(super) struct Watch<'a> {
    /// The first `listeners` need to hear of each call.
    watchers: Vec<&'a mut dyn Watcher>,
    listeners: usize,
    pub needs: Needs,
    pub history: CallHistory,
    /// The definition that `defn` gave last.
    last_quoted: Option<Rc<Body>>,
}

impl<'a> Watch<'a> {
    pub fn new(mut watchers: Vec<&'a mut dyn Watcher>, budget: &Budget) -> Option<Box<Self>> {
        let needs = watchers.iter().map(|watcher| watcher.needs()).reduce(|all, own| all | own)?;
        watchers.sort_by_key(|watcher| !watcher.needs().calls);
        let listeners = watchers.partition_point(|watcher| watcher.needs().calls);
        let history = CallHistory::new(budget.account());
        Some(Box::new(Watch { watchers, listeners, needs, history, last_quoted: None }))
    }
}

impl<'a> Engine<'a> {
    #[inline(always)]
    pub(in crate::engine) fn is_watched(&self) -> bool {
        self.watch.is_some()
    }

    /// Whether a watcher wants questions.
    #[inline(always)]
    pub fn is_inspected(&self) -> bool {
        self.needs.questions
    }

    /// Hands each watcher to `tell`, with a view of the run.
    #[inline(always)]
    pub(super) fn tell(&mut self, mut tell: impl FnMut(&mut dyn Watcher, &View) -> Outcome) -> Outcome {
        let Engine {
            watch: Some(watch),
            input,
            syntax,
            sources,
            symbols,
            builtins,
            output,
            wrapped,
            host,
            budget,
            ..
        } = self
        else {
            return Ok(());
        };
        let view = View {
            history: &watch.history,
            input,
            syntax,
            sources,
            symbols,
            builtins,
            output,
            wrapped,
            host,
            budget,
        };
        watch.watchers.iter_mut().try_for_each(|watcher| tell(&mut **watcher, &view))
    }

    #[inline(never)]
    pub(super) fn tell_of(&mut self, question: &Question) -> Outcome {
        let mut warnings = Vec::new();
        self.tell(|watcher, view| watcher.asked(view, question, &mut warnings))?;
        warnings.iter().try_for_each(|warning| self.warn(warning.location, &warning.message))
    }

    /// What the watchers add to a message about `location`.
    pub(super) fn explanation(&mut self, location: Location, message: &[u8]) -> String {
        let mut text = String::new();
        let _ = self.tell(|watcher, view| {
            text += &watcher.explain(view, location, message);
            Ok(())
        });
        text
    }

    #[inline(always)]
    pub(in crate::engine) fn needs(&self) -> Needs {
        self.needs
    }

    #[inline(always)]
    pub(in crate::engine) fn tell_of_expansion(&mut self, body: Option<&Rc<Body>>, args: &Args) -> Outcome {
        if !self.needs().expansions {
            return Ok(());
        }
        body.map_or(Ok(&[][..]), |body| body.pieces(self.policies().parameters))?;
        self.tell(|watcher, view| watcher.expanding(view, body, args))
    }

    #[inline(always)]
    pub(in crate::engine) fn tell_of_pause<'c>(&mut self, calls: &dyn Fn() -> Vec<OpenCall<'c>>) -> Outcome {
        if self.needs().pauses { self.tell(|watcher, view| watcher.paused(view, calls)) } else { Ok(()) }
    }

    /// Tells of a word that was just read and is no macro, if it is written like one.
    #[inline]
    pub(in crate::engine) fn tell_of_word(&mut self, word: &[u8]) -> Outcome {
        if !self.needs().words || !looks_like_call(word, self.peek()?) {
            return Ok(());
        }
        self.settle_history(self.input.height());
        let location = self.input.location();
        self.tell(|watcher, view| watcher.passed_word(view, word, location))
    }

    pub(in crate::engine) fn tell_of_comment(
        &mut self,
        comment: &[u8],
        height: usize,
        location: Location,
    ) -> Outcome {
        self.tell(|watcher, view| watcher.comment_in_call(view, comment, height, location))
    }

    /// Lets a watcher end the run. It is due now and then, and after anything that may have taken long.
    pub fn tell_of_time(&mut self, location: Location) -> Outcome {
        let Some(watch) = &mut self.watch else { return Ok(()) };
        match watch.watchers.iter_mut().try_for_each(|watcher| watcher.time_passed()) {
            // Whoever cuts an endless run short wants to see what it had written.
            Ok(()) => self.output.flush(),
            Err(message) if message.is_empty() => Err(Stop::Fatal),
            Err(message) => Err(self.refuse(location, message.as_bytes())),
        }
    }

    pub(super) fn tell_of_end(&mut self) {
        let _ = self.tell(|watcher, view| {
            watcher.run_ended(view);
            Ok(())
        });
    }

    /// Notes a call whose name was just read. `body` is the origin of a macro that is text.
    #[inline(always)]
    pub(in crate::engine) fn note_call(
        &mut self,
        symbol: SymbolId,
        body: Option<Span>,
        location: Location,
    ) -> Outcome {
        let Some(watch) = &mut self.watch else { return Ok(()) };
        watch.history.enter(symbol, body, location, &self.input, &mut watch.watchers[..watch.listeners])
    }

    /// Lets go of all that began after the innermost open call, and gives its macro if the run is watched.
    #[inline(always)]
    pub(in crate::engine) fn return_to_open_call(&mut self) -> Option<SymbolId> {
        self.settle_history(0);
        Some(self.watch.as_ref()?.history.links().last()?.symbol)
    }

    /// Notes that the call that was just returned to is about to push its expansion.
    #[inline(always)]
    pub(in crate::engine) fn note_expansion(&mut self) {
        if let Some(watch) = &mut self.watch {
            watch.history.expand(&self.input, &mut watch.watchers[..watch.listeners]);
        }
    }

    /// Notes that all the input has been read.
    pub(in crate::engine) fn end_expansions(&mut self) {
        self.settle_history(0);
    }

    /// Lets go of the expansions that end above `height`.
    #[inline(always)]
    pub(super) fn settle_history(&mut self, height: usize) {
        if let Some(watch) = &mut self.watch {
            watch.history.settle(height, &mut watch.watchers[..watch.listeners]);
        }
    }

    /// How many bytes are left of the innermost expansion, if a watcher must know when that ends.
    #[inline(always)]
    pub(in crate::engine) fn rest_of_expansion(&mut self) -> Option<usize> {
        self.watch.as_ref().filter(|watch| watch.needs.calls)?;
        self.settle_history(self.input.height().saturating_sub(1));
        self.input.height().checked_sub(self.watch.as_ref()?.history.floor())
    }

    /// The macros that watchers may still ask about, or `None` if that is all of them.
    pub(super) fn watched_symbols(&self) -> Option<Vec<SymbolId>> {
        let Some(watch) = &self.watch else { return Some(Vec::new()) };
        (!watch.needs.calls).then(|| watch.history.links().iter().map(|link| link.symbol).collect())
    }

    /// Whether an open call is of the top definition of a macro, or if `any` of any of them.
    pub fn is_being_called(&self, symbol: SymbolId, any: bool) -> bool {
        let (entry, Some(watch)) = (&self.symbols[symbol], &self.watch) else { return false };
        let is_held = |definition: &Definition| match definition {
            Definition::Text(body) => {
                Rc::strong_count(body)
                    > 1 + usize::from(watch.last_quoted.as_ref().is_some_and(|it| Rc::ptr_eq(it, body)))
            }
            _ => false,
        };
        (is_held(&entry.definition) || any && entry.shadowed().iter().any(is_held))
            && watch.history.links().iter().rev().any(|link| link.is_open() && link.symbol == symbol)
    }

    /// How many calls are open, as far as watchers care.
    #[inline(always)]
    pub(in crate::engine) fn open_calls(&self) -> usize {
        self.watch.as_ref().map_or(0, |watch| watch.history.open_calls())
    }

    #[inline(always)]
    pub(in crate::engine) fn note_quoted(&mut self, body: &Rc<Body>) {
        if let Some(watch) = &mut self.watch {
            watch.last_quoted = Some(Rc::clone(body));
        }
    }

    /// Where the text of a definition that is made at `location` was written, if anyone may ask.
    #[inline(always)]
    pub(super) fn origin(&self, text: &[u8], location: Location) -> Span {
        match self.watch.as_ref().map(|watch| &watch.last_quoted) {
            None => Span::NOWHERE,
            // A copy made with `defn` was written where the original was.
            Some(Some(original)) if same(original.text(), text) => original.origin(),
            Some(_) => self.input.span_from(location),
        }
    }
}
