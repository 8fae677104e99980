//! `syscmd`, `esyscmd` and `sysval`.

use std::io::{self, Read};

use super::push_built;
use crate::engine::{Args, DiagnosticKind, Engine, Location, Outcome, Stop};
use crate::host::{self, Creations, Shell, ShellOutput};
use crate::text::bytes;

/// The status of a command that could not be run.
const NOT_RUN: i32 = 127;

pub fn syscmd(engine: &mut Engine, args: &Args) -> Outcome {
    let capture = engine.host.shell_output == ShellOutput::Copied;
    if run(engine, args, "syscmd", capture, |engine, text| engine.output.write_directly(text))?
        && engine.sysval == NOT_RUN
    {
        engine.report(DiagnosticKind::Warning, Location::NOWHERE, b"syscmd subprocess failed")?;
    }
    Ok(())
}

pub fn esyscmd(engine: &mut Engine, args: &Args) -> Outcome {
    push_built(engine, |engine, output| {
        let collect = |engine: &mut Engine, text: &[u8]| {
            output.extend_from_slice(text);
            if output.len() > engine.budget.room() / 2 { Err(Stop::Memory) } else { Ok(()) }
        };
        run(engine, args, "esyscmd", true, collect).map(drop)
    })
}

/// Runs a command, hands what it prints to `take` if `capture`, and tells whether it ran.
fn run(
    engine: &mut Engine,
    args: &Args,
    role: &str,
    capture: bool,
    mut take: impl FnMut(&mut Engine, &[u8]) -> Outcome,
) -> Outcome<bool> {
    engine.sysval = 0;
    let command = args.get(1);
    if !engine.check_count(args, 1, 1)? || command.is_empty() {
        return Ok(false);
    }
    engine.forbid_in_sandbox(args, "running a command")?;
    engine.flush()?;
    engine.hand_back_stdin();
    engine.host.creations.iter_mut().for_each(Creations::note_command);
    let status = match Shell::start(command, capture) {
        Ok(mut shell) => {
            let mut chunk = vec![0; 16 << 10];
            loop {
                match shell.read(&mut chunk) {
                    Ok(0) => break shell.wait(),
                    Ok(length) => take(engine, &chunk[..length])?,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => break Err(error),
                }
            }
        }
        Err(error) => Err(error),
    };
    engine.host.creations.iter_mut().for_each(Creations::note_command);
    engine.sysval = *status.as_ref().unwrap_or(&NOT_RUN);
    let Err(error) = status else { return Ok(true) };
    let reason = host::reason(&error);
    engine.report(
        DiagnosticKind::Warning,
        Location::NOWHERE,
        &bytes!(role, " subprocess failed: ", reason),
    )?;
    engine.error(args.site(), &bytes!("cannot run command `", command, "': ", reason)).map(|()| false)
}

pub fn sysval(engine: &mut Engine, _: &Args) -> Outcome {
    engine.input.push_number(engine.sysval.into())
}
