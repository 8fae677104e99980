//! Runs the commands of `syscmd` and `esyscmd`.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};

use crate::host::CommandStatus;

const SHELL: &str = match option_env!("POLYM4_SHELL") {
    Some(shell) => shell,
    None => "/bin/sh",
};

/// A running command. Reading from it gives its output, if that is captured.
pub struct Shell(Child);

impl Shell {
    pub(in crate::host) fn start(command: &[u8], capture: bool, ends_options: bool) -> io::Result<Shell> {
        let mut shell = Command::new(SHELL);
        shell.arg0("sh").arg("-c").args(ends_options.then_some("--")).arg(OsStr::from_bytes(command));
        if capture {
            shell.stdout(Stdio::piped());
        }
        shell.spawn().map(Shell)
    }

    pub(in crate::host) fn wait(mut self) -> io::Result<CommandStatus> {
        drop(self.0.stdout.take());
        let status = self.0.wait()?;
        Ok(CommandStatus { exit: status.code().unwrap_or(0), signal: status.signal().unwrap_or(0) })
    }
}

impl Read for Shell {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.stdout.as_mut().map_or(Ok(0), |output| output.read(buffer))
    }
}

/// A command whose output was refused halfway must not run on.
impl Drop for Shell {
    fn drop(&mut self) {
        if self.0.stdout.is_some() && self.0.kill().is_ok() {
            let _ = self.0.wait();
        }
    }
}
