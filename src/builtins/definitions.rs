//! `define`, `pushdef`, `undefine`, `popdef`, `defn`, `indir` and `builtin`.

use std::rc::Rc;

use super::table::TABLE;
use super::{ANY, Call, PLACEHOLDER, State};
use crate::engine::{About, Definition, Engine, Location, Mark, Name, NameUse, Outcome, Subject, SymbolId};
use crate::profile::{DefineStack, DefnBuiltins, MacroNames, TraceScope};
use crate::text::{bytes, is_word};

/// `define(NAME, TEXT)`: replaces the definition of a name.
pub fn define(call: &mut Call) -> Outcome {
    let Some(symbol) = symbol_to_define(call)? else { return Ok(()) };
    if !call.engine.symbols[symbol].shadowed().is_empty() && call.ask::<DefineStack>()? == DefineStack::Whole
    {
        call.engine.symbols.pop(symbol, true);
    }
    if call.args.is_all_text() {
        call.engine.redefine(symbol, call.args.get(2), call.args.location)?;
    } else {
        call.engine.symbols[symbol].definition = definition(call)?;
    }
    call.check_sequences()
}

/// `pushdef(NAME, TEXT)`: hides the definition of a name under a new one.
pub fn pushdef(call: &mut Call) -> Outcome {
    let Some(symbol) = symbol_to_define(call)? else { return Ok(()) };
    let definition = definition(call)?;
    call.engine.symbols.push(symbol, definition)?;
    call.check_sequences()
}

#[inline]
fn definition(call: &mut Call) -> Outcome<Definition> {
    let args = call.args;
    if args.is_all_text() {
        call.engine.text_definition(args.get(2), &[], args.location)
    } else if let Some(id) = args.token(2) {
        Ok(Definition::Builtin { id, native: false })
    } else {
        call.engine.text_definition(args.get(2), &args.marks(2).collect::<Vec<_>>(), args.location)
    }
}

#[inline(always)]
fn symbol_to_define(call: &mut Call) -> Outcome<Option<SymbolId>> {
    if !has_name(call, 2)? || call.engine.may_matter::<MacroNames>() && !is_allowed(call)? {
        return Ok(None);
    }
    call.engine.symbols.intern(call.args.name(1)).map(Some)
}

/// Checks that the first of up to `most` arguments is text.
#[inline(always)]
fn has_name(call: &mut Call, most: usize) -> Outcome<bool> {
    if !call.takes(1, most)? || call.args.count == 0 {
        return Ok(false);
    }
    if call.args.token(1).is_some() {
        return call.warn(&bytes!("Warning: ", call.name(), ": invalid macro name ignored")).map(|()| false);
    }
    Ok(true)
}

fn is_allowed(call: &mut Call) -> Outcome<bool> {
    let [name, text] = call.arguments();
    let fault = match name {
        _ if !is_word(name) => "is not a word",
        _ if name == text && call.args.is_all_text() => "is defined as itself",
        _ => return Ok(true),
    };
    match call.ask()? {
        MacroNames::Any => Ok(true),
        MacroNames::Words => call.reject(&bytes!("macro name `", name, "' ", fault)).map(|()| false),
    }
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
fn remove_each(call: &mut Call, all: bool) -> Outcome {
    call.takes(1, ANY)?;
    let args = call.args;
    for index in 1..args.count + 1 {
        remove(call.engine, args.name(index), all, |subject| About::call(args, subject))?;
    }
    Ok(())
}

#[inline(always)]
fn remove<'n>(
    engine: &mut Engine,
    name: Name<'n>,
    all: bool,
    about: impl Fn(Subject<'n>) -> About<'n>,
) -> Outcome {
    let Some(symbol) = engine.symbols.find(name) else { return Ok(()) };
    let was_defined = engine.symbols[symbol].definition.is_defined();
    engine.symbols.pop(symbol, all);
    if engine.symbols[symbol].traced && was_defined && !engine.symbols[symbol].definition.is_defined() {
        engine.symbols[symbol].traced =
            engine.ask::<TraceScope>(about(Subject::Removed(name.text)))? == TraceScope::Names;
    }
    engine.symbols.release(symbol, name);
    Ok(())
}

/// `defn(NAME, ...)`: the definitions, quoted. That of a builtin is a builtin token.
pub fn defn(call: &mut Call) -> Outcome {
    call.takes(1, ANY)?;
    let args = call.args;
    match call.engine.symbols.definition(args.name(1)) {
        Definition::Text(body) if args.count == 1 => return call.engine.push_quoted_body(&Rc::clone(body)),
        &Definition::Tiny(tiny) if args.count == 1 => return call.expand_to_quoted(tiny.text()),
        _ => {}
    }
    let definitions = (1..=args.count).map(|index| usable_definition(call, args.name(index)));
    for definition in definitions.collect::<Outcome<Vec<_>>>()?.into_iter().rev() {
        match definition {
            Definition::Text(body) => call.engine.push_quoted_body(&body)?,
            Definition::Builtin { id, .. } => call.engine.push_mark(Mark::Token(id))?,
            other => other.text().map_or(Ok(()), |text| call.expand_to_quoted(text))?,
        }
    }
    Ok(())
}

/// What `defn` gives for one of its names.
fn usable_definition(call: &mut Call, name: Name) -> Outcome<Definition> {
    let definition = call.engine.symbols.definition(name).clone();
    call.mention_name(name.text, &definition, NameUse::Used)?;
    match definition {
        Definition::Builtin { id: PLACEHOLDER, .. } => unsupported(call, name.text)?,
        Definition::Builtin { id, .. }
            if call.args.count > 1
                && call.ask_about::<DefnBuiltins>(Subject::Token(id))? == DefnBuiltins::Drop =>
        {
            call.warn(&bytes!("Warning: cannot concatenate builtin `", name.text, "'"))?;
        }
        usable => return Ok(usable),
    }
    Ok(Definition::Undefined)
}

pub fn placeholder(call: &mut Call) -> Outcome {
    unsupported(call, call.name())
}

fn unsupported(call: &mut Call, name: &[u8]) -> Outcome {
    call.error(&bytes!("builtin `", name, "' requested by frozen file is not supported"))
}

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
    if !definition.is_defined() {
        call.error(&bytes!("undefined macro `", call.args.get(1), "'"))?;
    }
    Ok(definition)
}

fn builtin_to_call(call: &mut Call) -> Outcome<Definition> {
    let [name] = call.arguments();
    match call.engine.builtins.find(name).filter(|&id| id != PLACEHOLDER) {
        Some(id) => Ok(Definition::Builtin { id, native: false }),
        None => call.error(&bytes!("undefined builtin `", name, "'")).map(|()| Definition::Undefined),
    }
}

/// Hands the other arguments to what the first one names. It is a loop, as that may be `indir` again
/// any number of times.
fn forward(call: &mut Call, mut look_up: fn(&mut Call) -> Outcome<Definition>) -> Outcome {
    /// A builtin token in a body can call `indir` again, and only that uses the machine's stack.
    const DEEPEST: usize = 100;
    let (mut args, Call { engine, state, .. }) = (*call.args, call);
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

/// What options do in place of builtins.
impl State {
    /// Defines a macro as `-D` does.
    pub fn define_text(&mut self, engine: &mut Engine, name: &[u8], text: &[u8]) -> Outcome {
        let symbol = engine.symbols.intern(Name::new(name))?;
        engine.redefine(symbol, text, Location::NOWHERE)?;
        self.check_sequences(engine, name, text, Location::NOWHERE)
    }

    /// Defines a macro that expands to exactly `text`.
    pub fn define_literal(&mut self, engine: &mut Engine, name: &[u8], text: &[u8]) -> Outcome {
        let symbol = engine.symbols.intern(Name::new(name))?;
        let mark = (!text.is_empty()).then_some((0, Mark::Literal(text.len() as u32)));
        engine.symbols[symbol].definition =
            engine.text_definition(text, mark.as_slice(), Location::NOWHERE)?;
        Ok(())
    }
}

/// Drops every definition of a name, as `-U` does.
pub fn undefine_name(engine: &mut Engine, name: &[u8]) -> Outcome {
    remove(engine, Name::new(name), true, |subject| About::at(Location::NOWHERE, subject))
}
