//! Interrupts, and the runs of a comparison. These affect the whole process, so only the command uses them,
//! and never the library.
//!
//! Windows cannot fork. So a run of a comparison happens in this process with the standard streams
//! redirected, while a second thread checks its time and the size of its output.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle, RawHandle};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{process, ptr, thread};

use windows_sys::Win32::Foundation::TRUE;
use windows_sys::Win32::System::Console::{
    STD_ERROR_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetConsoleCtrlHandler, SetStdHandle,
};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, TerminateJobObject,
};

use super::stream::{IS_CUT_SHORT, Stream};
use crate::host::native::temporary::anonymous_file;
use crate::host::{Bounds, Child, Ending, SavedInput, Spool};

pub const NULL_DEVICE: &str = "NUL";
/// Whether a run of a comparison must check its own time limit. On Windows it must, since another thread
/// can only kill its shell commands and fail its writes.
pub const CHILD_MUST_KEEP_TIME: bool = true;

/// The job object that holds the shell commands of the current run, and every process that they start.
static JOB: Mutex<Option<OwnedHandle>> = Mutex::new(None);

pub fn prepare_process() {}

pub fn ignore_interrupts() {
    // SAFETY: no handler is installed.
    unsafe { SetConsoleCtrlHandler(None, TRUE) };
}

fn job() -> MutexGuard<'static, Option<OwnedHandle>> {
    JOB.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Adds a shell command to the current run's job object, so that it is killed if the run is stopped.
pub(super) fn adopt(command: &process::Child) {
    if let Some(job) = &*job() {
        // SAFETY: both handles are open.
        unsafe { AssignProcessToJobObject(job.as_raw_handle(), command.as_raw_handle()) };
    }
}

/// Runs `work` with the standard streams redirected, and returns what it wrote and how it ended. `work`
/// gets a writer for its notes, and returns the exit status. The run is stopped once it passes one of the
/// `bounds`.
pub fn run_child(
    input: &SavedInput,
    bounds: Bounds,
    work: impl FnOnce(&mut dyn Write) -> u8,
) -> io::Result<Child> {
    let (mut input, files, mut notes) = (&input.0, [anonymous_file()?, anonymous_file()?], Spool::default());
    input.rewind()?;
    // SAFETY: the attributes and the name may be null, and nothing else owns the new handle.
    let new_job = unsafe { HandleOrNull::from_raw_handle(CreateJobObjectW(ptr::null(), ptr::null())) };
    *job() = Some(new_job.try_into().map_err(|_| io::Error::last_os_error())?);
    let (is_running, has_ended) = channel();
    let (status, cut) = thread::scope(|scope| {
        let watch = || cut_short_when_due(has_ended, &files, bounds);
        let watcher = thread::Builder::new().spawn_scoped(scope, watch)?;
        let own_streams = redirect([input, &files[0], &files[1]].map(File::as_raw_handle));
        let status = work(&mut notes);
        redirect(own_streams);
        drop(is_running);
        io::Result::Ok((status, watcher.join().ok().flatten()))
    })?;
    *job() = None;
    IS_CUT_SHORT.store(false, Ordering::Relaxed);
    let [output, errors] = files.map(Spool::of_file);
    Ok(Child { output: output?, errors: errors?, notes, ending: cut.unwrap_or(Ending::Status(status)) })
}

/// Sets the handles of standard input, output and error, and returns the previous handles.
fn redirect(handles: [RawHandle; 3]) -> [RawHandle; 3] {
    let before = [Stream::Input, Stream::Output, Stream::Errors].map(Stream::handle);
    for (stream, handle) in [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE].into_iter().zip(handles) {
        // SAFETY: the caller restores the previous handles before it closes the new ones.
        unsafe { SetStdHandle(stream, handle) };
    }
    before
}

/// Waits until the run has ended, and stops it if it exceeds a limit. Returns the limit that was exceeded,
/// or `None`.
fn cut_short_when_due(
    has_ended: Receiver<()>,
    files: &[File; 2],
    Bounds { time, max_bytes, expected }: Bounds,
) -> Option<Ending> {
    let (start, mut cut) = (Instant::now(), None);
    loop {
        let is_running = has_ended.recv_timeout(Duration::from_millis(10)) == Err(RecvTimeoutError::Timeout);
        let lengths = files.each_ref().map(|file| file.metadata().map_or(0, |metadata| metadata.len()));
        cut = cut.or(lengths.iter().any(|&length| length > max_bytes).then_some(Ending::TooMuchOutput));
        // Reading the output would move the position at which the run writes, so only its length is compared.
        let has_departed = expected
            .is_some_and(|known| lengths[0] > known.output.length() && start.elapsed() >= known.patience);
        cut = cut.or((is_running && has_departed).then_some(Ending::Departed));
        cut = cut.or((start.elapsed() >= time).then_some(Ending::OutOfTime));
        if let (Some(_), Some(job)) = (&cut, &*job()) {
            IS_CUT_SHORT.store(true, Ordering::Relaxed);
            // SAFETY: the handle is open.
            unsafe { TerminateJobObject(job.as_raw_handle(), 1) };
        }
        if !is_running {
            return cut;
        }
    }
}
