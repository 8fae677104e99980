//! The `m4` command.
//!
//! It starts as a C program does. Rust's own start-up takes time, which builds pay thousands of
//! times over, and ignores `SIGPIPE`.

#![no_main]

use std::ffi::{CStr, c_char, c_int};

#[unsafe(no_mangle)]
extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: the C runtime passes `count` pointers to strings that last as long as the process.
    let argument = |index| unsafe { CStr::from_ptr(*arguments.add(index)) }.to_bytes();
    polym4::__command(&(0..count as usize).map(argument).collect::<Vec<_>>()).into()
}
