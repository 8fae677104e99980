//! The code that the test programs share.

use m4_conformance::run::M4;

/// Returns the m4 under test: the program at the absolute path in `M4_UNDER_TEST`, or else the one
/// that Cargo has just built.
pub fn ours() -> M4 {
    M4 { path: std::env::var_os("M4_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_m4").into()).into() }
}
