//! `errprint`, `m4wrap`, `m4exit`, and the builtins that tell where and what is running.

use super::arithmetic::number;
use super::{ANY, joined};
use crate::engine::{Args, DiagnosticKind, Engine, Location, Outcome, Stop};
use crate::profile::{ErrprintArguments, ExitDiversions, Hazard, WrapArguments};
use crate::text::bytes;

pub fn file(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 0)?;
    let name = engine.sources.name(args.location.file).to_vec();
    engine.push_quoted(&name)
}

pub fn line(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 0)?;
    engine.input.push_number(args.location.line.into())
}

pub fn program(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 0)?;
    engine.push_quoted(&engine.settings.program.clone())
}

pub fn errprint(engine: &mut Engine, args: &Args) -> Outcome {
    if !engine.check_count(args, 1, ANY)? {
        return Ok(());
    }
    if args.count > 1 {
        let describe = || format!("this prints {} arguments", args.count);
        engine.observe(
            Hazard::ErrprintArguments,
            args.site(),
            |policies| policies.errprint_arguments,
            describe,
        )?;
    }
    engine.flush()?;
    let count = if engine.policies.errprint_arguments == ErrprintArguments::All { ANY } else { 1 };
    engine.report(DiagnosticKind::Print, Location::NOWHERE, &joined(args, count))
}

pub fn m4wrap(engine: &mut Engine, args: &Args) -> Outcome {
    if !engine.check_count(args, 1, ANY)? {
        return Ok(());
    }
    if args.count > 1 {
        let describe = || format!("this wraps {} arguments", args.count);
        engine.observe(Hazard::WrapArguments, args.site(), |policies| policies.wrap_arguments, describe)?;
    }
    let count = if engine.policies.wrap_arguments == WrapArguments::All { ANY } else { 1 };
    engine.wrap(args.site(), &joined(args, count))
}

pub fn m4exit(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 1)?;
    let wanted = number(engine, args, 1)?.unwrap_or(1);
    let status = u8::try_from(wanted);
    if status.is_err() {
        engine.error(args.site(), &bytes!("exit status out of range: `", wanted.to_string(), "'"))?;
    }
    let is_diverted = engine.output.has_diverted_text();
    if is_diverted || engine.has_wrapped_text() {
        let describe =
            || format!("this exits with text still {}", if is_diverted { "diverted" } else { "wrapped" });
        engine.observe(
            Hazard::ExitPending,
            args.site(),
            |policies| is_diverted.then_some(policies.exit_diversions),
            describe,
        )?;
    }
    if engine.policies.exit_diversions == ExitDiversions::Write {
        engine.output.write_diversions()?;
    }
    Err(Stop::Exit(status.unwrap_or(1)))
}
