//! `syscmd`, `esyscmd` and `sysval`.

use std::io::{self, Read};

use super::Call;
use crate::engine::{DiagnosticKind, Engine, Location, Outcome, Stop};
use crate::host;
use crate::text::bytes;

/// The status of a command that could not be run.
const NOT_RUN: i32 = 127;

/// `syscmd(COMMAND)`: runs a shell command, whose output goes past any diversion.
pub fn syscmd(call: &mut Call) -> Outcome {
    let capture = !call.state.shares_output;
    if run(call, "syscmd", capture, |engine, text| engine.output.write_directly(text))?
        && call.state.sysval == NOT_RUN
    {
        call.engine.report(DiagnosticKind::Warning, Location::NOWHERE, b"syscmd subprocess failed")?;
    }
    Ok(())
}

/// `esyscmd(COMMAND)`: the output of a shell command.
pub fn esyscmd(call: &mut Call) -> Outcome {
    call.expand_to_built(|call, output| {
        let collect = |engine: &mut Engine, text: &[u8]| {
            output.extend_from_slice(text);
            if output.len() > engine.budget.room() / 2 { Err(Stop::Memory) } else { Ok(()) }
        };
        run(call, "esyscmd", true, collect).map(drop)
    })
}

/// `sysval`: the status of the last command.
pub fn sysval(call: &mut Call) -> Outcome {
    call.expand_to_number(call.state.sysval)
}

/// Runs a command, hands what it prints to `take` if `capture`, and tells whether it ran.
fn run(
    call: &mut Call,
    role: &str,
    capture: bool,
    mut take: impl FnMut(&mut Engine, &[u8]) -> Outcome,
) -> Outcome<bool> {
    call.state.sysval = 0;
    let [command] = call.arguments();
    if !call.takes(1, 1)? || command.is_empty() {
        return Ok(false);
    }
    call.forbid_in_sandbox("running a command")?;
    let engine = &mut *call.engine;
    engine.flush()?;
    engine.hand_back_stdin();
    let status = match engine.host.start_command(command, capture) {
        Ok(mut shell) => {
            let mut chunk = vec![0; 16 << 10];
            loop {
                match shell.read(&mut chunk) {
                    Ok(0) => break engine.host.wait_for(shell),
                    Ok(length) => take(engine, &chunk[..length])?,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => break Err(error),
                }
            }
        }
        Err(error) => Err(error),
    };
    call.state.sysval = *status.as_ref().unwrap_or(&NOT_RUN);
    let Err(error) = status else { return Ok(true) };
    let reason = host::reason(&error);
    engine.report(
        DiagnosticKind::Warning,
        Location::NOWHERE,
        &bytes!(role, " subprocess failed: ", reason),
    )?;
    call.error(&bytes!("cannot run command `", command, "': ", reason)).map(|()| false)
}
