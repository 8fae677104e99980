//! Finishes a call, once its arguments are complete.

use super::Expander;
use super::expansion::{BuiltinRunner, push_body};
use crate::engine::arguments::Args;
use crate::engine::base::Outcome;
use crate::engine::macros::{BuiltinId, BuiltinTable, Definition, Mark, Takes};
use crate::engine::stack::Callee;
use crate::engine::watch::{About, Subject};
use crate::profile::DefnBuiltins;

impl<B: BuiltinRunner> Expander<'_, B> {
    /// Replaces the innermost call with its expansion.
    #[inline(always)]
    pub(in crate::engine) fn finish_call(&mut self) -> Outcome {
        self.take_arguments()?;
        self.expand_call()?;
        self.stack.pop();
        Ok(())
    }

    /// Ends the last argument, and puts the arguments into a form that the macro can take.
    #[inline(always)]
    fn take_arguments(&mut self) -> Outcome {
        self.stack.end_arguments()?;
        self.engine.reader.begin_expansion(self.stack.innermost().location)?;
        if let Callee::Special = self.stack.innermost().callee {
            self.prepare_special_call()?;
        }
        if self.stack.has_embeds() { self.resolve_embeds() } else { Ok(()) }
    }

    #[inline(always)]
    fn expand_call(&mut self) -> Outcome {
        let Expander { engine, builtins, stack, .. } = self;
        match &stack.innermost().callee {
            Callee::Body(body) => push_body(engine, builtins, body, &stack.arguments()),
            &Callee::Builtin(id) => builtins.run(engine, BuiltinId(id as u32), &stack.arguments()),
            Callee::Special => self.expand_special_call(),
        }
    }

    /// Spells out the list references in the arguments, unless the macro can pass them on as they are, and
    /// settles what becomes of any builtin tokens.
    #[inline(never)]
    fn resolve_embeds(&mut self) -> Outcome {
        let (definition, is_traced) = match &self.stack.innermost().callee {
            Callee::Body(body) => (Definition::Text(body.clone()), false),
            &Callee::Builtin(id) => (Definition::Builtin { id: BuiltinId(id as u32), native: false }, false),
            Callee::Special => {
                (self.special_call().definition.clone(), self.special_call().trace_number.is_some())
            }
        };
        let (args, builtins) = (self.stack.arguments(), self.engine.macros.builtins());
        if !is_traced
            && args.builtin_tokens().next().is_none()
            && takes_list_references(&definition, builtins)
        {
            return Ok(());
        }
        if let Some(subject) = misplaced_builtin_token(&definition, &args, builtins) {
            // The two ways to drop a token differ only where more of the argument follows a leading token.
            let is_joined =
                args.builtin_tokens().any(|token| token.is_before_text && !token.is_whole_argument);
            self.engine.reporter().ask_outcome(About::call(&args, subject), |policy: DefnBuiltins| {
                if policy.drops_tokens() && !is_joined { DefnBuiltins::Drop } else { policy }
            })?;
        }
        self.stack.flatten(self.engine.settings.policies().defn_builtins)
    }
}

fn takes_list_references(definition: &Definition, builtins: &BuiltinTable) -> bool {
    match definition {
        Definition::Builtin { id, .. } => builtins[*id].takes == Takes::Lists,
        // A builtin token in a body is called with the macro's arguments.
        Definition::Text(body) => !body.marks().any(|(_, mark)| matches!(mark, Mark::BuiltinToken(_))),
        _ => true,
    }
}

/// Returns the first builtin token that stands where dialects disagree on it. They agree only on a token
/// that is the whole second argument of `define` or `pushdef`.
fn misplaced_builtin_token(
    definition: &Definition,
    args: &Args,
    builtins: &BuiltinTable,
) -> Option<Subject<'static>> {
    let defines =
        matches!(definition, Definition::Builtin { id, .. } if builtins[*id].takes == Takes::Definition);
    let misplaced =
        args.builtin_tokens().find(|token| !(defines && token.argument == 2 && token.is_whole_argument));
    misplaced.map(|token| Subject::BuiltinToken(token.builtin))
}
