//! A quick, fixed set of generated programs. `m4-conformance generate` runs any number.

mod common;

use std::process::ExitCode;

use anyhow::ensure;
use m4_conformance::differential::{Kind, try_seeds};
use m4_conformance::locate;
use m4_conformance::profile::Profile;
use m4_conformance::reference::Pairing;
use m4_conformance::trial::{self, trial};

fn main() -> ExitCode {
    let kinds = [
        (Kind::Programs, 1500),
        (Kind::Corners, 500),
        (Kind::Libraries, 500),
        (Kind::Patterns, 300),
        (Kind::Eval, 200),
        (Kind::Format, 200),
        (Kind::Freezing, 200),
        (Kind::Check, 200),
    ];
    let test = |(kind, count): (Kind, usize)| {
        trial(format!("generated::{kind:?}").to_lowercase(), move || {
            let pairing = Pairing::new(common::ours(), Profile::Gnu)?;
            let summary = try_seeds(kind, &pairing, &locate::gnu()?, 0..count as u64)?;
            ensure!(summary.failed == 0, "{}", summary.failures.join("\n"));
            ensure!(summary.agreed > count / 4, "only {} of {count} programs applied", summary.agreed);
            Ok(())
        })
    };
    trial::run(kinds.map(test).into())
}
