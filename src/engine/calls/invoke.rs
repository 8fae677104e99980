//! One call of any kind, from its name to its expansion.

use std::rc::Rc;

use super::calls::{Embedded, Frame, Special};
use super::{
    Args, BuiltinId, Definition, Engine, Expander, Function, Location, Outcome, Stop, SymbolId, Takes,
};
use crate::profile::{BareBuiltins, DefinitionLookup, Hazard};
use crate::text::excerpt;

impl Expander<'_> {
    /// Begins a call of the name that was just read, unless it is only text. Tells
    /// whether that made a call that is already complete.
    #[inline(never)]
    pub(super) fn begin_call(&mut self, symbol: SymbolId, has_arguments: bool) -> Outcome<bool> {
        let (engine, calls, start) = (&mut self.engine, &mut self.calls, self.name_start);
        let location = engine.input.location();
        calls.charge.reserve(&mut calls.frames, 1)?;
        calls.charge.reserve(&mut calls.bounds, 1)?;
        let entry = &engine.symbols[symbol];
        let is_plain = !entry.traced
            && engine.calls_begun < engine.usual_calls
            && calls.frames.len() < engine.settings.nesting_limit;
        let (body, builtin) = match entry.definition {
            Definition::Text(ref body) if is_plain => (Some(Rc::clone(body)), BuiltinId(0)),
            Definition::Builtin { id, native }
                if is_plain
                    && has_arguments
                    && !(native && engine.is_observed() && engine.is_extension(id)) =>
            {
                (None, id)
            }
            _ => (None, Frame::SPECIAL),
        };
        if builtin != Frame::SPECIAL {
            engine.enter_chain(symbol, body.as_ref().map(|body| body.origin), location)?;
        } else if !self.begin_special_call(symbol, start, has_arguments, location)? {
            return Ok(false);
        }
        let calls = &mut self.calls;
        self.engine.calls_begun += 1;
        let (first_slot, first_embed, outer) = (calls.bounds.len(), calls.embeds.len(), calls.argument);
        calls.frames.push(Frame { body, builtin, location, first_slot, first_embed, outer });
        calls.bounds.push(start);
        if !has_arguments {
            return Ok(true);
        }
        calls.argument.parentheses = 0;
        self.begin_argument().map(|()| false)
    }

    /// Tells whether the name is a call, and if not, sends it on as text.
    #[inline(never)]
    fn begin_special_call(
        &mut self,
        symbol: SymbolId,
        start: usize,
        has_arguments: bool,
        location: Location,
    ) -> Outcome<bool> {
        let (engine, calls) = (&mut self.engine, &mut self.calls);
        let (name, depth) = (&calls.text[start..calls.top], calls.frames.len() + 1);
        let definition = engine.symbols[symbol].definition.clone();
        if engine.is_observed() && !matches!(definition, Definition::Text(_)) {
            engine.observe_name(symbol, name, has_arguments)?;
        }
        let is_call = match definition {
            Definition::Builtin { id, .. } if !has_arguments && engine.builtin(id).needs_arguments => {
                engine.policies.bare_builtins == BareBuiltins::Call
            }
            _ => definition.is_defined(),
        };
        if !is_call {
            return self.end_token(start).map(|()| false);
        }
        if depth > engine.settings.nesting_limit || engine.calls_begun >= engine.settings.expansion_limit {
            return Err(engine.refuse_call(location));
        }
        if engine.calls_begun >= engine.next_checks {
            engine.periodic_checks(calls, symbol)?;
        }
        let traced = engine.symbols[symbol].traced || engine.traces_all();
        let special = Special { definition, symbol, traced, number: engine.calls_begun + 1 };
        engine.enter_chain(
            symbol,
            if let Definition::Text(body) = &special.definition { Some(body.origin) } else { None },
            location,
        )?;
        if traced {
            engine.trace_name(special.number, location, depth, name)?;
        }
        calls.charge.push(&mut calls.specials, special).map(|()| true)
    }

    /// Expands a call whose arguments are complete.
    pub(super) fn finish_call(&mut self) -> Outcome {
        self.calls.close()?;
        let (engine, calls) = (&mut self.engine, &mut self.calls);
        let Some(frame) = calls.frames.last() else { return Ok(()) };
        let first_embed = frame.first_embed;
        engine.input.begin(frame.location)?;
        let (mut definition, symbol, trace_number) =
            match calls.specials.pop_if(|_| frame.builtin == Frame::SPECIAL) {
                Some(Special { definition, symbol, traced, number }) => {
                    (definition, Some(symbol), traced.then_some(number))
                }
                None => {
                    let builtin = Definition::Builtin { id: frame.builtin, native: false };
                    (frame.body.clone().map_or(builtin, Definition::Text), engine.open_symbol(), None)
                }
            };
        engine.expand_in_chain();
        if let Some(symbol) = symbol.filter(|_| engine.symbols.defers_release) {
            engine.look_up_again(symbol, &mut definition, &calls.arguments(false))?;
        }
        if calls.embeds.len() > first_embed {
            let has_token =
                calls.embeds[first_embed..].iter().any(|embed| matches!(embed.what, Embedded::Token(_)));
            if has_token && engine.is_observed() {
                engine.observe_tokens(&definition, &calls.arguments(true))?;
            }
            if has_token || trace_number.is_some() || !engine.takes_lists(&definition) {
                calls.flatten(engine.policies.defn_builtins)?;
            }
        }
        let args = calls.arguments(trace_number.is_none());
        match trace_number {
            Some(number) => engine.call_traced(&definition, number, calls.frames.len(), &args)?,
            None => engine.call(&definition, &args)?,
        }
        calls.embeds.truncate(first_embed);
        calls.discard();
        Ok(())
    }
}

impl Engine<'_> {
    /// Expands a call that is not special and has only text.
    #[inline(always)]
    pub(super) fn call_plain(&mut self, frame: &Frame, args: &Args) -> Outcome {
        self.input.begin(frame.location)?;
        match &frame.body {
            Some(body) => self.push_body(body, args),
            None => match self.builtin(frame.builtin).function {
                Function::Plain(function) => function(self, args),
                _ => self.call(&Definition::Builtin { id: frame.builtin, native: false }, args),
            },
        }
    }

    /// Notes that such a call is about to be expanded, unless its macro has been redefined.
    #[inline(always)]
    pub(super) fn watch_expansion(&mut self, frame: &Frame) -> Outcome<bool> {
        let is_unchanged =
            match (self.open_symbol().map(|symbol| &self.symbols[symbol].definition), &frame.body) {
                (Some(Definition::Text(now)), Some(then)) => Rc::ptr_eq(now, then),
                (Some(Definition::Builtin { id, .. }), None) => *id == frame.builtin,
                _ => false,
            };
        if is_unchanged {
            self.expand_in_chain();
            if let Some(body) = frame.body.as_ref().filter(|_| self.is_observed()) {
                self.observe_parameters(body, frame.location)?;
            }
        }
        Ok(is_unchanged)
    }

    /// Deals with a macro that was redefined while its arguments were read.
    #[inline(always)]
    fn look_up_again(&mut self, symbol: SymbolId, definition: &mut Definition, args: &Args) -> Outcome {
        if self.symbols[symbol].definition.is_same_as(definition) {
            return Ok(());
        }
        let describe =
            || format!("`{}` is redefined while its arguments are being read", excerpt(args.get(0)));
        self.observe(Hazard::RedefinedInCall, args.site(), |policies| policies.definition_lookup, describe)?;
        if self.policies.definition_lookup == DefinitionLookup::After {
            *definition = self.symbols[symbol].definition.clone();
        }
        Ok(())
    }

    /// Pushes the expansion of a definition. Forwarding is a loop, as it may go on for very long.
    pub(super) fn call(&mut self, definition: &Definition, args: &Args) -> Outcome {
        let (mut definition, mut args, mut target) = (definition, *args, None);
        loop {
            match definition {
                Definition::Text(body) => {
                    if self.is_observed() {
                        self.observe_parameters(body, args.location)?;
                    }
                    return self.push_body(body, &args);
                }
                Definition::Tiny(tiny) => return self.input.push(tiny.text()),
                Definition::Builtin { id, .. } => match &self.builtin(*id).function {
                    Function::Plain(function) => return function(self, &args),
                    Function::Custom(function) => return function.clone()(self, &args),
                    Function::Forward(function) => match function(self, &args)? {
                        Some(next) => (definition, args) = (target.insert(next), args.shifted()),
                        None => return Ok(()),
                    },
                },
                Definition::Platform(_) | Definition::Absent(_) | Definition::Undefined => return Ok(()),
            }
        }
    }

    fn takes_lists(&self, definition: &Definition) -> bool {
        match definition {
            Definition::Builtin { id, .. } => self.builtin(*id).takes == Takes::Lists,
            Definition::Text(body) => !self.keeps_tokens() || body.tokens().next().is_none(),
            _ => true,
        }
    }

    pub fn keeps_tokens(&self) -> bool {
        self.policies.defn_builtins == crate::profile::DefnBuiltins::Keep
    }

    #[cold]
    fn refuse_call(&mut self, location: Location) -> Stop {
        let (nesting, expansions) = (self.settings.nesting_limit, self.settings.expansion_limit);
        let message = if self.calls_begun >= expansions {
            format!("expansion limit of {expansions} exceeded, use --expansion-limit=N to change it")
        } else {
            format!("recursion limit of {nesting} exceeded, use -L<N> to change it")
        };
        self.refuse(location, message.as_bytes())
    }
}
