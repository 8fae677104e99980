//! One call of any kind, from its name to its expansion.

use std::rc::Rc;

use super::stack::Special;
use super::{Builtins, Expander};
use crate::engine::arguments::Args;
use crate::engine::base::{Location, Outcome};
use crate::engine::macros::{Body, BuiltinId, Definition, Mark, Native, SymbolId, Takes};
use crate::engine::state::Engine;
use crate::engine::watch::{About, Site, Subject, Topic};
use crate::profile::{DefinitionLookup, DefnBuiltins, Fault, MacroNames, Parameters};
use crate::text::bytes;

impl<B: Builtins> Expander<'_, B> {
    /// Begins a call of the name that lies from `start` in the arena. False if that is only text after all.
    pub(in crate::engine) fn begin_call(
        &mut self,
        symbol: SymbolId,
        start: usize,
        has_arguments: bool,
    ) -> Outcome<bool> {
        let Expander { engine, stack, .. } = self;
        let location = engine.input.location();
        if !has_arguments && engine.is_inspected() {
            engine.mention_last_name(stack.text_from(start), symbol)?;
        }
        let entry = &engine.symbols[symbol];
        let is_plain =
            !entry.traced && engine.allows_fast_call() && stack.depth() < engine.settings().nesting_limit;
        let (body, builtin) = match entry.definition {
            Definition::Text(ref body) if is_plain => (Some(Rc::clone(body)), BuiltinId(0)),
            Definition::Builtin { id, native }
                if is_plain && has_arguments && !engine.must_mention(id, native) =>
            {
                (None, id)
            }
            _ => return self.begin_special_call(symbol, start, has_arguments, location),
        };
        engine.note_call(symbol, body.as_deref().map(Body::origin), location)?;
        engine.count_call();
        stack.open(start, body, builtin, location).map(|()| true)
    }

    /// The same for a call that may be no call, past a limit, traced, or of interest to a watcher.
    #[inline(never)]
    fn begin_special_call(
        &mut self,
        symbol: SymbolId,
        start: usize,
        has_arguments: bool,
        location: Location,
    ) -> Outcome<bool> {
        let Expander { engine, stack, .. } = self;
        let (name, depth) = (stack.text_from(start), stack.depth() + 1);
        let definition = engine.symbols[symbol].definition.clone();
        if engine.is_inspected() {
            engine.mention_word(name, &definition, has_arguments)?;
        }
        let is_call = match definition {
            Definition::Builtin { id, .. } if !has_arguments => {
                engine.builtins[id].is_called_bare(engine.policies().bare_builtins)
            }
            _ => definition.is_defined(),
        };
        if !is_call {
            if stack.is_empty() && !definition.is_defined() {
                engine.tell_of_word(name)?;
            }
            return Ok(false);
        }
        // Other dialects would go on calling it for ever.
        if engine.policies().macro_names == MacroNames::NotEmpty && definition.text() == Some(name) {
            return Err(engine.fatal(location, &bytes!("macro `", name, "' is defined as itself")));
        }
        engine.admit_call(depth, location, stack.special_symbols().chain([symbol]))?;
        engine.count_call();
        let origin = if let Definition::Text(body) = &definition { Some(body.origin()) } else { None };
        engine.note_call(symbol, origin, location)?;
        let trace_number =
            (engine.symbols[symbol].traced || engine.traces_all()).then(|| engine.calls_begun());
        if let Some(number) = trace_number {
            engine.trace_name(number, location, depth, name)?;
        }
        stack.open_special(start, Special { definition, symbol, trace_number }, location).map(|()| true)
    }

    /// Expands the innermost call, whose arguments are complete.
    pub(in crate::engine) fn finish_call(&mut self) -> Outcome {
        let Expander { engine, stack, builtins } = self;
        stack.close()?;
        let (mut definition, special) = stack.take_callee();
        let trace_number = special.as_ref().and_then(|special| special.trace_number);
        let args = stack.arguments(true);
        engine.input.begin(args.location)?;
        let symbol = engine.return_to_open_call().or(special.map(|special| special.symbol));
        engine.note_expansion();
        if engine.is_inspected() {
            engine.measure_calls(&args, stack.slots_of_outer_calls(), stack.depth())?;
        }
        if let Some(symbol) = symbol.filter(|_| engine.may_matter::<DefinitionLookup>()) {
            engine.look_up_again(symbol, &mut definition, &args)?;
        }
        if !args.is_all_text()
            && (engine.has_tokens(&definition, &args)?
                || trace_number.is_some()
                || !engine.takes_lists(&definition))
        {
            stack.flatten(engine.policies().defn_builtins)?;
        }
        let args = stack.arguments(trace_number.is_none());
        engine.tell_of_expansion(
            if let Definition::Text(body) = &definition { Some(body) } else { None },
            &args,
        )?;
        let mut expand = |engine: &mut Engine| engine.expand(&definition, &args, builtins);
        match trace_number {
            Some(number) => engine.trace_call(&definition, number, stack.depth(), &args, expand)?,
            None => expand(engine)?,
        }
        if engine.is_inspected() {
            engine.measure_expansions(args.location)?;
        }
        stack.discard();
        Ok(())
    }
}

impl Engine<'_> {
    /// Pushes the expansion of a definition.
    pub fn expand(&mut self, definition: &Definition, args: &Args, builtins: &mut impl Builtins) -> Outcome {
        match definition {
            Definition::Text(body) => {
                self.mention_parameters(body, args.location)?;
                self.push_body(body, args, builtins)
            }
            Definition::Tiny(tiny) => self.input.push(tiny.text()),
            Definition::Builtin { id, .. } => {
                self.mention(Topic::Builtin(*id), About::call(args, Subject::Call))?;
                builtins.call(self, *id, args)
            }
            Definition::Platform(platform) if self.spells_unix(*platform) => {
                self.input.push(args.get(0))?;
                self.push_mark(Mark::Literal(args.get(0).len() as u32))
            }
            Definition::Platform(_) | Definition::Absent(_) | Definition::Undefined => Ok(()),
        }
    }

    /// Whether watchers must hear of the name of a builtin, as they must if some dialect lacks it.
    #[inline(always)]
    pub(in crate::engine) fn must_mention(&self, id: BuiltinId, native: bool) -> bool {
        self.is_inspected() && native && self.builtins.is_extension(Native::Builtin(id))
    }

    /// Tells the watchers of a parameter such as `$10`. The first in a body stands for them all.
    #[inline(always)]
    pub(in crate::engine) fn mention_parameters(&mut self, body: &Body, location: Location) -> Outcome {
        if self.is_inspected()
            && let Some((text, length)) = body.long_parameter(self.policies().parameters)?
        {
            let (site, subject) = (Site::text(location, text, length), Subject::Text(&text[..length]));
            self.ask::<Parameters>(About { site, subject, args: None })?;
        }
        Ok(())
    }

    /// Tells the watchers if a name that was just read is that of a macro, and ends an operand.
    fn mention_last_name(&mut self, name: &[u8], symbol: SymbolId) -> Outcome {
        if self.symbols[symbol].definition.is_defined()
            && self.input.is_at_end_of_file()
            && self.peek()?.is_none()
        {
            let about = About::at(self.input.location(), Subject::Fault(Fault::NameAtEnd, name));
            self.mention(Topic::Fault, about)?;
        }
        Ok(())
    }

    /// Deals with a macro that was redefined while its arguments were read.
    fn look_up_again(&mut self, symbol: SymbolId, definition: &mut Definition, args: &Args) -> Outcome {
        let entry = &self.symbols[symbol];
        // One that `pushdef` has hidden is still the one to call.
        if !entry.definition.is_same_as(definition)
            && !entry.shadowed().iter().any(|hidden| hidden.is_same_as(definition))
            && self.ask::<DefinitionLookup>(About::call(args, Subject::Call))? == DefinitionLookup::After
        {
            *definition = self.symbols[symbol].definition.clone();
        }
        Ok(())
    }

    /// Whether there is a builtin token in the arguments. Dialects agree on one only as the text of a definition.
    fn has_tokens(&mut self, definition: &Definition, args: &Args) -> Outcome<bool> {
        let defines = matches!(definition, Definition::Builtin { id, .. } if self.builtins[*id].takes == Takes::Definition);
        if let Some((builtin, ..)) =
            args.tokens().find(|&(_, number, is_whole)| !(defines && number == 2 && is_whole))
        {
            self.ask::<DefnBuiltins>(About::call(args, Subject::Token(builtin)))?;
        }
        Ok(args.tokens().next().is_some())
    }

    /// Whether it can take arguments that hold lists by reference.
    fn takes_lists(&self, definition: &Definition) -> bool {
        match definition {
            Definition::Builtin { id, .. } => self.builtins[*id].takes == Takes::Lists,
            Definition::Text(body) => !body.marks().any(|(_, mark)| matches!(mark, Mark::Token(_))),
            _ => true,
        }
    }
}
