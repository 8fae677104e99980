//! The command interpreter, which is the shell of `syscmd` and `esyscmd`.

use std::ffi::OsString;
use std::io;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};

use super::names::decode;

/// Starts a command with the interpreter that `ComSpec` names, or else with `cmd.exe`.
pub fn start_shell(command: &[u8], _ends_options: bool, output: Stdio) -> io::Result<Child> {
    let interpreter = std::env::var_os("ComSpec").filter(|name| !name.is_empty());
    // `/s` makes the interpreter remove only the outer quotes, and `/d` skips the user's start-up commands.
    let mut line = OsString::from("/d /s /c \"");
    line.extend([&*decode(command), "\"".as_ref()]);
    let child = Command::new(interpreter.unwrap_or("cmd.exe".into())).raw_arg(line).stdout(output).spawn()?;
    #[cfg(feature = "cli")]
    super::process::adopt(&child);
    Ok(child)
}

/// Returns 0, since on Windows no signal ends a command.
pub fn signal_of(_: ExitStatus) -> i32 {
    0
}
