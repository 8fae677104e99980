//! `define`, `pushdef`, `undefine`, `popdef` and `defn`.

use std::rc::Rc;

use super::{ANY, Call, PLACEHOLDER, State};
use crate::engine::{
    About, BuiltinId, Definition, Engine, Location, Mark, Name, NameUse, Outcome, Subject, SymbolId, Topic,
};
use crate::profile::{
    Builtins, DefineStack, DefnArguments, DefnBuiltins, Fault, MacroNames, OptionBuiltins, Policy, TraceScope,
};
use crate::text::{bytes, is_word};

/// What some dialects put before the name of a builtin, in place of a builtin token.
const SPELLED_TOKEN: &[u8] = b"__builtin_";

/// `define(NAME, TEXT)`: replaces the definition of a name.
pub fn define(call: &mut Call) -> Outcome {
    let Some(symbol) = symbol_to_define(call)? else { return Ok(()) };
    if !call.engine.symbols[symbol].shadowed().is_empty() && call.ask::<DefineStack>()? == DefineStack::Whole
    {
        call.engine.symbols.pop(symbol, true);
    }
    if is_plain_text(call) {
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

#[inline(always)]
fn is_plain_text(call: &Call) -> bool {
    call.args.is_all_text()
        && !(call.engine.may_matter::<DefnBuiltins>() && call.args.get(2).starts_with(SPELLED_TOKEN))
}

#[inline]
fn definition(call: &mut Call) -> Outcome<Definition> {
    let args = call.args;
    if is_plain_text(call) {
        call.engine.text_definition(args.get(2), &[], args.location)
    } else if let Some(id) = args.token(2).map_or_else(|| spelled_token(call), |id| Ok(Some(id)))? {
        Ok(Definition::Builtin { id, native: false })
    } else {
        call.engine.text_definition(args.get(2), &args.marks(2).collect::<Vec<_>>(), args.location)
    }
}

/// The builtin that the text of a definition spells, if the dialect takes it for that.
fn spelled_token(call: &mut Call) -> Outcome<Option<BuiltinId>> {
    let name =
        call.args.get(2).strip_prefix(SPELLED_TOKEN).and_then(|name| name.strip_prefix(call.engine.prefix()));
    let builtins = &call.engine.builtins;
    let Some(id) =
        name.and_then(|name| builtins.find(name)).filter(|&id| builtins[id].sets.contains(&Builtins::Bsd))
    else {
        return Ok(None);
    };
    call.decide(|policy| (DefnBuiltins::Spell == policy).then_some(id))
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
pub fn has_name(call: &mut Call, most: usize) -> Outcome<bool> {
    if !call.takes(1, most)? || call.args.count == 0 {
        return Ok(false);
    }
    if call.args.token(1).is_some() {
        if call.decide(|policy| MacroNames::Words == policy)? {
            return call.reject(&bytes!(call.name(), ": invalid macro name")).map(|()| false);
        }
        return call.warn(&bytes!("Warning: ", call.name(), ": invalid macro name ignored")).map(|()| false);
    }
    Ok(true)
}

fn is_allowed(call: &mut Call) -> Outcome<bool> {
    let [name, text] = call.arguments();
    if name.is_empty() && call.is_void()? {
        return Ok(false);
    }
    let text = Some(text).filter(|_| call.args.is_all_text());
    may_define(call.engine, name, text, About::call(call.args, Subject::Text(name)))
}

#[inline]
fn may_define(engine: &mut Engine, name: &[u8], text: Option<&[u8]>, about: About) -> Outcome<bool> {
    let fault = match name {
        _ if !is_word(name) => "is not a word",
        _ if Some(name) == text => "is defined as itself",
        _ => return Ok(true),
    };
    let is_rejected =
        |policy: MacroNames| policy == MacroNames::Words || policy == MacroNames::NotEmpty && name.is_empty();
    if !engine.decide(about, is_rejected)? {
        return Ok(true);
    }
    engine.reject(about.site.location, &bytes!("macro name `", name, "' ", fault)).map(|()| false)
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
    if engine.is_inspected() && engine.is_being_called(symbol, all) {
        engine.mention(Topic::Fault, about(Subject::Fault(Fault::RemovedInCall, name.text)))?;
    }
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
    if args.count > 1
        && call
            .engine
            .decide(About::call(args, Subject::Warning("")), |policy| DefnArguments::First == policy)?
    {
        call.takes(1, 1)?;
    }
    let mut definitions = Vec::new();
    for index in 1..=args.count {
        definitions.push(usable_definition(call, args.name(index))?);
    }
    for index in order_of_definitions(call, &definitions)?.into_iter().rev() {
        match &definitions[index] {
            Definition::Text(body) => call.engine.push_quoted_body(body)?,
            &Definition::Builtin { id, .. } if call.engine.spells_tokens() => {
                call.expand_to(&bytes!(SPELLED_TOKEN, call.engine.prefix(), *call.engine.builtins[id].name))?;
            }
            Definition::Platform(_) if call.engine.spells_tokens() => {
                call.expand_to(&bytes!(SPELLED_TOKEN, args.get(index + 1)))?
            }
            &Definition::Builtin { id, .. } => call.engine.push_mark(Mark::Token(id))?,
            other => other.text().map_or(Ok(()), |text| call.expand_to_quoted(text))?,
        }
    }
    Ok(())
}

/// Which of some definitions `defn` gives, by their indexes.
fn order_of_definitions(call: &mut Call, definitions: &[Definition]) -> Outcome<Vec<usize>> {
    let all = || (0..definitions.len()).filter(|&index| definitions[index].is_defined());
    let is_symmetric =
        all().zip(all().rev()).all(|(one, other)| definitions[one].is_same_as(&definitions[other]));
    call.decide(|policy| match policy {
        DefnArguments::First => all().filter(|&index| index == 0).collect(),
        DefnArguments::Reversed if !is_symmetric => all().rev().collect(),
        _ => all().collect(),
    })
}

/// What `defn` gives for one of its names.
fn usable_definition(call: &mut Call, name: Name) -> Outcome<Definition> {
    let definition = call.engine.symbols.definition(name).clone();
    call.mention_name(name.text, &definition, NameUse::Used)?;
    match definition {
        Definition::Builtin { id: PLACEHOLDER, .. } => unsupported(call, name.text)?,
        Definition::Builtin { id, .. } if call.args.count > 1 && !may_be_joined(call, id)? => {
            call.warn(&bytes!("Warning: cannot concatenate builtin `", name.text, "'"))?;
        }
        usable => return Ok(usable),
    }
    Ok(Definition::Undefined)
}

fn may_be_joined(call: &mut Call, builtin: BuiltinId) -> Outcome<bool> {
    Ok(call.ask_about::<DefnBuiltins>(Subject::Token(builtin))? != DefnBuiltins::Drop
        || call.decide(|policy| DefnArguments::First == policy)?)
}

pub fn placeholder(call: &mut Call) -> Outcome {
    unsupported(call, call.name())
}

fn unsupported(call: &mut Call, name: &[u8]) -> Outcome {
    call.error(&bytes!("builtin `", name, "' requested by frozen file is not supported"))
}

/// What options do in place of builtins.
impl State {
    /// Defines a macro as `-D` does.
    pub fn define_text(&mut self, engine: &mut Engine, name: &[u8], text: &[u8]) -> Outcome {
        let about = About::at(Location::NOWHERE, Subject::Text(name));
        if !may_change(engine, name)? || !may_define(engine, name, Some(text), about)? {
            return Ok(());
        }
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
    if !may_change(engine, name)? {
        return Ok(());
    }
    remove(engine, Name::new(name), true, |subject| About::at(Location::NOWHERE, subject))
}

/// Whether an option may change what a name is defined as.
fn may_change(engine: &mut Engine, name: &[u8]) -> Outcome<bool> {
    let Some(native) = engine.symbols.definition(Name::new(name)).native() else { return Ok(true) };
    let (builtins, about) = (engine.builtins.clone(), About::at(Location::NOWHERE, Subject::Text(name)));
    engine.weigh(Policy::OptionBuiltins, about, |policies| {
        policies.option_builtins == OptionBuiltins::Change || !builtins.is_present(native, policies)
    })
}
