//! What the test programs share.

use m4_conformance::run::M4;

pub fn ours() -> M4 {
    M4 { path: env!("CARGO_BIN_EXE_m4").into() }
}
