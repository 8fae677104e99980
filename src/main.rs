//! The `m4` command.
//!
//! On Unix it starts as a C program does. Rust's own start-up takes time, which builds pay thousands of
//! times over, and ignores `SIGPIPE`.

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
