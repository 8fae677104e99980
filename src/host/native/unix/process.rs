//! Signals, descriptors and child processes. These affect the whole process, so only the command uses them,
//! and never the library.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::os::fd::{AsFd, IntoRawFd};
use std::time::Instant;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SigHandler, Signal, kill, signal};
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::{self, ForkResult, Pid};

use super::Stream;
use crate::host::{Bounds, Child, Ending, SavedInput, Spool};

pub const NULL_DEVICE: &str = "/dev/null";
/// Whether a run of a comparison must check its own time limit. Not on Unix, where the parent can kill it.
pub const CHILD_MUST_KEEP_TIME: bool = false;

/// Sets up signals and the standard streams. The command calls this first.
pub fn prepare_process() {
    extern "C" fn do_nothing(_: std::ffi::c_int) {}
    // With a handler, exceeding the file size limit fails the write instead of killing the process.
    // Ignoring the signal would do so too, but shell commands would inherit that.
    // SAFETY: the handler does nothing.
    let _ = unsafe { signal(Signal::SIGXFSZ, SigHandler::Handler(do_nothing)) };
    // A closed stream must stay unusable, and its descriptor must not go to the next file that is opened.
    // So the null device is opened on it, in the wrong direction.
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

/// Runs `work` in a forked child, and returns what the child wrote and how it ended. This process must have
/// only one thread. `work` gets a pipe for its notes, and returns the exit status. The child is killed
/// once it passes one of the `bounds`.
pub fn run_child(
    input: &SavedInput,
    bounds: Bounds,
    work: impl FnOnce(&mut dyn Write) -> u8,
) -> io::Result<Child> {
    let mut input = &input.0;
    input.rewind()?;
    let pipe = || io::pipe().map(|(reader, writer)| (reader, File::from(std::os::fd::OwnedFd::from(writer))));
    let (readers, writers): (Vec<_>, Vec<_>) = [pipe()?, pipe()?, pipe()?].into_iter().unzip();
    // SAFETY: the process has one thread, so the child may do all that the parent could.
    let ForkResult::Parent { child } = (unsafe { unistd::fork() })? else {
        drop(readers);
        // The child gets its own process group, so that its shell commands can be killed with it. The alarm
        // ends the child if the parent dies.
        let _ = unistd::setpgid(Pid::from_raw(0), Pid::from_raw(0));
        unistd::alarm::set(bounds.time.as_secs() as u32 + 5);
        let redirected = unistd::dup2_stdin(input)
            .and(unistd::dup2_stdout(&writers[0]))
            .and(unistd::dup2_stderr(&writers[1]));
        std::process::exit(if redirected.is_ok() { work(&mut &writers[2]).into() } else { 1 });
    };
    drop(writers);
    let _ = unistd::setpgid(child, child);
    let mut texts = <[Spool; 3]>::default();
    let cut = collect(readers, &mut texts, bounds);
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

/// Reads the child's output, errors and notes into `texts`. Returns `None` once the child has ended and the
/// pipes are empty, or else the reason why the child must be killed.
fn collect(
    readers: Vec<io::PipeReader>,
    texts: &mut [Spool; 3],
    Bounds { time, max_bytes, mut expected }: Bounds,
) -> io::Result<Option<Ending>> {
    let start = Instant::now();
    let (mut deadline, mut ending_at_deadline) = (start + time, Ending::OutOfTime);
    let mut open: Vec<_> = readers.into_iter().enumerate().collect();
    let mut chunk = vec![0; 64 << 10];
    loop {
        // Only the child holds the pipe for notes, so that pipe closes when the child ends. A command left
        // in the background may hold the other two open.
        let has_ended = open.iter().all(|(index, _)| *index != 2);
        let Some(left) = deadline.checked_duration_since(Instant::now()) else {
            return Ok(Some(ending_at_deadline));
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
            length if texts[*index].length() + length as u64 > max_bytes => {
                return Ok(Some(Ending::TooMuchOutput));
            }
            length => {
                if let Some(known) = expected.filter(|_| *index == 0)
                    && !known.has(texts[0].length(), &chunk[..length])?
                {
                    (deadline, ending_at_deadline) = (start + time.min(known.patience), Ending::Departed);
                    expected = None;
                }
                texts[*index].write_all(&chunk[..length])?;
            }
        }
    }
}
