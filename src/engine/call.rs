//! One call, from its name to its expansion. Tracing and observing take a path of their own.

use super::calls::{Embedded, Frame};
use super::{Args, Definition, Engine, Expander, Function, Location, Outcome, Site, Stop, SymbolId, Takes};
use crate::profile::{BareBuiltins, DefinitionLookup, Hazard};
use crate::text::excerpt;

impl Expander<'_> {
    /// Opens a call of the name that lies from `start` in the arena, unless it is only text.
    #[inline(always)]
    pub(super) fn begin_call(
        &mut self,
        symbol: SymbolId,
        start: usize,
        has_arguments: bool,
    ) -> Outcome<bool> {
        let (engine, calls) = (&mut self.engine, &mut self.calls);
        let entry = &engine.symbols[symbol];
        let is_call = match entry.definition {
            Definition::Text(_) | Definition::Platform(_) => true,
            Definition::Builtin { id, .. } => {
                has_arguments
                    || !engine.builtin(id).needs_arguments
                    || engine.policies.bare_builtins == BareBuiltins::Call
            }
            Definition::Undefined | Definition::Absent(_) => false,
        };
        if !is_call {
            if engine.is_observed() {
                engine.observe_name(symbol, &calls.text[start..calls.top], has_arguments)?;
            }
            return Ok(false);
        }
        engine.calls_begun += 1;
        let location = engine.input.location();
        let frame = Frame {
            definition: entry.definition.clone(),
            symbol,
            traced: entry.traced,
            number: engine.calls_begun,
            location,
            argument_location: location,
            first_slot: calls.bounds.len(),
            first_embed: calls.embeds.len(),
            outer_parentheses: std::mem::take(&mut calls.parentheses),
        };
        let is_special = frame.traced | engine.watching;
        calls.charge.push(&mut calls.frames, frame)?;
        calls.charge.push(&mut calls.bounds, start)?;
        if calls.frames.len() > engine.settings.nesting_limit
            || engine.calls_begun > engine.settings.expansion_limit
        {
            return Err(engine.refuse_call(location));
        }
        if is_special {
            self.begin_special_call(start, has_arguments)?;
        }
        Ok(true)
    }

    #[inline(never)]
    fn begin_special_call(&mut self, start: usize, has_arguments: bool) -> Outcome {
        let (engine, depth) = (&mut self.engine, self.calls.frames.len());
        let (name, frame) = (&self.calls.text[start..self.calls.top], &mut self.calls.frames[depth - 1]);
        if engine.is_observed() && !matches!(frame.definition, Definition::Text(_)) {
            engine.observe_name(frame.symbol, name, has_arguments)?;
        }
        engine.enter_chain(frame)?;
        if frame.number % (1 << 20) == 0 {
            // A comparison shows what an endless run had written when it was cut short.
            engine.output.flush()?;
        }
        frame.traced |= engine.traces_all();
        if frame.traced { engine.trace_name(frame, depth, name) } else { Ok(()) }
    }

    /// Expands the innermost call, whose arguments are complete.
    #[inline(always)]
    pub(super) fn finish_call(&mut self) -> Outcome {
        self.calls.cut()?;
        let Some(frame) = self.calls.frames.pop() else { return Ok(()) };
        self.engine.input.begin(frame.location)?;
        if frame.traced | self.engine.watching | (self.calls.embeds.len() > frame.first_embed) {
            return self.finish_special_call(frame);
        }
        let args = self.calls.arguments(&frame, true);
        match &frame.definition {
            Definition::Text(body) => self.engine.push_body(body, &args)?,
            Definition::Builtin { id, .. }
                if let Function::Plain(function) = self.engine.builtin(*id).function =>
            {
                function(&mut self.engine, &args)?;
            }
            other => self.engine.call(other, &args)?,
        }
        self.calls.discard(&frame);
        Ok(())
    }

    #[inline(never)]
    fn finish_special_call(&mut self, mut frame: Frame) -> Outcome {
        if self.engine.watching {
            self.engine.expand_in_chain();
            self.look_up_again(&mut frame)?;
        }
        let (engine, calls) = (&mut self.engine, &mut self.calls);
        if calls.embeds.len() > frame.first_embed {
            let has_token = calls.embeds[frame.first_embed..]
                .iter()
                .any(|embed| matches!(embed.what, Embedded::Token(_)));
            if has_token && engine.is_observed() {
                engine.observe_tokens(&frame.definition, &calls.arguments(&frame, true))?;
            }
            if has_token || frame.traced || !engine.takes_lists(&frame.definition) {
                calls.flatten(&frame, engine.policies.defn_builtins)?;
            }
        }
        let args = calls.arguments(&frame, !frame.traced);
        if frame.traced {
            engine.call_traced(&frame, calls.frames.len() + 1, &args)?;
        } else {
            engine.call(&frame.definition, &args)?;
        }
        calls.discard(&frame);
        Ok(())
    }

    /// Deals with a macro that was redefined while its arguments were read.
    #[inline(always)]
    fn look_up_again(&mut self, frame: &mut Frame) -> Outcome {
        let engine = &mut self.engine;
        if !engine.symbols.keep_all || engine.symbols[frame.symbol].definition.is_same_as(&frame.definition) {
            return Ok(());
        }
        let site = Site::call(frame.location, self.calls.arguments(frame, false).get(0));
        let describe =
            || format!("`{}` is redefined while its arguments are being read", excerpt(site.token));
        engine.observe(Hazard::RedefinedInCall, site, |policies| policies.definition_lookup, describe)?;
        if engine.policies.definition_lookup == DefinitionLookup::After {
            frame.definition = engine.symbols[frame.symbol].definition.clone();
        }
        Ok(())
    }
}

impl Engine<'_> {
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
        let message = if self.calls_begun > expansions {
            format!("expansion limit of {expansions} exceeded, use --expansion-limit=N to change it")
        } else {
            format!("recursion limit of {nesting} exceeded, use -L<N> to change it")
        };
        self.refuse(location, message.as_bytes())
    }
}
