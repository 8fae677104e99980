//! `define`, `pushdef`, `undefine`, `popdef`, `defn`, `indir` and `builtin`.

use std::rc::Rc;

use super::{ANY, PLACEHOLDER, patterns};
use crate::engine::{Args, Definition, Engine, Location, Name, Outcome, Site, SymbolId};
use crate::profile::{DefineStack, Hazard, MacroNames, TraceScope};
use crate::text::{bytes, excerpt, is_word};

/// What `--warn-macro-sequence` looks for: `${...}`, and parameters of several digits.
pub const DEFAULT_MACRO_SEQUENCE: &[u8] = br"\$\({[^}]*}\|[0-9][0-9]+\)";

pub fn define(engine: &mut Engine, args: &Args) -> Outcome {
    let Some(symbol) = symbol_to_define(engine, args)? else { return Ok(()) };
    if !engine.symbols[symbol].shadowed().is_empty() {
        let describe =
            || format!("`{}` is redefined over definitions that `pushdef` stacked", excerpt(args.get(1)));
        engine.observe(Hazard::DefineOverStack, args.site(), |policies| policies.define_stack, describe)?;
        if engine.policies.define_stack == DefineStack::Whole {
            engine.symbols.pop(symbol, true);
        }
    }
    if args.is_all_text() {
        engine.redefine(symbol, args.get(2), args.location)?;
    } else {
        engine.symbols[symbol].definition = definition(engine, args)?;
    }
    check_sequences(engine, args.get(1), args.get(2), args.location)
}

pub fn pushdef(engine: &mut Engine, args: &Args) -> Outcome {
    let Some(symbol) = symbol_to_define(engine, args)? else { return Ok(()) };
    let definition = definition(engine, args)?;
    engine.symbols.push(symbol, definition)?;
    check_sequences(engine, args.get(1), args.get(2), args.location)
}

/// Defines a macro as `-D` does.
pub fn define_text(engine: &mut Engine, name: &[u8], text: &[u8]) -> Outcome {
    let symbol = engine.symbols.intern(Name::new(name))?;
    engine.redefine(symbol, text, Location::NOWHERE)?;
    check_sequences(engine, name, text, Location::NOWHERE)
}

#[inline]
fn definition(engine: &mut Engine, args: &Args) -> Outcome<Definition> {
    if args.is_all_text() {
        engine.text_definition(args.get(2), &[], args.location)
    } else if let Some(id) = args.token(2) {
        Ok(Definition::Builtin { id, native: false })
    } else {
        engine.text_definition(args.get(2), &args.tokens(2).collect::<Vec<_>>(), args.location)
    }
}

#[inline(always)]
fn symbol_to_define(engine: &mut Engine, args: &Args) -> Outcome<Option<SymbolId>> {
    if !has_name(engine, args, 2)? {
        return Ok(None);
    }
    if (engine.is_observed() || engine.policies.macro_names == MacroNames::Words)
        && !is_allowed(engine, args)?
    {
        return Ok(None);
    }
    engine.symbols.intern(args.name(1)).map(Some)
}

/// Checks that the first of up to `most` arguments is text.
#[inline(always)]
fn has_name(engine: &mut Engine, args: &Args, most: usize) -> Outcome<bool> {
    if !engine.check_count(args, 1, most)? || args.count == 0 {
        return Ok(false);
    }
    if args.token(1).is_some() {
        engine.warn(args.location, &bytes!("Warning: ", args.get(0), ": invalid macro name ignored"))?;
        return Ok(false);
    }
    Ok(true)
}

fn is_allowed(engine: &mut Engine, args: &Args) -> Outcome<bool> {
    let (name, text) = (args.get(1), args.get(2));
    if let Some(at) = memchr::memchr_iter(b'$', text).find(|at| text.get(at + 1) == Some(&b'{')) {
        let describe = || format!("the definition of `{}` contains `${{`", excerpt(name));
        engine.observe(Hazard::DollarBrace, Site::text(args.location, &text[at..], 2), |_| (), describe)?;
    }
    let (hazard, fault) = if !is_word(name) {
        (Hazard::MacroName, "is not a word")
    } else if name == text && args.is_all_text() {
        (Hazard::SelfDefinition, "is defined as itself")
    } else {
        return Ok(true);
    };
    let describe = || format!("the macro name `{}` {fault}", excerpt(name));
    engine.observe(hazard, args.site(), |policies| policies.macro_names, describe)?;
    if engine.policies.macro_names == MacroNames::Words {
        engine.reject(args.location, &bytes!("macro name `", name, "' ", fault))?;
        return Ok(false);
    }
    Ok(true)
}

/// Warns of each match of `--warn-macro-sequence` in a new definition.
#[inline(always)]
pub fn check_sequences(engine: &mut Engine, name: &[u8], text: &[u8], location: Location) -> Outcome {
    if engine.macro_sequence.is_none() { Ok(()) } else { warn_of_sequences(engine, name, text, location) }
}

fn warn_of_sequences(engine: &mut Engine, name: &[u8], text: &[u8], location: Location) -> Outcome {
    let Some(source) = engine.macro_sequence.clone() else { return Ok(()) };
    let Ok(compiled) = patterns::compile(engine, &source, text)? else { return Ok(()) };
    let mut matcher = compiled.matcher(text);
    let mut from = 0;
    while let Some(found) = patterns::find(engine, &mut matcher, from, location)? {
        from = found.end + usize::from(found.is_empty());
        if !found.is_empty() {
            engine.warn(
                location,
                &bytes!("Warning: definition of `", name, "' contains sequence `", text[found], "'"),
            )?;
        }
    }
    Ok(())
}

pub fn undefine(engine: &mut Engine, args: &Args) -> Outcome {
    remove_each(engine, args, true)
}

pub fn popdef(engine: &mut Engine, args: &Args) -> Outcome {
    remove_each(engine, args, false)
}

#[inline(always)]
fn remove_each(engine: &mut Engine, args: &Args, all: bool) -> Outcome {
    engine.check_count(args, 1, ANY)?;
    for index in 1..args.count + 1 {
        remove(engine, args.name(index), all, || args.site())?;
    }
    Ok(())
}

/// Drops every definition of a name, as `-U` does.
pub fn undefine_name(engine: &mut Engine, name: &[u8]) -> Outcome {
    remove(engine, Name::new(name), true, || Site::at(Location::NOWHERE))
}

#[inline(always)]
fn remove<'a>(engine: &mut Engine, name: Name, all: bool, site: impl Fn() -> Site<'a>) -> Outcome {
    let Some(symbol) = engine.symbols.find(name) else { return Ok(()) };
    let was_defined = engine.symbols[symbol].definition.is_defined();
    engine.symbols.pop(symbol, all);
    if engine.symbols[symbol].traced && was_defined && !engine.symbols[symbol].definition.is_defined() {
        let describe = || format!("the traced macro `{}` loses its last definition", excerpt(name.text));
        engine.observe(Hazard::TraceScope, site(), |policies| policies.trace_scope, describe)?;
        engine.symbols[symbol].traced = engine.policies.trace_scope == TraceScope::Names;
    }
    engine.symbols.release(symbol, name);
    Ok(())
}

pub fn defn(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 1, ANY)?;
    match engine.symbols.definition(args.name(1)) {
        Definition::Text(body) if args.count == 1 => return engine.push_quoted_body(&Rc::clone(body)),
        &Definition::Tiny(tiny) if args.count == 1 => return engine.push_quoted(tiny.text()),
        _ => {}
    }
    (1..=args.count).try_for_each(|index| check_defn(engine, args, index))?;
    for index in (1..=args.count).rev() {
        match engine.symbols.definition(args.name(index)).clone() {
            Definition::Text(body) => engine.push_quoted_body(&body)?,
            ref other if let Some(text) = other.text() => engine.push_quoted(text)?,
            Definition::Builtin { id, .. }
                if id != PLACEHOLDER && (args.count == 1 || engine.keeps_tokens()) =>
            {
                engine.input.push_token(id)?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn check_defn(engine: &mut Engine, args: &Args, index: usize) -> Outcome {
    let (name, definition) = (args.get(index), engine.symbols.definition(args.name(index)).clone());
    if let Some(native) = definition.native() {
        engine.observe_native(native, args.site(), name)?;
    }
    match definition {
        Definition::Builtin { id: PLACEHOLDER, .. } => unsupported(engine, args, name),
        Definition::Builtin { id, .. } if args.count > 1 => {
            let describe = engine.describe_stray_token(id);
            engine.observe(Hazard::BuiltinToken, args.site(), |policies| policies.defn_builtins, describe)?;
            if engine.keeps_tokens() {
                return Ok(());
            }
            engine.warn(args.location, &bytes!("Warning: cannot concatenate builtin `", name, "'"))
        }
        _ => Ok(()),
    }
}

pub fn placeholder(engine: &mut Engine, args: &Args) -> Outcome {
    unsupported(engine, args, args.get(0))
}

fn unsupported(engine: &mut Engine, args: &Args, name: &[u8]) -> Outcome {
    engine.error(args.site(), &bytes!("builtin `", name, "' requested by frozen file is not supported"))
}

pub fn indir(engine: &mut Engine, args: &Args) -> Outcome<Option<Definition>> {
    if !has_name(engine, args, ANY)? {
        return Ok(None);
    }
    let definition = engine.symbols.definition(args.name(1)).clone();
    if let Some(native) = definition.native() {
        engine.observe_native(native, args.site(), args.get(1))?;
    }
    if !definition.is_defined() {
        engine.error(args.site(), &bytes!("undefined macro `", args.get(1), "'"))?;
    }
    Ok(Some(definition))
}

pub fn builtin(engine: &mut Engine, args: &Args) -> Outcome<Option<Definition>> {
    if !has_name(engine, args, ANY)? {
        return Ok(None);
    }
    match engine.find_builtin(args.get(1)).filter(|&id| id != PLACEHOLDER) {
        Some(id) => Ok(Some(Definition::Builtin { id, native: false })),
        None => engine.error(args.site(), &bytes!("undefined builtin `", args.get(1), "'")).map(|()| None),
    }
}
