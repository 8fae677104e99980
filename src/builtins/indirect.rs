//! `indir` and `builtin`.

use super::definitions::has_name;
use super::table::TABLE;
use super::{ANY, Call};
use crate::engine::{Definition, NameUse, Outcome};
use crate::profile::{BuiltinNames, Builtins, IndirTokens};
use crate::text::bytes;

/// `indir(NAME, ...)`: calls a macro, whatever its name looks like.
pub fn indir(call: &mut Call) -> Outcome {
    forward(call, macro_to_call)
}

/// `builtin(NAME, ...)`: calls a builtin by its first name, whatever that is defined as now.
pub fn builtin(call: &mut Call) -> Outcome {
    forward(call, builtin_to_call)
}

fn macro_to_call(call: &mut Call) -> Outcome<Definition> {
    let definition = call.engine.symbols.definition(call.args.name(1)).clone();
    call.mention_name(call.args.get(1), &definition, NameUse::Used)?;
    if !definition.is_defined() && !call.is_void()? {
        call.error(&bytes!("undefined macro `", call.args.get(1), "'"))?;
    }
    Ok(definition)
}

fn builtin_to_call(call: &mut Call) -> Outcome<Definition> {
    let ([name], prefix) = (call.arguments(), call.engine.prefix());
    let plain = if prefix.is_empty() {
        Some(name)
    } else {
        call.decide(
            |policy| if BuiltinNames::Plain == policy { Some(name) } else { name.strip_prefix(prefix) },
        )?
    };
    if let Some(id) = plain.and_then(|name| call.engine.builtins.find(name)) {
        let sets = call.engine.builtins[id].sets;
        // A dialect without `builtin` has it from a frozen file of GNU's.
        let reach = |set| if matches!(set, Builtins::Posix | Builtins::Sysv) { Builtins::All } else { set };
        if id.0 as usize >= TABLE.len() || call.decide(|set| sets.contains(&reach(set)))? {
            return Ok(Definition::Builtin { id, native: false });
        }
    }
    if !call.is_void()? {
        call.error(&bytes!("undefined builtin `", name, "'"))?;
    }
    Ok(Definition::Undefined)
}

/// Hands the other arguments to what the first one names. It is a loop, as that may be `indir` again
/// any number of times.
fn forward(call: &mut Call, mut look_up: fn(&mut Call) -> Outcome<Definition>) -> Outcome {
    /// A builtin token in a body can call `indir` again, and only that uses the machine's stack.
    const DEEPEST: usize = 100;
    let drops_tokens = call.args.tokens().next().is_some() && call.ask::<IndirTokens>()? == IndirTokens::Drop;
    let (mut args, Call { engine, state, .. }) =
        (if drops_tokens { call.args.only_text() } else { *call.args }, call);
    let definition = loop {
        let call = &mut Call { engine, args: &args, state };
        let definition = if has_name(call, ANY)? { look_up(call)? } else { return Ok(()) };
        args = args.shifted();
        let Definition::Builtin { id, .. } = definition else { break definition };
        look_up = match TABLE.get(id.0 as usize).map(|entry| entry.name) {
            Some("indir") => macro_to_call,
            Some("builtin") => builtin_to_call,
            _ => break definition,
        };
    };
    if state.forwarding_depth == DEEPEST {
        let message =
            format!("limit of {DEEPEST} nested builtin tokens exceeded, use --policy=defn-builtins=drop");
        return Err(engine.refuse(args.location, message.as_bytes()));
    }
    state.forwarding_depth += 1;
    engine.expand(&definition, &args, *state)?;
    state.forwarding_depth -= 1;
    Ok(())
}
