//! The `m4` command.
//!
//! On Unix, `main` is the C entry point and not Rust's. Rust's own start-up code takes time, which a build
//! pays for thousands of times. That code also ignores `SIGPIPE`, and m4 must end on a broken pipe.

#![cfg_attr(unix, no_main)]

#[cfg(unix)]
#[unsafe(no_mangle)]
extern "C" fn main(count: std::ffi::c_int, arguments: *const *const std::ffi::c_char) -> std::ffi::c_int {
    // SAFETY: the C runtime passes `count` pointers to strings that last as long as the process.
    let argument = |index| unsafe { std::ffi::CStr::from_ptr(*arguments.add(index)) }.to_bytes();
    polym4::__command(&(0..count as usize).map(argument).collect::<Vec<_>>()).into()
}

#[cfg(not(unix))]
fn main() -> std::process::ExitCode {
    let arguments: Vec<_> = std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    polym4::__command(&arguments.iter().map(String::as_bytes).collect::<Vec<_>>()).into()
}
