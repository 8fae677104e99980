//! Pushes what a definition expands to. The parts of an expansion are pushed last part first.

use crate::engine::arguments::Args;
use crate::engine::base::Outcome;
use crate::engine::macros::{Body, BuiltinId, Definition, Mark, Parameter};
use crate::engine::parts::Engine;
use crate::engine::watch::{About, Site, Subject, Topic};
use crate::profile::Parameters;

/// The code of the builtins, with whatever state they keep between calls.
pub trait BuiltinRunner {
    /// Runs a builtin, which pushes its expansion onto the input.
    fn run(&mut self, engine: &mut Engine, id: BuiltinId, args: &Args) -> Outcome;
}

/// Pushes the expansion of a call of `definition` onto the input.
#[inline(always)]
pub fn push_expansion(
    engine: &mut Engine,
    builtins: &mut impl BuiltinRunner,
    definition: &Definition,
    args: &Args,
) -> Outcome {
    if engine.watch.needs().questions {
        tell_of_definition(engine, definition, args)?;
    }
    match definition {
        Definition::Text(body) => push_body(engine, builtins, body, args),
        Definition::Tiny(tiny) => engine.reader.push(tiny.text()),
        Definition::Builtin { id, .. } => builtins.run(engine, *id, args),
        Definition::Platform(platform) if engine.macros.expands_to_own_name(*platform) => {
            engine.reader.push(args.get(0))?;
            engine.reader.push_mark(Mark::Literal(args.get(0).len() as u32))
        }
        Definition::Platform(_) | Definition::Absent(_) | Definition::Undefined => Ok(()),
    }
}

/// Pushes the text of a macro, with its parameters replaced.
#[inline(always)]
pub(super) fn push_body(
    engine: &mut Engine,
    builtins: &mut impl BuiltinRunner,
    body: &Body,
    args: &Args,
) -> Outcome {
    let (source, whole_text) = body.source();
    let pieces = body.pieces(engine.settings.policies().parameters)?;
    if pieces.is_empty() {
        return engine.reader.push_padded(source, whole_text);
    }
    for piece in pieces.iter().rev() {
        match piece.parameter {
            Parameter::Number(index) if args.is_all_text() => {
                engine.reader.push_argument(args, index as usize)?
            }
            Parameter::None => {}
            parameter => push_parameter(engine, builtins, parameter, &source[piece.range().end..], args)?,
        }
        engine.reader.push_padded(source, piece.range())?;
    }
    Ok(())
}

/// Pushes what replaces a parameter of any kind. `text` is the body from that parameter on.
#[inline(never)]
fn push_parameter(
    engine: &mut Engine,
    builtins: &mut impl BuiltinRunner,
    parameter: Parameter,
    text: &[u8],
    args: &Args,
) -> Outcome {
    match parameter {
        Parameter::Number(index) => engine.reader.push_argument(args, index as usize),
        Parameter::Count => engine.reader.push_number(args.count as i64),
        Parameter::Joined => engine.reader.push_joined_arguments(args),
        Parameter::Quoted => engine.reader.push_quoted_arguments(args, 1),
        Parameter::Mark(mark) => expand_mark(engine, builtins, mark, text, args),
        Parameter::None => Ok(()),
    }
}

/// Expands a mark in a body, at the start of `text`. Literal text stays literal, and a builtin token is
/// called with the arguments of the macro.
#[cold]
#[inline(never)]
fn expand_mark(
    engine: &mut Engine,
    builtins: &mut impl BuiltinRunner,
    mark: Mark,
    text: &[u8],
    args: &Args,
) -> Outcome {
    let Mark::BuiltinToken(id) = mark else {
        engine.reader.push(&text[..mark.length()])?;
        return engine.reader.push_mark(mark);
    };
    push_expansion(engine, builtins, &Definition::Builtin { id, native: false }, args)?;
    // The builtin may have read input or opened a file, and the rest of the body goes in front of that.
    engine.reader.begin_expansion(args.location)
}

/// Tells the watchers of a builtin that is about to run, or of the first parameter such as `$10` in a body.
#[inline(never)]
fn tell_of_definition(engine: &mut Engine, definition: &Definition, args: &Args) -> Outcome {
    match definition {
        Definition::Builtin { id, .. } => {
            engine.reporter().tell(Topic::Builtin(*id), About::call(args, Subject::Call))
        }
        Definition::Text(body) => {
            if let Some((text, length)) = body.long_parameter(engine.settings.policies().parameters)? {
                let (site, subject) =
                    (Site::text(args.location, text, length), Subject::Text(&text[..length]));
                engine.reporter().ask::<Parameters>(About { site, subject, args: None })?;
            }
            Ok(())
        }
        _ => Ok(()),
    }
}
