//! `errprint`, `m4wrap`, `m4exit`, `__file__`, `__line__` and `__program__`.

use super::call::{ANY, Call};
use super::numbers::Purpose;
use crate::engine::{Location, Outcome, Severity, Stop};
use crate::profile::{
    ErrprintArguments, ExitAfterError, ExitDiversions, ExitStatus, LineNumbers, WrapArguments,
};
use crate::text::bytes;

/// `__file__`: expands to the name of the current input file, in quotes.
pub fn file(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    let file = current_location(call, |location| location.file)?;
    let name = call.file_name(file).to_vec();
    call.expand_to_quoted(&name)
}

/// `__line__`: expands to the current line number in the input file.
pub fn line(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    let line = current_location(call, |location| location.line)?;
    call.expand_to_number(line)
}

/// Returns one `field` of the current location. Dialects differ in which location counts as current.
fn current_location(call: &mut Call, field: fn(Location) -> u32) -> Outcome<u32> {
    let own = call.args.location;
    if !call.must_ask::<LineNumbers>() {
        return Ok(field(own));
    }
    let (reached, ahead) = call.locations_in_file();
    call.ask_outcome(|policy| match policy {
        LineNumbers::Call => field(own),
        LineNumbers::Reading => field(reached),
        LineNumbers::Ahead => field(ahead),
    })
}

/// `__program__`: expands to the name that m4 was run by, in quotes.
pub fn program(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    let name = call.program_name().to_vec();
    call.expand_to_quoted(&name)
}

/// `errprint(MESSAGE, ...)`: prints to standard error.
pub fn errprint(call: &mut Call) -> Outcome {
    if !call.takes(1, ANY)? {
        return Ok(());
    }
    let takes_all = call.args.count > 1 && call.ask::<ErrprintArguments>()? == ErrprintArguments::All;
    call.print(&call.joined(if takes_all { ANY } else { 1 }))
}

/// `m4wrap(TEXT, ...)`: saves text to be read at the end of the input.
pub fn m4wrap(call: &mut Call) -> Outcome {
    if !call.takes(1, ANY)? {
        return Ok(());
    }
    let takes_all = call.args.count > 1 && call.ask::<WrapArguments>()? == WrapArguments::All;
    call.wrap_arguments(if takes_all { ANY } else { 1 })
}

/// `m4exit(STATUS)`: ends the run at once.
pub fn m4exit(call: &mut Call) -> Outcome {
    call.takes(0, 1)?;
    let wanted = call.number(1, Purpose::Rough)?.unwrap_or(1);
    let wraps = u8::try_from(wanted).is_ok() || call.ask::<ExitStatus>()? == ExitStatus::Modulo;
    if !wraps {
        call.report(Severity::Error, &bytes!("exit status out of range: `", wanted.to_string(), "'"))?;
    }
    let may_write = wanted == 0 && call.writer().has_diverted_text();
    if call.ask_outcome(|policy: ExitDiversions| may_write && policy == ExitDiversions::Write)? {
        call.output().write_diversions()?;
    }
    if wraps
        && wanted as u8 == 0
        && call.has_failed()
        && call.ask::<ExitAfterError>()? == ExitAfterError::Succeed
    {
        call.forget_failure();
    }
    Err(Stop::Exit(if wraps { wanted as u8 } else { 1 }))
}
