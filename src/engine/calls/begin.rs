//! Begins a call, once the name of a macro has been read.

use super::Expander;
use crate::engine::base::{Location, Outcome};
use crate::engine::macros::{Symbol, SymbolId};
use crate::engine::messages::{Fatal, TracedCall};
use crate::engine::stack::{Callee, SpecialCall};
use crate::text::bytes;

impl<B> Expander<'_, B> {
    /// Opens a call of the name that lies from `start` in the arena. Returns false if the name is only
    /// text after all, as that of most builtins is without arguments.
    pub(in crate::engine) fn begin_call(
        &mut self,
        symbol: SymbolId,
        start: usize,
        has_arguments: bool,
    ) -> Outcome<bool> {
        let location = self.engine.reader.location();
        let definition = self.engine.macros[symbol].definition().clone();
        if self.engine.watch.needs().questions {
            self.tell_of_name(start, &definition, has_arguments)?;
        }
        if !self.engine.macros.is_called(&definition, has_arguments) {
            if self.stack.is_empty() && !definition.is_defined() {
                self.engine.scanner().tell_of_unknown_word(self.stack.passage_from(start))?;
            }
            return Ok(false);
        }
        self.check_call(symbol, start, location)?;
        self.counter.count_call();
        let name = self.stack.passage_from(start);
        self.engine.watch.begin_call(symbol, &definition, name, location, &self.engine.reader)?;
        let trace_number = self.trace_name(symbol, start, location)?;
        match Callee::ordinary(&definition) {
            Some(callee) if !self.is_every_call_special && trace_number.is_none() => {
                self.stack.push(start, callee, location)?
            }
            _ => {
                self.stack.push_special(start, SpecialCall { symbol, definition, trace_number }, location)?
            }
        }
        Ok(true)
    }

    /// Whether a call of this symbol needs no check and no trace, so that a fast path may begin it.
    #[inline(always)]
    pub(in crate::engine) fn is_routine_call(&self, symbol: &Symbol) -> bool {
        !symbol.is_traced()
            && !self.engine.messages.traces_every_call()
            && !self.counter.is_check_due()
            && self.stack.depth() < self.engine.settings.nesting_limit
    }

    /// Does what is left of [`Self::begin_call`] for a routine call.
    #[inline(always)]
    pub(in crate::engine) fn begin_routine_call(
        &mut self,
        symbol: SymbolId,
        callee: Callee,
        start: usize,
    ) -> Outcome {
        self.counter.count_call();
        let location = self.engine.reader.location();
        let Callee::Special = callee else { return self.stack.push(start, callee, location) };
        let (definition, name) = (self.engine.macros[symbol].definition(), self.stack.passage_from(start));
        self.engine.watch.begin_call(symbol, definition, name, location, &self.engine.reader)?;
        self.stack.push_special(
            start,
            SpecialCall { symbol, definition: definition.clone(), trace_number: None },
            location,
        )
    }

    /// Counts a routine call that a fast path carries out without opening it.
    #[inline(always)]
    pub(in crate::engine) fn count_routine_call(&mut self) {
        self.counter.count_call();
    }

    /// Ends the run if the call that is about to begin would pass a limit, or could never end.
    fn check_call(&mut self, symbol: SymbolId, start: usize, location: Location) -> Outcome {
        let (settings, name) = (&self.engine.settings, self.stack.text_from(start));
        // The BSDs, which have these values of the policy, stop at a macro whose text is its own name. GNU m4
        // goes on calling the macro for ever.
        if settings.policies().macro_names.rejects_call_of_itself()
            && self.engine.macros[symbol].definition().text() == Some(name)
        {
            let message = bytes!("macro `", name, "' is defined as itself");
            return Err(self.engine.reporter().abort(Fatal::Error, location, &message));
        }
        let (expansions, nesting) = (settings.expansion_limit, settings.nesting_limit);
        let refusal = if self.counter.calls() >= expansions {
            format!("expansion limit of {expansions} exceeded, use --expansion-limit=N to change it")
        } else if self.stack.depth() >= nesting {
            format!("recursion limit of {nesting} exceeded, use -L<N> to change it")
        } else if self.counter.take_periodic_checks() {
            self.sweep_symbols(symbol);
            return self.engine.reporter().check_for_interruption(location);
        } else {
            return Ok(());
        };
        Err(self.engine.reporter().abort(Fatal::Refusal, location, refusal.as_bytes()))
    }

    /// Frees the undefined symbols that were kept for the sake of watchers and open calls, unless one of
    /// those still refers to them. `about_to_be_called` stays too.
    #[cold]
    fn sweep_symbols(&mut self, about_to_be_called: SymbolId) {
        if self.engine.macros.is_worth_sweeping()
            && let Some(watched) = self.engine.watch.symbols_in_use()
        {
            let open = self.stack.special_calls().iter().map(|call| call.symbol);
            self.engine.macros.sweep(watched.chain(open).chain([about_to_be_called]));
        }
    }

    /// Starts the trace of the call that was just counted. Returns its number, or `None` if it is not traced.
    fn trace_name(&mut self, symbol: SymbolId, start: usize, location: Location) -> Outcome<Option<u64>> {
        if !self.engine.macros[symbol].is_traced() && !self.engine.messages.traces_every_call() {
            return Ok(None);
        }
        let (name, number, depth) =
            (self.stack.text_from(start), self.counter.calls(), self.stack.depth() + 1);
        self.engine.tracer().trace_name(TracedCall { name, number, depth, location })?;
        Ok(Some(number))
    }
}
