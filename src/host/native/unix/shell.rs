//! The shell of `syscmd` and `esyscmd`.

use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};

/// The path of the shell, which the variable `POLYM4_SHELL` can set at build time.
const SHELL: &str = match option_env!("POLYM4_SHELL") {
    Some(shell) => shell,
    None => "/bin/sh",
};

/// Starts `sh -c COMMAND`, with `--` before the command if `ends_options` is true.
pub fn start_shell(command: &[u8], ends_options: bool, output: Stdio) -> io::Result<Child> {
    let mut shell = Command::new(SHELL);
    shell.arg0("sh").arg("-c").args(ends_options.then_some("--")).arg(OsStr::from_bytes(command));
    shell.stdout(output).spawn()
}

/// Returns the number of the signal that ended a command, or 0 if the command exited.
pub fn signal_of(status: ExitStatus) -> i32 {
    status.signal().unwrap_or(0)
}
