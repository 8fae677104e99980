//! Catches Ctrl-C, so that `--backtrace` can report where the run was before the process ends.

use std::sync::atomic::Ordering;
use std::time::Duration;

use windows_sys::Win32::Foundation::{FALSE, STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::{CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

use crate::host::native::{IS_INTERRUPTED, is_interrupted};

/// How long a run has to notice an interrupt. A run that is stuck in one call is ended after that.
const GRACE: Duration = Duration::from_secs(2);

/// Records an interrupt. Windows calls this handler on a new thread, and ends the process when it returns.
extern "system" fn on_event(event: u32) -> BOOL {
    if event == CTRL_C_EVENT && !IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
        std::thread::sleep(GRACE);
    }
    FALSE
}

/// Starts to catch the first interrupt, unless the process was started with interrupts ignored.
pub fn catch_interrupts() {
    // SAFETY: the handler lasts as long as the process.
    unsafe { SetConsoleCtrlHandler(Some(on_event), TRUE) };
}

/// If an interrupt was caught, ends the process with the status that Windows uses for Ctrl-C.
pub fn end_if_interrupted() {
    if is_interrupted() {
        std::process::exit(STATUS_CONTROL_C_EXIT);
    }
}
