//! What only the command does to its own process: signals, descriptors and children.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::os::fd::{AsFd, IntoRawFd};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SigHandler, Signal, kill, signal};
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::{self, ForkResult, Pid};

use super::Stream;
use crate::host::{Child, Ending, SavedInput, Spool};

pub const NULL_DEVICE: &str = "/dev/null";
/// A child can be killed, whatever it is doing.
pub const CHILD_MUST_KEEP_TIME: bool = false;

pub fn prepare_process() {
    extern "C" fn do_nothing(_: std::ffi::c_int) {}
    // A file size limit then fails the write, with a message. Unlike ignoring, children do not inherit this.
    // SAFETY: the handler does nothing.
    let _ = unsafe { signal(Signal::SIGXFSZ, SigHandler::Handler(do_nothing)) };
    // A closed stream must stay unusable, and not become the next file that is opened.
    for (stream, writes) in [(Stream::Input, false), (Stream::Output, true), (Stream::Errors, true)] {
        if !stream.is_open() {
            let _ = OpenOptions::new().read(writes).write(!writes).open(NULL_DEVICE).map(File::into_raw_fd);
        }
    }
}

pub fn ignore_interrupts() {
    // SAFETY: no handler is installed.
    let _ = unsafe { signal(Signal::SIGINT, SigHandler::SigIgn) };
}

/// Runs `work` in a copy of this process, which must have one thread. It gets a pipe for notes.
pub fn run_child(
    input: &SavedInput,
    time: Duration,
    most: u64,
    work: impl FnOnce(&mut dyn Write) -> u8,
) -> io::Result<Child> {
    let mut input = &input.0;
    input.rewind()?;
    let pipe = || io::pipe().map(|(reader, writer)| (reader, File::from(std::os::fd::OwnedFd::from(writer))));
    let (readers, writers): (Vec<_>, Vec<_>) = [pipe()?, pipe()?, pipe()?].into_iter().unzip();
    // SAFETY: the process has one thread, so the child may do all that the parent could.
    let ForkResult::Parent { child } = (unsafe { unistd::fork() })? else {
        drop(readers);
        // In a group of its own, its shell commands can be killed with it. The alarm ends it if the parent dies.
        let _ = unistd::setpgid(Pid::from_raw(0), Pid::from_raw(0));
        unistd::alarm::set(time.as_secs() as u32 + 5);
        let redirected = unistd::dup2_stdin(input)
            .and(unistd::dup2_stdout(&writers[0]))
            .and(unistd::dup2_stderr(&writers[1]));
        std::process::exit(if redirected.is_ok() { work(&mut &writers[2]).into() } else { 1 });
    };
    drop(writers);
    let _ = unistd::setpgid(child, child);
    let mut texts = <[Spool; 3]>::default();
    let cut = collect(readers, &mut texts, Instant::now() + time, most);
    if !matches!(cut, Ok(None)) {
        let _ = kill(Pid::from_raw(-child.as_raw()), Signal::SIGKILL);
    }
    let ending = match (waitpid(child, None)?, cut?) {
        (_, Some(cut)) => cut,
        (WaitStatus::Signaled(_, signal, _), _) => Ending::Signal(signal as i32),
        (WaitStatus::Exited(_, status), _) => Ending::Status(status as u8),
        _ => Ending::Signal(0),
    };
    let [output, errors, notes] = texts;
    Ok(Child { output, errors, notes, ending })
}

/// Reads until the child has ended and its pipes are empty, or gives the reason to cut it short.
fn collect(
    readers: Vec<io::PipeReader>,
    texts: &mut [Spool; 3],
    deadline: Instant,
    most: u64,
) -> io::Result<Option<Ending>> {
    let mut open: Vec<_> = readers.into_iter().enumerate().collect();
    let mut chunk = vec![0; 64 << 10];
    loop {
        // Only the child has the pipe for notes. A command left in the background may hold the others.
        let has_ended = open.iter().all(|(index, _)| *index != 2);
        let Some(left) = deadline.checked_duration_since(Instant::now()) else {
            return Ok(Some(Ending::OutOfTime));
        };
        let wait = if has_ended {
            PollTimeout::ZERO
        } else {
            PollTimeout::try_from(left).unwrap_or(PollTimeout::MAX)
        };
        let mut polled: Vec<_> =
            open.iter().map(|(_, pipe)| PollFd::new(pipe.as_fd(), PollFlags::POLLIN)).collect();
        match poll(&mut polled, wait) {
            Ok(0) if has_ended => return Ok(None),
            Ok(_) | Err(Errno::EINTR) => {}
            Err(error) => return Err(error.into()),
        }
        let Some(ready) = polled.iter().position(|pipe| pipe.any() == Some(true)) else { continue };
        let (index, pipe) = &mut open[ready];
        match pipe.read(&mut chunk)? {
            0 => drop(open.remove(ready)),
            length if texts[*index].length() + length as u64 > most => {
                return Ok(Some(Ending::TooMuchOutput));
            }
            length => texts[*index].write_all(&chunk[..length])?,
        }
    }
}
