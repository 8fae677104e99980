//! `define`, `pushdef`, `undefine`, `popdef` and `defn`.

use std::rc::Rc;

use super::call::{ANY, Call};
use super::sequences;
use crate::engine::{BuiltinId, Definition, Name, NameUse, Outcome, Severity, Subject, SymbolId, Topic};
use crate::profile::{
    Builtins, DefineStack, DefnArguments, DefnBuiltins, Fault, MacroNames, Policy, TraceScope,
};
use crate::text::{bytes, is_word};

/// The builtin that stands in for one that a frozen file names and that we do not have. It is first in the table.
pub const PLACEHOLDER: BuiltinId = BuiltinId(0);

/// BSD m4 has no builtin tokens. Its `defn` expands to this text followed by the name of the builtin.
const SPELLED_TOKEN: &[u8] = b"__builtin_";

/// `define(NAME, TEXT)`: replaces the definition of a name.
pub fn define(call: &mut Call) -> Outcome {
    let Some(symbol) = symbol_to_define(call)? else { return Ok(()) };
    let hides_definition = call.macros()[symbol].shadowed().last().is_some_and(Definition::is_defined);
    if hides_definition && call.ask::<DefineStack>()? == DefineStack::Whole {
        call.macros_mut().pop_all(symbol);
    }
    if defines_plain_text(call) {
        call.replace_with_text(symbol)?;
    } else {
        let definition = new_definition(call)?;
        call.macros_mut().replace(symbol, definition);
    }
    sequences::check_arguments(call)
}

/// `pushdef(NAME, TEXT)`: hides the definition of a name under a new one.
pub fn pushdef(call: &mut Call) -> Outcome {
    let Some(symbol) = symbol_to_define(call)? else { return Ok(()) };
    let definition = new_definition(call)?;
    call.macros_mut().push(symbol, definition)?;
    sequences::check_arguments(call)
}

/// Whether the text of the definition is sure to hold no builtin token in any form, and no literal text.
#[inline(always)]
fn defines_plain_text(call: &mut Call) -> bool {
    call.args.is_all_text()
        && !(call.must_ask::<DefnBuiltins>() && call.args.get(2).starts_with(SPELLED_TOKEN))
}

/// Makes a definition of the second argument.
#[inline]
fn new_definition(call: &mut Call) -> Outcome<Definition> {
    let args = call.args;
    if defines_plain_text(call) {
        return call.text_definition(&[]);
    }
    let builtin = match args.builtin_token(2) {
        None => spelled_builtin(call)?,
        token => token,
    };
    match builtin {
        Some(id) => Ok(Definition::Builtin { id, native: false }),
        None => call.text_definition(&args.marks(2).collect::<Vec<_>>()),
    }
}

/// Returns the builtin that the second argument spells out, if the dialect takes the text for that builtin.
fn spelled_builtin(call: &mut Call) -> Outcome<Option<BuiltinId>> {
    let (builtins, prefix) = (call.macros().builtins(), call.macros().prefix());
    let name = call.args.get(2).strip_prefix(SPELLED_TOKEN).and_then(|name| name.strip_prefix(prefix));
    match name.and_then(|name| builtins.find(name)) {
        Some(id) if builtins[id].sets.contains(&Builtins::BsdFormat) => {
            let needs_option_g = !builtins[id].sets.contains(&Builtins::Bsd);
            call.ask_combined(Policy::DefnBuiltins, Subject::Call, |policies| {
                let is_missing = needs_option_g && policies.builtins != Builtins::BsdFormat;
                (policies.defn_builtins == DefnBuiltins::Spell && !is_missing).then_some(id)
            })
        }
        _ => Ok(None),
    }
}

/// Returns the symbol that the first argument names, or `None` if the call may not define it.
#[inline(always)]
fn symbol_to_define(call: &mut Call) -> Outcome<Option<SymbolId>> {
    if !has_name(call, 2)? || call.must_ask::<MacroNames>() && !check_name_argument(call)? {
        return Ok(None);
    }
    let name = call.args.name(1);
    call.macros_mut().intern(name).map(Some)
}

/// Returns whether the call has a first argument that is text, and not a builtin token. Warns if it has no
/// such argument, or has more than `max` arguments.
#[inline(always)]
pub fn has_name(call: &mut Call, max: usize) -> Outcome<bool> {
    if !call.takes(1, max)? || call.args.count == 0 {
        return Ok(false);
    }
    if call.args.builtin_token(1).is_some() { report_token_as_name(call).map(|()| false) } else { Ok(true) }
}

#[cold]
fn report_token_as_name(call: &mut Call) -> Outcome {
    if call.ask_outcome(|policy| MacroNames::Words == policy)? {
        call.report(Severity::DialectError, &bytes!(call.name(), ": invalid macro name"))
    } else {
        call.report(Severity::Warning, &bytes!("Warning: ", call.name(), ": invalid macro name ignored"))
    }
}

fn check_name_argument(call: &mut Call) -> Outcome<bool> {
    let [name, text] = call.arguments();
    if name.is_empty() && call.is_empty_call()? {
        return Ok(false);
    }
    check_name(call, name, Some(text).filter(|_| call.args.is_all_text()))
}

/// Returns whether the dialect lets `name` be defined as `text`, after reporting an error if it does not.
/// `text` is `None` for a definition that is not plain text.
#[inline]
pub fn check_name(call: &mut Call, name: &[u8], text: Option<&[u8]>) -> Outcome<bool> {
    let fault = match name {
        _ if !is_word(name) => "is not a word",
        _ if Some(name) == text => "is defined as itself",
        _ => return Ok(true),
    };
    let is_rejected = call.ask_outcome_about(Subject::Text(name), |policy: MacroNames| {
        policy == MacroNames::Words || policy == MacroNames::NotEmpty && name.is_empty()
    })?;
    if is_rejected {
        call.report(Severity::DialectError, &bytes!("macro name `", name, "' ", fault))?;
    }
    Ok(!is_rejected)
}

/// `undefine(NAME, ...)`: drops every definition of each name.
pub fn undefine(call: &mut Call) -> Outcome {
    remove_each(call, true)
}

/// `popdef(NAME, ...)`: drops the top definition of each name.
pub fn popdef(call: &mut Call) -> Outcome {
    remove_each(call, false)
}

#[inline(always)]
fn remove_each(call: &mut Call, removes_all: bool) -> Outcome {
    call.takes(1, ANY)?;
    for index in 1..call.args.count + 1 {
        remove(call, call.args.name(index), removes_all)?;
    }
    Ok(())
}

/// Drops the top definition of a name, or with `removes_all` every definition.
#[inline(always)]
pub fn remove(call: &mut Call, name: Name, removes_all: bool) -> Outcome {
    let Some(id) = call.macros().find(name) else { return Ok(()) };
    if call.is_inspected() && call.is_being_called(id, removes_all) {
        call.tell(Topic::Fault, Subject::Fault(Fault::RemovedInCall, name.text))?;
    }
    let macros = call.macros_mut();
    let was_defined = macros[id].definition().is_defined();
    if removes_all {
        macros.pop_all(id)
    } else {
        macros.pop(id)
    }
    if macros[id].is_traced() && was_defined && !macros[id].definition().is_defined() {
        let stays_traced = call.ask_about::<TraceScope>(Subject::Removed(name.text))? == TraceScope::Names;
        call.macros_mut().set_traced(id, stays_traced);
    }
    call.macros_mut().release(id, name);
    Ok(())
}

/// `defn(NAME, ...)`: the definition of each name, in quotes. The definition of a builtin is a builtin token.
pub fn defn(call: &mut Call) -> Outcome {
    call.takes(1, ANY)?;
    match call.macros().definition(call.args.name(1)) {
        Definition::Text(body) if call.args.count == 1 => call.expand_to_quoted_body(&Rc::clone(body)),
        &Definition::Tiny(tiny) if call.args.count == 1 => call.expand_to_quoted(tiny.text()),
        _ => defn_of_any_names(call),
    }
}

fn defn_of_any_names(call: &mut Call) -> Outcome {
    let args = call.args;
    if args.count > 1
        && call.ask_outcome_about(Subject::Warning(""), |policy| DefnArguments::First == policy)?
    {
        call.warn_of_excess_arguments()?;
    }
    let mut definitions = Vec::new();
    for index in 1..=args.count {
        definitions.push(usable_definition(call, index)?);
    }
    let spells_tokens = call.macros().spells_builtin_tokens();
    for index in order_of_definitions(call, &definitions)?.into_iter().rev() {
        match &definitions[index] {
            Definition::Text(body) => call.expand_to_quoted_body(body)?,
            &Definition::Builtin { id, .. } if spells_tokens => {
                let macros = call.macros();
                call.expand_to(&bytes!(SPELLED_TOKEN, macros.prefix(), *macros.builtins()[id].name))?;
            }
            Definition::Platform(_) if spells_tokens => {
                call.expand_to(&bytes!(SPELLED_TOKEN, args.get(index + 1)))?
            }
            &Definition::Builtin { id, .. } => call.expand_to_builtin_token(id)?,
            other => other.text().map_or(Ok(()), |text| call.expand_to_quoted(text))?,
        }
    }
    Ok(())
}

/// Returns the indexes of the definitions that `defn` expands to, in the dialect's order.
fn order_of_definitions(call: &mut Call, definitions: &[Definition]) -> Outcome<Vec<usize>> {
    let defined = || (0..definitions.len()).filter(|&index| definitions[index].is_defined());
    let is_symmetric =
        defined().zip(defined().rev()).all(|(one, other)| definitions[one].is_same_as(&definitions[other]));
    call.ask_outcome(|policy| match policy {
        DefnArguments::First => defined().filter(|&index| index == 0).collect(),
        DefnArguments::Reversed if !is_symmetric => defined().rev().collect(),
        _ => defined().collect(),
    })
}

/// Returns the definition of one argument of `defn`, or `Undefined` after reporting why it cannot be used.
fn usable_definition(call: &mut Call, index: usize) -> Outcome<Definition> {
    let name = call.args.name(index);
    let definition = call.macros().definition(name).clone();
    call.tell_of_name((index, name.text), &definition, NameUse::Used)?;
    match definition {
        Definition::Builtin { id: PLACEHOLDER, .. } => report_unsupported(call, name.text)?,
        Definition::Builtin { id, .. } if call.args.count > 1 && !may_join_other_text(call, id)? => {
            call.report(Severity::Warning, &bytes!("Warning: cannot concatenate builtin `", name.text, "'"))?;
        }
        usable => return Ok(usable),
    }
    Ok(Definition::Undefined)
}

fn may_join_other_text(call: &mut Call, builtin: BuiltinId) -> Outcome<bool> {
    let treatment = |policy: DefnBuiltins| (!policy.drops_tokens()).then_some(policy);
    Ok(call.ask_outcome_about(Subject::BuiltinToken(builtin), treatment)?.is_some()
        || call.ask_outcome(|policy| DefnArguments::First == policy)?)
}

/// The code of [`PLACEHOLDER`].
pub fn placeholder(call: &mut Call) -> Outcome {
    report_unsupported(call, call.name())
}

fn report_unsupported(call: &mut Call, name: &[u8]) -> Outcome {
    call.report(Severity::Error, &bytes!("builtin `", name, "' requested by frozen file is not supported"))
}
