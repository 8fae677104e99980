//! `include`, `sinclude`, `paste`, `spaste`, `mkstemp` and `maketemp`.

use std::io;

use super::call::Call;
use super::diversions;
use crate::engine::{Outcome, Severity, Subject};
use crate::host;
use crate::profile::{Directories, Errors, Maketemp, MissingInclude, Policy, Templates};
use crate::text::bytes;

/// `include(FILE)`: expands to the text of FILE.
pub fn include(call: &mut Call) -> Outcome {
    read_file(call, false)
}

/// `sinclude(FILE)`: like `include`, but silently expands to nothing if FILE cannot be read.
pub fn sinclude(call: &mut Call) -> Outcome {
    read_file(call, true)
}

fn read_file(call: &mut Call, is_silent: bool) -> Outcome {
    if !call.takes(1, 1)? {
        return Ok(());
    }
    let [name] = call.arguments();
    match call.find_file(name)? {
        Ok(found) => call.include(found),
        Err(error) => report_open_failure(call, &error, is_silent),
    }
}

/// Reports, if the dialect does, that the file of `include` or `sinclude` could not be opened.
fn report_open_failure(call: &mut Call, error: &io::Error, is_silent: bool) -> Outcome {
    let [name] = call.arguments();
    let message = bytes!("cannot open `", name, "': ", host::reason(error));
    if error.kind() == io::ErrorKind::IsADirectory {
        let treatment =
            |policy| if is_silent && policy == Directories::Empty { Directories::Missing } else { policy };
        match call.ask_outcome(treatment)? {
            Directories::Missing => {}
            Directories::Error => return call.report(Severity::Failure, &message),
            Directories::Empty => return Ok(()),
        }
    }
    if is_silent || call.is_empty_call()? {
        return Ok(());
    }
    let treatment = |policy| match policy {
        MissingInclude::Named if !name.is_empty() => MissingInclude::Fail,
        // The two differ only in whether the run goes on, which is asked below.
        MissingInclude::GoOn => MissingInclude::Fail,
        _ => policy,
    };
    let treatment = call.ask_outcome(treatment)?;
    if !name.is_empty() {
        call.mark_missed_file();
    }
    match treatment {
        MissingInclude::Fail | MissingInclude::GoOn => {
            let effect = call.ask_combined(Policy::Errors, Subject::Text(&message), |policies| {
                let goes_on = policies.missing_include == MissingInclude::GoOn;
                if goes_on { Errors::Fail } else { policies.errors.at_least_failing() }
            })?;
            call.report(Severity::DialectErrorWith(effect), &message)
        }
        MissingInclude::Report => call.report(Severity::Error, &message),
        MissingInclude::Named => Ok(()),
    }
}

/// `paste(FILE)`: copies the file to the output, without expanding it.
pub fn paste(call: &mut Call) -> Outcome {
    copy_file(call, false)
}

/// `spaste(FILE)`: like `paste`, but silently does nothing if FILE cannot be read.
pub fn spaste(call: &mut Call) -> Outcome {
    copy_file(call, true)
}

fn copy_file(call: &mut Call, is_silent: bool) -> Outcome {
    let [name] = call.arguments();
    if !call.takes(1, 1)? || call.is_empty_call()? {
        return Ok(());
    }
    match call.open_file(name)? {
        Ok(found) => diversions::copy_to_output(call, found.stream),
        Err(error) if is_silent || error.kind() == io::ErrorKind::IsADirectory => Ok(()),
        Err(error) => {
            call.report(Severity::Failure, &bytes!("cannot open `", name, "': ", host::reason(&error)))
        }
    }
}

/// `mkstemp(TEMPLATE)`: creates an empty file and expands to its name, which is TEMPLATE with random text
/// in place of the trailing `X`s.
pub fn mkstemp(call: &mut Call) -> Outcome {
    if call.takes(1, 1)? { create(call) } else { Ok(()) }
}

fn create(call: &mut Call) -> Outcome {
    call.forbid_in_sandbox("creating a file")?;
    let [template] = call.arguments();
    if call.is_empty_call()? {
        return Ok(());
    }
    let x_count = template.iter().rev().take(6).take_while(|&&byte| byte == b'X').count();
    let length = call.ask_outcome(|policy| match policy {
        Templates::Error if x_count < 6 => None,
        Templates::Short => Some(x_count),
        _ => Some(6),
    })?;
    let length = length.ok_or_else(|| io::Error::other("Invalid argument"));
    match length
        .and_then(|length| call.host_mut().create_temporary(&template[..template.len() - x_count], length))
    {
        Ok(name) => call.expand_to_quoted(&name),
        Err(error) => call.report(
            Severity::Error,
            &bytes!(call.name(), ": cannot create tempfile `", template, "': ", host::reason(&error)),
        ),
    }
}

/// `maketemp(TEMPLATE)`: like `mkstemp`. Older dialects create no file, and replace the trailing `X`s with
/// the process id.
pub fn maketemp(call: &mut Call) -> Outcome {
    if !call.takes(1, 1)? {
        return Ok(());
    }
    match call.ask()? {
        Maketemp::Create => return create(call),
        Maketemp::PidWarn => call.report(Severity::Warning, b"recommend using mkstemp instead")?,
        Maketemp::Pid => {}
    }
    let (mut name, mut rest) = (call.args.get(1).to_vec(), call.host().process_id());
    // The first byte is never replaced, even if it is an `X`.
    for byte in name.iter_mut().skip(1).rev().take_while(|byte| **byte == b'X') {
        *byte = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    call.expand_to(&name)
}
