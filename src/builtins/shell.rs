//! `syscmd`, `esyscmd` and `sysval`.

use std::io::{self, Read};

use super::{Call, State};
use crate::engine::{DiagnosticKind, Engine, Location, Outcome, Stop};
use crate::host::{self, CommandStatus};
use crate::profile::{ShellDash, Sysval};
use crate::text::bytes;

/// The status of a command that could not be run.
const NOT_RUN: CommandStatus = CommandStatus { exit: 127, signal: 0 };

/// `syscmd(COMMAND)`: runs a shell command, whose output goes past any diversion.
pub fn syscmd(call: &mut Call) -> Outcome {
    let capture = !call.state.shares_output;
    let has_run = run(call, "syscmd", capture, |engine, text| engine.write_directly(text))?;
    if !call.args.get(1).is_empty() {
        call.state.last_syscmd = call.state.last_command;
    }
    if has_run && call.state.last_command == NOT_RUN {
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
    let State { last_command, last_syscmd, .. } = *call.state;
    let status = call.decide(|policy| match policy {
        Sysval::Exit => last_command.exit | last_command.signal << 8,
        Sysval::Wait => last_syscmd.exit << 8 | last_syscmd.signal,
    })?;
    call.expand_to_number(status)
}

/// Runs a command, hands what it prints to `take` if `capture`, and tells whether it ran.
fn run(
    call: &mut Call,
    role: &str,
    capture: bool,
    mut take: impl FnMut(&mut Engine, &[u8]) -> Outcome,
) -> Outcome<bool> {
    call.state.last_command = CommandStatus::default();
    let [command] = call.arguments();
    if !call.takes(1, 1)? || command.is_empty() {
        return Ok(false);
    }
    call.forbid_in_sandbox("running a command")?;
    let ends_options = b"-+".contains(&command[0]) && call.ask::<ShellDash>()? == ShellDash::Command;
    let engine = &mut *call.engine;
    engine.flush()?;
    engine.hand_back_stdin();
    let status = match engine.host.start_command(command, capture, ends_options) {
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
    engine.tell_of_time(call.args.location)?;
    call.state.last_command = *status.as_ref().unwrap_or(&NOT_RUN);
    let Err(error) = status else { return Ok(true) };
    let reason = host::reason(&error);
    engine.report(
        DiagnosticKind::Warning,
        Location::NOWHERE,
        &bytes!(role, " subprocess failed: ", reason),
    )?;
    call.error(&bytes!("cannot run command `", command, "': ", reason)).map(|()| false)
}
