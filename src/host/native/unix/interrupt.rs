//! Catches Ctrl-C, so that `--backtrace` can report where the run was before the process ends.

use std::ffi::c_int;
use std::sync::atomic::Ordering;

use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, raise, sigaction};
use nix::unistd::alarm;

use crate::host::native::{IS_INTERRUPTED, is_interrupted};

/// How many seconds a run has to notice an interrupt. A run that is stuck in one call is ended after that.
const GRACE_SECONDS: u32 = 2;

/// Sets the handler of `signal`. Returns the previous action, or `None` on failure.
fn set_handler(signal: Signal, handler: SigHandler) -> Option<SigAction> {
    // SAFETY: the handlers in this file call only async-signal-safe functions.
    unsafe { sigaction(signal, &SigAction::new(handler, SaFlags::empty(), SigSet::empty())) }.ok()
}

/// Records an interrupt. A second interrupt is ignored, since `timeout` sends one to the process and one to
/// its group.
extern "C" fn on_interrupt(_: c_int) {
    if !IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
        set_handler(Signal::SIGALRM, SigHandler::Handler(on_alarm));
        alarm::set(GRACE_SECONDS);
        // Ctrl-C may also have ended the reader of the backtrace. The run must still end by the interrupt.
        set_handler(Signal::SIGPIPE, SigHandler::SigIgn);
    }
}

extern "C" fn on_alarm(_: c_int) {
    end_if_interrupted();
}

/// Starts to catch interrupts, unless the process was started with them ignored.
pub fn catch_interrupts() {
    let before = set_handler(Signal::SIGINT, SigHandler::Handler(on_interrupt));
    if before.is_some_and(|action| matches!(action.handler(), SigHandler::SigIgn)) {
        set_handler(Signal::SIGINT, SigHandler::SigIgn);
    }
}

/// Calls `write` while `SIGPIPE` is ignored, so that a broken pipe fails the write and does not end the
/// process.
pub fn ignoring_broken_pipes(write: impl FnOnce()) {
    let before = set_handler(Signal::SIGPIPE, SigHandler::SigIgn);
    write();
    if let Some(action) = before {
        set_handler(Signal::SIGPIPE, action.handler());
    }
}

/// If an interrupt was caught, ends the process with `SIGINT`.
pub fn end_if_interrupted() {
    if is_interrupted() {
        set_handler(Signal::SIGINT, SigHandler::SigDfl);
        let _ = raise(Signal::SIGINT);
    }
}
