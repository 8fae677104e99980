//! Runs the commands of `syscmd` and `esyscmd`.

use std::io::{self, Read};
use std::process::{Child, Stdio};

use super::system;
use crate::host::CommandStatus;

/// A running shell command. Reading from it returns the command's output, if that is captured.
pub struct Shell(Child);

impl Shell {
    pub(super) fn start(command: &[u8], capture: bool, ends_options: bool) -> io::Result<Shell> {
        let output = if capture { Stdio::piped() } else { Stdio::inherit() };
        system::start_shell(command, ends_options, output).map(Shell)
    }

    pub(super) fn wait(mut self) -> io::Result<CommandStatus> {
        drop(self.0.stdout.take());
        let status = self.0.wait()?;
        Ok(CommandStatus { exit: status.code().unwrap_or(0), signal: system::signal_of(status) })
    }
}

impl Read for Shell {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.stdout.as_mut().map_or(Ok(0), |output| output.read(buffer))
    }
}

/// Kills a command whose output was not read to the end, as when the memory limit is reached.
impl Drop for Shell {
    fn drop(&mut self) {
        if self.0.stdout.is_some() && self.0.kill().is_ok() {
            let _ = self.0.wait();
        }
    }
}
