//! `errprint`, `m4wrap`, `m4exit`, and the builtins that tell where and what is running.

use super::{ANY, Call, Purpose};
use crate::engine::{About, DiagnosticKind, Location, Outcome, Stop, Subject};
use crate::profile::{ErrprintArguments, ExitDiversions, ExitStatus, WrapArguments};
use crate::text::bytes;

/// `__file__`: the name of the current input file, quoted.
pub fn file(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    let file = call.engine.place_of_call(About::call(call.args, Subject::Call), |place| place.file)?;
    let name = call.engine.sources.name(file).to_vec();
    call.expand_to_quoted(&name)
}

/// `__line__`: the current line in it.
pub fn line(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    let line = call.engine.place_of_call(About::call(call.args, Subject::Call), |place| place.line)?;
    call.expand_to_number(line)
}

/// `__program__`: the name that m4 was run by, quoted.
pub fn program(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    let name = call.engine.program().to_vec();
    call.expand_to_quoted(&name)
}

/// `errprint(MESSAGE, ...)`: prints to standard error.
pub fn errprint(call: &mut Call) -> Outcome {
    if !call.takes(1, ANY)? {
        return Ok(());
    }
    let takes_all = call.args.count > 1 && call.ask::<ErrprintArguments>()? == ErrprintArguments::All;
    call.engine.flush()?;
    let message = call.joined(if takes_all { ANY } else { 1 });
    call.engine.report(DiagnosticKind::Print, Location::NOWHERE, &message)
}

/// `m4wrap(TEXT, ...)`: saves text to be read at the end of the input.
pub fn m4wrap(call: &mut Call) -> Outcome {
    if !call.takes(1, ANY)? {
        return Ok(());
    }
    let takes_all = call.args.count > 1 && call.ask::<WrapArguments>()? == WrapArguments::All;
    let text = call.joined(if takes_all { ANY } else { 1 });
    call.engine.wrapped.add(&text, call.args.location)
}

/// `m4exit(STATUS)`: ends the run at once.
pub fn m4exit(call: &mut Call) -> Outcome {
    call.takes(0, 1)?;
    let wanted = call.number(1, Purpose::Rough)?.unwrap_or(1);
    let wraps = u8::try_from(wanted).is_ok() || call.ask::<ExitStatus>()? == ExitStatus::Modulo;
    if !wraps {
        call.error(&bytes!("exit status out of range: `", wanted.to_string(), "'"))?;
    }
    let may_write = wanted == 0 && call.engine.output.has_diverted_text();
    if call.decide(|policy: ExitDiversions| may_write && policy == ExitDiversions::Write)? {
        call.engine.write_diversions()?;
    }
    Err(Stop::Exit(if wraps { wanted as u8 } else { 1 }))
}
