//! `indir` and `builtin`.

use super::call::{ANY, Call};
use super::definitions::has_name;
use crate::engine::{Definition, Fatal, NameUse, Outcome, Severity};
use crate::profile::{BuiltinNames, Builtins, IndirTokens};
use crate::text::bytes;

/// Finds the definition that the first argument of a call names.
type LookUp = fn(&mut Call) -> Outcome<Definition>;

/// `indir(NAME, ...)`: calls a macro, whatever its name looks like.
pub fn indir(call: &mut Call) -> Outcome {
    forward(call, macro_to_call)
}

/// `builtin(NAME, ...)`: calls a builtin by its original name, whatever that name is defined as now.
pub fn builtin(call: &mut Call) -> Outcome {
    forward(call, builtin_to_call)
}

fn macro_to_call(call: &mut Call) -> Outcome<Definition> {
    let definition = call.macros().definition(call.args.name(1)).clone();
    call.tell_of_name((1, call.args.get(1)), &definition, NameUse::Used)?;
    if !definition.is_defined() && !call.is_empty_call()? {
        call.report(Severity::Error, &bytes!("undefined macro `", call.args.get(1), "'"))?;
    }
    Ok(definition)
}

fn builtin_to_call(call: &mut Call) -> Outcome<Definition> {
    let ([name], prefix) = (call.arguments(), call.macros().prefix());
    let unprefixed = if prefix.is_empty() {
        Some(name)
    } else {
        call.ask_outcome(
            |policy| if BuiltinNames::Plain == policy { Some(name) } else { name.strip_prefix(prefix) },
        )?
    };
    let builtins = call.macros().builtins();
    if let Some(id) = unprefixed.and_then(|name| builtins.find(name)) {
        let sets = builtins[id].sets;
        // A dialect that has no `builtin` of its own can only have got it from a frozen file of GNU m4.
        let reachable =
            |set| if matches!(set, Builtins::Posix | Builtins::Sysv) { Builtins::All } else { set };
        if builtins[id].is_custom || call.ask_outcome(|set| sets.contains(&reachable(set)))? {
            return Ok(Definition::Builtin { id, native: false });
        }
    }
    if !call.is_empty_call()? {
        call.report(Severity::Error, &bytes!("undefined builtin `", name, "'"))?;
    }
    Ok(Definition::Undefined)
}

/// Hands the other arguments to the macro that the first argument names. That may be `indir` or `builtin`
/// again any number of times, so this is a loop and not a recursion.
fn forward(call: &mut Call, mut look_up: LookUp) -> Outcome {
    /// A builtin token in a body can call `indir` again, and that does recurse.
    const MAX_DEPTH: usize = 100;
    let has_tokens = call.args.builtin_tokens().next().is_some();
    let drops_tokens = has_tokens && call.ask::<IndirTokens>()? == IndirTokens::Drop;
    let mut args = if drops_tokens { call.args.only_text() } else { *call.args };
    let definition = loop {
        let call = &mut call.with_args(&args);
        let definition = if has_name(call, ANY)? { look_up(call)? } else { return Ok(()) };
        let next = forwarder(call, &definition);
        args = args.shifted();
        look_up = match next {
            Some(next) => next,
            None => break definition,
        };
    };
    if call.state.forwarding_depth == MAX_DEPTH {
        let message =
            format!("limit of {MAX_DEPTH} nested builtin tokens exceeded, use --policy=defn-builtins=drop");
        return Err(call.abort(Fatal::Refusal, message.as_bytes()));
    }
    call.state.forwarding_depth += 1;
    call.with_args(&args).expand_to_call_of(&definition)?;
    call.state.forwarding_depth -= 1;
    Ok(())
}

/// If a definition is `indir` or `builtin`, returns how that builtin looks up its first argument.
fn forwarder(call: &Call, definition: &Definition) -> Option<LookUp> {
    let Definition::Builtin { id, .. } = *definition else { return None };
    let builtin = &call.macros().builtins()[id];
    match &*builtin.name {
        "indir" if !builtin.is_custom => Some(macro_to_call),
        "builtin" if !builtin.is_custom => Some(builtin_to_call),
        _ => None,
    }
}
