//! The extra work for a *special* call: one that is traced, is made in a watched run, or is made in a dialect
//! that looks a macro up again after its arguments. A call of a tiny definition or of a platform macro is
//! special too, since a frame has no space for those. An ordinary call never comes here.

use super::Expander;
use super::expansion::{BuiltinRunner, push_expansion};
use crate::engine::arguments::Args;
use crate::engine::base::Outcome;
use crate::engine::macros::{Definition, Native};
use crate::engine::messages::TracedCall;
use crate::engine::parts::Engine;
use crate::engine::stack::SpecialCall;
use crate::engine::watch::{About, NameUse, Site, Subject, Topic};
use crate::profile::{DefinitionLookup, Fault, Measure};

impl<B> Expander<'_, B> {
    /// Returns the innermost call, which must be special.
    #[inline(always)]
    pub(super) fn special_call(&self) -> &SpecialCall {
        self.stack.special_calls().last().expect("the call is special")
    }

    /// Tells the watchers of the name that lies from `start` in the arena, if dialects may treat it differently.
    pub(super) fn tell_of_name(
        &mut self,
        start: usize,
        definition: &Definition,
        has_arguments: bool,
    ) -> Outcome {
        let (engine, name) = (&mut self.engine, self.stack.text_from(start));
        let site = Site::text(engine.reader.location(), self.stack.passage_from(start).first_span());
        if !has_arguments
            && definition.is_defined()
            && engine.reader.is_at_end_of_file()
            && engine.scanner().peek()?.is_none()
        {
            engine.watch.end_expansions_above(engine.reader.height());
            let about = About { site, subject: Subject::Fault(Fault::NameAtEnd, name), args: None };
            engine.reporter().tell(Topic::Fault, about)?;
        }
        let builtins = engine.macros.builtins();
        let is_bare = match *definition {
            Definition::Builtin { id, .. } | Definition::Absent(Native::Builtin(id)) => {
                !has_arguments && builtins[id].needs_arguments
            }
            Definition::Platform(_) | Definition::Absent(_) => !has_arguments,
            _ => false,
        };
        if !is_bare && !definition.native().is_some_and(|native| builtins.is_extension(native)) {
            return Ok(());
        }
        engine.watch.end_expansions_above(engine.reader.height());
        let subject = Subject::Name(name, definition, if is_bare { NameUse::Bare } else { NameUse::Used });
        engine.reporter().tell(Topic::Name, About { site, subject, args: None })
    }

    /// Does what is due when the arguments of a special call are complete.
    #[inline(never)]
    pub(super) fn prepare_special_call(&mut self) -> Outcome {
        self.engine.watch.begin_expansion(&self.engine.reader);
        if self.engine.watch.needs().questions {
            self.measure_stack()?;
        }
        if self.engine.reporter().must_ask::<DefinitionLookup>() { self.look_up_again() } else { Ok(()) }
    }

    /// Tells the watchers if the open calls need more space than some real program has.
    fn measure_stack(&mut self) -> Outcome {
        let (args, depth) = (self.stack.arguments(), self.stack.depth());
        let (site, slots) = (Site::call(args.location), self.stack.slots_of_outer_calls() + 1 + args.count);
        let counts_bytes = self.engine.watch.has_limit_ahead(Measure::ArgumentBytes);
        let mut reporter = self.engine.reporter();
        reporter.tell_of_amount(Measure::NestedCalls, depth, site)?;
        reporter.tell_of_amount(Measure::StackItems, slots + depth, site)?;
        if counts_bytes {
            reporter.tell_of_amount(Measure::ArgumentBytes, args.bytes_with_outer_calls() + slots, site)?;
        }
        Ok(())
    }

    /// Switches to the macro's new definition, if its arguments have redefined it and the dialect uses that.
    fn look_up_again(&mut self) -> Outcome {
        let callee = self.special_call();
        let symbol = &self.engine.macros[callee.symbol];
        // A definition that `pushdef` has hidden is still the one to call.
        if symbol.definitions().rev().any(|definition| definition.is_same_as(&callee.definition)) {
            return Ok(());
        }
        let (new_definition, args) = (symbol.definition().clone(), self.stack.arguments());
        if self.engine.reporter().ask::<DefinitionLookup>(About::call(&args, Subject::Call))?
            == DefinitionLookup::After
        {
            self.stack.replace_special_definition(new_definition);
        }
        Ok(())
    }
}

impl<B: BuiltinRunner> Expander<'_, B> {
    /// Pushes the expansion of a special call, with its trace and the events for the watchers.
    #[inline(never)]
    pub(super) fn expand_special_call(&mut self) -> Outcome {
        let Expander { engine, builtins, stack, .. } = self;
        let (callee, mut args) =
            (stack.special_calls().last().expect("the call is special"), stack.arguments());
        // A trace has to show the whole expansion as text.
        args.allows_references = callee.trace_number.is_none();
        engine.reporter().tell_of_expansion(callee.definition.body(), &args)?;
        match callee.trace_number {
            None => push_expansion(engine, builtins, &callee.definition, &args)?,
            Some(number) => {
                let (name, depth, location) = (args.get(0), stack.depth(), args.location);
                let call = TracedCall { name, number, depth, location };
                push_traced_expansion(engine, builtins, &callee.definition, &args, call)?;
            }
        }
        if engine.watch.has_limit_ahead(Measure::RescanBytes) {
            let amount = engine.reader.pushed_back();
            engine.reporter().tell_of_amount(Measure::RescanBytes, amount, Site::call(args.location))?;
        }
        Ok(())
    }
}

#[inline(never)]
fn push_traced_expansion(
    engine: &mut Engine,
    builtins: &mut impl BuiltinRunner,
    definition: &Definition,
    args: &Args,
    mut call: TracedCall,
) -> Outcome {
    engine.tracer().trace_arguments(call, definition, args)?;
    // A shell command takes the unused standard input out from under the expansion, which lowers the height.
    let height = |engine: &Engine| engine.reader.height() + engine.reader.bytes_handed_back();
    let (old_height, barriers) = (height(engine), engine.reader.barriers_reached());
    push_expansion(engine, builtins, definition, args)?;
    // A builtin that reads input, as `dnl` does, pushes nothing. Its trace names the line that it read to.
    let pushed =
        height(engine).checked_sub(old_height).filter(|_| barriers == engine.reader.barriers_reached());
    if pushed.is_none() {
        call.location = engine.reader.location();
    }
    engine.tracer().trace_expansion(call, args, pushed.unwrap_or(0))
}
