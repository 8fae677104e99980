//! Catches Ctrl-C for long enough to say where the run was.

use std::sync::atomic::Ordering;
use std::time::Duration;

use windows_sys::Win32::Foundation::{FALSE, STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::{CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

use crate::host::native::{IS_INTERRUPTED, is_interrupted};

/// How long a run has to notice, if it is stuck in one call.
const GRACE: Duration = Duration::from_secs(2);

/// It runs on a thread of its own. The system ends the process when it returns.
extern "system" fn on_event(event: u32) -> BOOL {
    if event == CTRL_C_EVENT && !IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
        std::thread::sleep(GRACE);
    }
    FALSE
}

/// Catches the first interrupt, unless the process was started to ignore them.
pub fn catch_interrupts() {
    // SAFETY: the handler lasts as long as the process.
    unsafe { SetConsoleCtrlHandler(Some(on_event), TRUE) };
}

/// Ends the process by the interrupt that was caught, if one was.
pub fn end_if_interrupted() {
    if is_interrupted() {
        std::process::exit(STATUS_CONTROL_C_EXIT);
    }
}
