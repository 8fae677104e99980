//! One call, from its name to its expansion. Tracing and observing take a path of their own.

use std::rc::Rc;

use super::budget::push_if_room;
use super::calls::{Embedded, Frame, Special};
use super::scan::Scan;
use super::template::Turned;
use super::{
    Args, BuiltinId, Definition, Engine, Expander, Function, Location, Outcome, Stop, SymbolId, Takes,
};
use crate::profile::{BareBuiltins, Builtins, DefinitionLookup, Hazard};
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
        let is_plain = !(entry.traced || engine.traces_all())
            && engine.calls_begun < engine.settings.expansion_limit
            && calls.frames.len() < engine.settings.nesting_limit
            && engine.policies.definition_lookup == DefinitionLookup::Before;
        let (body, builtin) = match entry.definition {
            Definition::Text(ref body) if is_plain => (Some(Rc::clone(body)), BuiltinId(0)),
            Definition::Builtin { id, native }
                if is_plain
                    && (has_arguments || !engine.builtin(id).needs_arguments)
                    && !(native && engine.is_observed() && engine.builtin(id).set != Some(Builtins::Sysv)) =>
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
        if self.engine.calls_begun % (1 << 20) == 1 << 19 && self.engine.is_observed() {
            // A comparison shows what an endless run had written when it was cut short.
            self.engine.output.flush()?;
        }
        let calls = &mut self.calls;
        self.engine.calls_begun += 1;
        let (first_slot, first_embed, outer) = (calls.bounds.len(), calls.embeds.len(), calls.argument);
        push_if_room(&mut calls.frames, || Frame { body, builtin, location, first_slot, outer_slots: first_slot, first_embed, outer });
        push_if_room(&mut calls.bounds, || start);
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
        let traced = engine.symbols[symbol].traced || engine.traces_all();
        let special = Special { definition, symbol, traced, number: engine.calls_begun + 1 };
        engine.enter_chain(symbol, if let Definition::Text(body) = &special.definition { Some(body.origin) } else { None }, location)?;
        if traced {
            engine.trace_name(special.number, location, depth, name)?;
        }
        calls.charge.push(&mut calls.specials, special).map(|()| true)
    }

    /// Expands a call whose arguments are complete.
    #[inline(always)]
    pub(super) fn finish_call(&mut self, scan: impl Scan) -> Outcome {
        self.calls.close()?;
        let Some(frame) = self.calls.frames.last() else { return Ok(()) };
        self.engine.input.begin(frame.location)?;
        if (frame.builtin == Frame::SPECIAL) | (self.calls.embeds.len() > frame.first_embed) {
            return self.finish_special_call();
        }
        if self.engine.chain.is_some() {
            if !self.watch_plain_call()? {
                return self.finish_special_call();
            }
        } else if frame.body.is_some() {
            match self.turn_call(scan)? {
                Turned::Open => return Ok(()),
                Turned::No | Turned::Complete => {}
            }
        }
        let Some(frame) = self.calls.frames.last() else { return Ok(()) };
        let args =
            Args::new(&self.calls.text, &self.calls.bounds[frame.first_slot..], 0, &[], frame.location, true);
        match &frame.body {
            Some(body) => self.engine.push_body(body, &args)?,
            None => match self.engine.builtin(frame.builtin).function {
                Function::Plain(function) => function(&mut self.engine, &args)?,
                _ => self.engine.call(&Definition::Builtin { id: frame.builtin, native: false }, &args)?,
            },
        }
        self.calls.discard();
        Ok(())
    }

    /// Notes that the innermost call is about to be expanded, unless its macro has been redefined.
    #[inline(never)]
    fn watch_plain_call(&mut self) -> Outcome<bool> {
        let (engine, frame) = (&mut self.engine, &self.calls.frames[self.calls.frames.len() - 1]);
        let is_unchanged = match (engine.open_symbol().map(|symbol| &engine.symbols[symbol].definition), &frame.body) {
            (Some(Definition::Text(now)), Some(then)) => Rc::ptr_eq(now, then),
            (Some(Definition::Builtin { id, .. }), None) => *id == frame.builtin,
            _ => false,
        };
        if is_unchanged {
            engine.expand_in_chain();
            if let Some(body) = frame.body.as_ref().filter(|_| engine.is_observed()) {
                engine.observe_parameters(body, frame.location)?;
            }
        }
        Ok(is_unchanged)
    }

    #[inline(never)]
    fn finish_special_call(&mut self) -> Outcome {
        let (engine, calls) = (&mut self.engine, &mut self.calls);
        let Some(frame) = calls.frames.last() else { return Ok(()) };
        let first_embed = frame.first_embed;
        let (mut definition, symbol, trace_number) = match calls.specials.pop_if(|_| frame.builtin == Frame::SPECIAL) {
            Some(Special { definition, symbol, traced, number }) => (definition, Some(symbol), traced.then_some(number)),
            None => {
                let builtin = Definition::Builtin { id: frame.builtin, native: false };
                (frame.body.clone().map_or(builtin, Definition::Text), engine.open_symbol(), None)
            }
        };
        engine.expand_in_chain();
        if let Some(symbol) = symbol.filter(|_| engine.symbols.keep_all) {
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
