//! `syscmd`, `esyscmd` and `sysval`.

use std::io::{self, Read};

use super::call::Call;
use super::state::State;
use crate::engine::{Outcome, Severity, Stop};
use crate::host::{self, CommandStatus};
use crate::profile::{ShellDash, Sysval};
use crate::text::bytes;

/// The status of a command that could not be run.
const NOT_RUN: CommandStatus = CommandStatus { exit: 127, signal: 0 };

/// `syscmd(COMMAND)`: runs a shell command, whose output bypasses any diversion.
pub fn syscmd(call: &mut Call) -> Outcome {
    let capture = !call.state.shares_output;
    let source = call.source_of_result()?;
    let has_run = run(call, "syscmd", capture, |call, text| call.output().write_undiverted(text, source))?;
    if !call.args.get(1).is_empty() {
        call.state.last_syscmd = call.state.last_command;
    }
    if has_run && call.state.last_command == NOT_RUN {
        call.report_without_location(b"syscmd subprocess failed")?;
    }
    Ok(())
}

/// `esyscmd(COMMAND)`: runs a shell command, and expands to its output.
pub fn esyscmd(call: &mut Call) -> Outcome {
    let mut output = call.take_buffer();
    run(call, "esyscmd", true, |call, text| {
        output.extend_from_slice(text);
        if output.len() > call.budget().available() / 2 { Err(Stop::Memory) } else { Ok(()) }
    })?;
    call.expand_to_buffer(output)
}

/// `sysval`: expands to the exit status of the last shell command.
pub fn sysval(call: &mut Call) -> Outcome {
    let State { last_command, last_syscmd, .. } = *call.state;
    let status = call.ask_outcome(|policy| match policy {
        Sysval::Exit => last_command.exit | last_command.signal << 8,
        Sysval::Wait => last_syscmd.exit << 8 | last_syscmd.signal,
    })?;
    call.expand_to_number(status)
}

/// Runs the first argument as a shell command, and returns whether it ran. If `capture` is set, the
/// command's output is passed to `take`. `builtin_name` is for messages.
fn run(
    call: &mut Call,
    builtin_name: &str,
    capture: bool,
    mut take: impl FnMut(&mut Call, &[u8]) -> Outcome,
) -> Outcome<bool> {
    call.state.last_command = CommandStatus::default();
    let [command] = call.arguments();
    if !call.takes(1, 1)? || command.is_empty() {
        return Ok(false);
    }
    call.forbid_in_sandbox("running a command")?;
    let ends_options = b"-+".contains(&command[0]) && call.ask::<ShellDash>()? == ShellDash::Command;
    call.prepare_for_command()?;
    let status = match call.host_mut().start_command(command, capture, ends_options) {
        Ok(mut shell) => {
            let mut chunk = vec![0; 16 << 10];
            loop {
                match shell.read(&mut chunk) {
                    Ok(0) => break call.host_mut().wait_for(shell),
                    Ok(length) => take(call, &chunk[..length])?,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => break Err(error),
                }
            }
        }
        Err(error) => Err(error),
    };
    call.check_for_interruption()?;
    call.state.last_command = *status.as_ref().unwrap_or(&NOT_RUN);
    let Err(error) = status else { return Ok(true) };
    let reason = host::reason(&error);
    call.report_without_location(&bytes!(builtin_name, " subprocess failed: ", reason))?;
    call.report(Severity::Error, &bytes!("cannot run command `", command, "': ", reason)).map(|()| false)
}
