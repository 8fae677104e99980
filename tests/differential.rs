//! Tests a fixed set of generated programs against GNU m4. `m4-conformance generate` tests any number.

mod common;

use std::process::ExitCode;

use anyhow::{Result, ensure};
use m4_conformance::differential::{Kind, try_seeds};
use m4_conformance::profile::Profile;
use m4_conformance::reference::Pairing;
use m4_conformance::run::Ending;
use m4_conformance::trial::{self, trial};
use m4_conformance::{generate, locate};

/// Each kind of test, how many programs it tries, and the minimum number that must agree.
///
/// A program that is set aside tests nothing, and a fault can cause that too, for example by making
/// runs endless. The seeds are fixed, so each minimum is the measured count less about 1%. The margin
/// is for a busy machine, on which GNU m4 can miss its time limit.
const KINDS: [(Kind, u64, usize); 9] = [
    (Kind::Programs, 1500, 1475),
    (Kind::Corners, 500, 495),
    (Kind::Libraries, 500, 473),
    (Kind::Patterns, 300, 297),
    (Kind::Eval, 200, 198),
    (Kind::Format, 200, 198),
    // A program is frozen only if it succeeds, and about a third end in an error.
    (Kind::Freezing, 200, 135),
    (Kind::Check, 200, 195),
    // A program is set aside if it has nothing to mend.
    (Kind::Fixes, 200, 160),
];

/// The large programs of the memory check must run to their end, and give GNU m4's result.
fn large_programs() -> Result<()> {
    let gnu = locate::gnu()?;
    for seed in 0..generate::LARGE_PROGRAMS {
        let job = generate::large(seed);
        let (theirs, ours) = (gnu.run(&job)?, common::ours().run(&job)?);
        ensure!(theirs.ending == Ending::Status(0), "seed {seed}: GNU m4 ends in {:?}", theirs.ending);
        ensure!(ours == theirs, "seed {seed}: the results differ, and ours ends in {:?}", ours.ending);
    }
    Ok(())
}

fn main() -> ExitCode {
    let test = |(kind, count, minimum): (Kind, u64, usize)| {
        trial(format!("generated::{}", kind.name()), move || {
            let pairing = Pairing::new(common::ours(), Profile::Gnu)?;
            let summary = try_seeds(kind, &pairing, &locate::gnu()?, 0..count)?;
            ensure!(summary.failed == 0, "{}", summary.failures.join("\n"));
            ensure!(
                summary.agreed >= minimum,
                "only {} of {count} programs applied, and the minimum is {minimum}",
                summary.agreed
            );
            Ok(())
        })
    };
    let mut trials = Vec::from(KINDS.map(test));
    trials.push(trial("generated::large", large_programs));
    trial::run(trials)
}
