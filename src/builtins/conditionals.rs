//! `ifdef`, `ifelse` and `shift`: the builtins that pass list references on without spelling them out.

use super::call::{ANY, Call};
use crate::engine::{Definition, Name, NameUse, Outcome};
use crate::profile::{IfdefArguments, IfelseArguments};
use crate::text::same;

/// `ifdef(NAME, THEN, ELSE)`: expands to THEN if NAME is defined, and otherwise to ELSE.
pub fn ifdef(call: &mut Call) -> Outcome {
    if !call.takes(2, 3)? {
        return Ok(());
    }
    match names_macro(call, 1)? {
        true => call.expand_to_branch(2),
        false if call.args.count > 3 && call.ask::<IfdefArguments>()? == IfdefArguments::Chain => {
            test_more_names(call)
        }
        false => call.expand_to_branch(3),
    }
}

/// Treats the arguments of `ifdef` from the third on as further pairs of a NAME and a THEN.
#[cold]
fn test_more_names(call: &mut Call) -> Outcome {
    let mut name = 3;
    while name < call.args.count && !names_macro(call, name)? {
        name += 2;
    }
    call.expand_to_branch(if name < call.args.count { name + 1 } else { name })
}

/// Returns whether the argument at `index` is the name of a defined macro.
#[inline(always)]
fn names_macro(call: &mut Call, index: usize) -> Outcome<bool> {
    let args = call.args;
    if args.is_all_text() {
        return is_defined(call, index, args.name(index));
    }
    let _charge = call.budget().charge(args.argument(index).length())?;
    is_defined(call, index, Name::new(&args.argument(index).spelled()))
}

#[inline(always)]
fn is_defined(call: &mut Call, index: usize, name: Name) -> Outcome<bool> {
    match call.macros().definition(name) {
        Definition::Text(_) | Definition::Tiny(_) => Ok(true),
        Definition::Undefined => Ok(false),
        other => {
            let definition = other.clone();
            call.tell_of_name((index, name.text), &definition, NameUse::Tested)
                .map(|()| definition.is_defined())
        }
    }
}

/// `ifelse(ONE, OTHER, THEN, ..., ELSE)`: expands to the THEN of the first pair of equal texts, or to ELSE
/// if no pair is equal.
pub fn ifelse(call: &mut Call) -> Outcome {
    let args = call.args;
    // `ifelse` with one argument is the usual idiom for a comment.
    if args.count == 1 || !call.takes(3, ANY)? {
        return Ok(());
    }
    if args.count % 3 == 2 {
        call.warn_of_excess_arguments()?;
    }
    let mut first = 1;
    while first + 2 <= args.count {
        let are_same = if args.is_all_text() {
            same(args.get(first), args.get(first + 1))
        } else {
            let [one, other] = [first, first + 1].map(|index| args.argument(index));
            one.has_same_text(&other)
                && (!call.macros().keeps_builtin_tokens() || one.builtin_tokens().eq(other.builtin_tokens()))
        };
        if are_same {
            return call.expand_to_branch(first + 2);
        }
        first += 3;
    }
    if first < args.count
        && args.argument(first).length() > 0
        && call.ask::<IfelseArguments>()? == IfelseArguments::Nothing
    {
        return Ok(());
    }
    call.expand_to_branch(first)
}

/// `shift(FIRST, ...)`: expands to all the arguments after FIRST, each in quotes.
pub fn shift(call: &mut Call) -> Outcome {
    call.takes(1, ANY)?;
    call.expand_to_quoted_arguments(2)
}
