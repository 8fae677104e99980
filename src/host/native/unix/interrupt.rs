//! Catches Ctrl-C for long enough to say where the run was.

use std::ffi::c_int;
use std::sync::atomic::Ordering;

use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, Signal, raise, sigaction};
use nix::unistd::alarm;

use crate::host::native::{IS_INTERRUPTED, is_interrupted};

/// How many seconds a run has to notice, if it is stuck in one call.
const GRACE: u32 = 2;

fn handle(signal: Signal, handler: SigHandler) -> Option<SigAction> {
    // SAFETY: the handlers here make only calls that are safe in one.
    unsafe { sigaction(signal, &SigAction::new(handler, SaFlags::empty(), SigSet::empty())) }.ok()
}

/// A second interrupt changes nothing, since `timeout` sends one to the process and one to its group.
extern "C" fn on_interrupt(_: c_int) {
    if !IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
        handle(Signal::SIGALRM, SigHandler::Handler(on_alarm));
        alarm::set(GRACE);
        // Ctrl-C may also have ended the reader of the backtrace. The run must still end by the interrupt.
        handle(Signal::SIGPIPE, SigHandler::SigIgn);
    }
}

extern "C" fn on_alarm(_: c_int) {
    end_if_interrupted();
}

/// Catches interrupts, unless the process was started to ignore them.
pub fn catch_interrupts() {
    let before = handle(Signal::SIGINT, SigHandler::Handler(on_interrupt));
    if before.is_some_and(|action| matches!(action.handler(), SigHandler::SigIgn)) {
        handle(Signal::SIGINT, SigHandler::SigIgn);
    }
}

/// Calls `write` while `SIGPIPE` is ignored, so that a broken pipe fails the write and does not end the
/// process.
pub fn ignoring_broken_pipes(write: impl FnOnce()) {
    let before = handle(Signal::SIGPIPE, SigHandler::SigIgn);
    write();
    if let Some(action) = before {
        handle(Signal::SIGPIPE, action.handler());
    }
}

/// Ends the process by the interrupt that was caught, if one was.
pub fn end_if_interrupted() {
    if is_interrupted() {
        handle(Signal::SIGINT, SigHandler::SigDfl);
        let _ = raise(Signal::SIGINT);
    }
}
