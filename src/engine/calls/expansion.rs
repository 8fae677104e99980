//! Pushes what a definition expands to. The parts of an expansion are pushed last part first.

use crate::engine::arguments::Args;
use crate::engine::base::Outcome;
use crate::engine::macros::{Body, BuiltinId, Definition, Mark, Parameter, Piece};
use crate::engine::origins::Passage;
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
        tell_of_call(engine, definition, args)?;
    }
    match definition {
        Definition::Text(body) if engine.reader.records_origins() => {
            push_body_with_origins(engine, builtins, body, args)
        }
        Definition::Text(body) => push_body(engine, builtins, body, args),
        Definition::Tiny(tiny) => engine.reader.push(tiny.text()),
        Definition::Builtin { id, .. } => builtins.run(engine, *id, args),
        Definition::Platform(platform) if engine.macros.expands_to_own_name(*platform) => {
            engine.reader.push_passage(args.passage(0))?;
            engine.reader.push_mark(Mark::Literal(args.get(0).len() as u32))
        }
        Definition::Platform(_) | Definition::Absent(_) | Definition::Undefined => Ok(()),
    }
}

/// Pushes the text of a macro, with its parameters replaced. The run must record no origins.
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
                engine.reader.push_padded(args.source(), args.range(index as usize))?
            }
            Parameter::None => {}
            _ => push_parameter(engine, builtins, body, piece, args)?,
        }
        engine.reader.push_padded(source, piece.range())?;
    }
    Ok(())
}

/// Does the work of [`push_body`] in a run that records origins.
#[inline(never)]
fn push_body_with_origins(
    engine: &mut Engine,
    builtins: &mut impl BuiltinRunner,
    body: &Body,
    args: &Args,
) -> Outcome {
    let pieces = body.pieces(engine.settings.policies().parameters)?;
    if pieces.is_empty() {
        return engine.reader.push_passage(body.passage());
    }
    for piece in pieces.iter().rev() {
        match piece.parameter {
            Parameter::Number(index @ 1..) => engine.reader.push_argument(args, index as usize)?,
            Parameter::None => {}
            Parameter::Mark(_) => push_parameter(engine, builtins, body, piece, args)?,
            parameter => {
                // These parameters make new text. The text of `$0` counts as new too, so that a recursive call
                // through `$0` is placed in the body and not at the first call.
                let written = text_after(body, piece, b"$@".len());
                let source =
                    engine.reader.sources_mut().computed(written.text(), written.first_span(), &[])?;
                engine.reader.push_as(source)?;
                match parameter {
                    Parameter::Number(_) => engine.reader.push(args.get(0))?,
                    _ => push_parameter(engine, builtins, body, piece, args)?,
                }
            }
        }
        engine.reader.push_passage(Passage { range: piece.range(), ..body.passage() })?;
    }
    Ok(())
}

/// Returns the `length` bytes of a body that follow the text of one of its pieces.
fn text_after<'b>(body: &'b Body, piece: &Piece, length: usize) -> Passage<'b> {
    Passage { range: piece.range().end..piece.range().end + length, ..body.passage() }
}

/// Pushes what replaces the parameter after a piece of a body, whatever kind of parameter that is.
#[inline(never)]
fn push_parameter(
    engine: &mut Engine,
    builtins: &mut impl BuiltinRunner,
    body: &Body,
    piece: &Piece,
    args: &Args,
) -> Outcome {
    match piece.parameter {
        Parameter::Number(index) => engine.reader.push_argument(args, index as usize),
        Parameter::Count => engine.reader.push_number(args.count as i64),
        Parameter::Joined => engine.reader.push_joined_arguments(args),
        Parameter::Quoted => engine.reader.push_quoted_arguments(args, 1),
        Parameter::Mark(mark) => {
            expand_mark(engine, builtins, mark, text_after(body, piece, mark.length()), args)
        }
        Parameter::None => Ok(()),
    }
}

/// Expands a mark in a body, which covers `text`. Literal text stays literal, and a builtin token is
/// called with the arguments of the macro.
#[cold]
#[inline(never)]
fn expand_mark(
    engine: &mut Engine,
    builtins: &mut impl BuiltinRunner,
    mark: Mark,
    text: Passage,
    args: &Args,
) -> Outcome {
    let Mark::BuiltinToken(id) = mark else {
        engine.reader.push_passage(text)?;
        return engine.reader.push_mark(mark);
    };
    push_expansion(engine, builtins, &Definition::Builtin { id, native: false }, args)?;
    // The builtin may have read input or opened a file, and the rest of the body goes in front of that.
    engine.reader.begin_expansion(args.location)
}

/// Tells the watchers of a builtin that is about to run, or of each parameter such as `$10` in a body.
#[inline(never)]
fn tell_of_call(engine: &mut Engine, definition: &Definition, args: &Args) -> Outcome {
    match definition {
        Definition::Builtin { id, .. } => {
            engine.reporter().tell(Topic::Builtin(*id), About::call(args, Subject::Call))
        }
        Definition::Text(body) => {
            for parameter in body.long_parameters(engine.settings.policies().parameters)? {
                let site = Site::text(args.location, parameter.first_span());
                engine.reporter().ask::<Parameters>(About {
                    site,
                    subject: Subject::Text(parameter.text()),
                    args: None,
                })?;
            }
            Ok(())
        }
        _ => Ok(()),
    }
}
