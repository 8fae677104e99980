//! What the test programs share.

use m4_conformance::run::M4;

/// The one that was just built, unless `M4_UNDER_TEST` has the whole path of another.
pub fn ours() -> M4 {
    M4 { path: std::env::var_os("M4_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_m4").into()).into() }
}
