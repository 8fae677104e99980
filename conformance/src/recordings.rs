//! Records what real m4 programs do with generated programs, and replays the recordings.
//!
//! A replay tests a profile against its real program on a machine where that program is not installed.
//! A recording stores each result as a digest, and each generated program only as its seed.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::differential::{self, Kind};
use crate::reference::{Outcome, Pairing, real_result};
use crate::run::{Job, M4, Run};
use crate::{data_path, digest, in_parallel, suite};

/// How many programs of each kind are recorded.
const COUNTS: [(Kind, u64); 5] =
    [(Kind::Programs, 300), (Kind::Corners, 600), (Kind::Eval, 60), (Kind::Patterns, 60), (Kind::Format, 20)];

/// The mark that replaces a digest if the real program crashed, never ended or went wrong in a known way.
const SET_ASIDE: &str = "-";
/// The mark before a digest if the profile did not give that result when it was recorded.
const MISSED: char = '!';

/// The totals of replaying the recordings of one profile.
#[derive(Default)]
pub struct Replay {
    pub agreed: usize,
    /// How many results differ, and are marked as known misses in the recording.
    pub missed: usize,
    /// For each other result that differs, the options with which `generate` tests that program again.
    pub failures: Vec<String>,
}

fn counts(pairing: &Pairing) -> impl Iterator<Item = (Kind, u64)> {
    let kinds = Kind::all_for(pairing.profile);
    COUNTS.into_iter().filter(move |(kind, _)| kinds.contains(kind))
}

fn file(pairing: &Pairing) -> String {
    format!("recordings/{}.txt", pairing.profile.name())
}

/// Returns the first `count` programs of a kind, and a digest of them all. A replay compares that
/// digest to notice a change to a generator.
fn jobs(pairing: &Pairing, kind: Kind, count: u64) -> (Vec<Job>, String) {
    let jobs: Vec<_> = (0..count)
        .map(|seed| pairing.with_supported_options(differential::job(kind, pairing.profile, seed)))
        .collect();
    let programs_digest = digest(&[format!("{jobs:?}").as_bytes()]);
    (jobs, programs_digest)
}

/// Returns a short digest of the part of a result that the profile copies.
fn result_digest(pairing: &Pairing, run: Run) -> String {
    digest(&[pairing.copied_part(run).transcript().as_bytes()])[..6].to_owned()
}

/// Runs `real` on the generated programs, and rewrites the recordings of the pairing's profile.
pub fn record(pairing: &Pairing, real: &M4) -> Result<()> {
    let mut text = format!(
        "# For each kind of generated program: a digest of the programs, then one of the real result for each seed.\n\
         # {SET_ASIDE} is a program that does not apply, and {MISSED} a result that the profile misses.\n\
         # Rewritten by: m4-conformance record --profile {} --reference PATH\n",
        pairing.profile.name()
    );
    for (kind, count) in counts(pairing) {
        let (jobs, programs_digest) = jobs(pairing, kind, count);
        let result = |job: &Job| -> Result<String> {
            let mark = match pairing.same_result(real, job)? {
                Outcome::SetAside => return Ok(SET_ASIDE.to_owned()),
                Outcome::Agrees => String::new(),
                Outcome::Fails(_) => MISSED.to_string(),
            };
            let run = real_result(real, &pairing.for_real_program(job), false)?
                .context("the real program finished once, and crashed or hung when it was run again")?;
            Ok(mark + &result_digest(pairing, run))
        };
        let results = in_parallel(&jobs, result).into_iter().collect::<Result<Vec<_>>>()?;
        text.extend(
            results
                .chunks(10)
                .map(|results| format!("{} {programs_digest} {}\n", kind.name(), results.join(" "))),
        );
    }
    Ok(fs::write(data_path(&file(pairing)), text)?)
}

/// Runs our m4 on the generated programs, and compares its results with the recorded ones.
pub fn replay(pairing: &Pairing) -> Result<Replay> {
    let (records, mut replay) = (suite::records(file(pairing), 3)?, Replay::default());
    for (kind, count) in counts(pairing) {
        let ((jobs, programs_digest), lines) =
            (jobs(pairing, kind, count), records.iter().filter(|record| record[0] == kind.name()));
        ensure!(
            lines.clone().all(|record| record[1] == programs_digest),
            "the {kind:?} generator has changed, so run `m4-conformance record` again"
        );
        let recorded: Vec<_> = lines.flat_map(|record| record[2].split(' ')).zip(&jobs).collect();
        ensure!(recorded.len() == jobs.len(), "{} lacks some results of {kind:?}", file(pairing));
        let agrees = |&(result, job): &(&str, &Job)| -> Result<Option<bool>> {
            if result == SET_ASIDE {
                return Ok(None);
            }
            Ok(Some(result_digest(pairing, pairing.run(job, true)?) == result.trim_start_matches(MISSED)))
        };
        for (seed, (agrees, (result, _))) in
            in_parallel(&recorded, agrees).into_iter().zip(&recorded).enumerate()
        {
            match agrees? {
                None => {}
                Some(true) => replay.agreed += 1,
                Some(false) if result.starts_with(MISSED) => replay.missed += 1,
                Some(false) => {
                    replay.failures.push(format!("--kind {} --seed {seed} --count 1", kind.name()))
                }
            }
        }
    }
    Ok(replay)
}
