//! What real programs did with generated programs, so that each profile can be held to its own with
//! none at hand. A result is kept as a digest, and its program as a seed.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::differential::{self, Kind, Trial};
use crate::reference::{Pairing, real_result};
use crate::run::{Job, M4, Run};
use crate::{data_path, digest, in_parallel, suite};

const COUNTS: [(Kind, u64); 5] =
    [(Kind::Programs, 300), (Kind::Corners, 600), (Kind::Eval, 60), (Kind::Patterns, 60), (Kind::Format, 20)];

/// In place of a digest: the real program crashed, never ended or went wrong in a known way.
const SET_ASIDE: &str = "-";
/// Before a digest: the profile did not give this result when it was recorded.
const MISSED: char = '!';

#[derive(Default)]
pub struct Replay {
    pub agreed: usize,
    /// Those that the profile is known to miss.
    pub missed: usize,
    pub failures: Vec<String>,
}

fn counts(pairing: &Pairing) -> impl Iterator<Item = (Kind, u64)> {
    let kinds = Kind::all_for(pairing.profile);
    COUNTS.into_iter().filter(move |(kind, _)| kinds.contains(kind))
}

fn file(pairing: &Pairing) -> String {
    format!("recordings/{}.txt", pairing.profile.name())
}

/// With a digest of them all, by which a change to a generator is noticed.
fn jobs(pairing: &Pairing, kind: Kind, count: u64) -> (Vec<Job>, String) {
    let jobs: Vec<_> =
        (0..count).map(|seed| pairing.fit(differential::job(kind, pairing.profile, seed))).collect();
    let all = digest(&[format!("{jobs:?}").as_bytes()]);
    (jobs, all)
}

fn pin(pairing: &Pairing, run: Run) -> String {
    digest(&[pairing.gist(run).transcript().as_bytes()])[..6].to_owned()
}

/// Rewrites the recordings of a profile.
pub fn record(pairing: &Pairing, real: &M4) -> Result<()> {
    let mut text = format!(
        "# For each kind of generated program: a digest of the programs, then one of the real result for each seed.\n\
         # {SET_ASIDE} is a program that does not apply, and {MISSED} a result that the profile misses.\n\
         # Rewritten by: m4-conformance record --profile {} --reference PATH\n",
        pairing.profile.name()
    );
    for (kind, count) in counts(pairing) {
        let (jobs, all) = jobs(pairing, kind, count);
        let result = |job: &Job| -> Result<String> {
            let mark = match pairing.same_result(real, job)? {
                Trial::SetAside => return Ok(SET_ASIDE.to_owned()),
                Trial::Agrees => String::new(),
                Trial::Fails(_) => MISSED.to_string(),
            };
            Ok(mark
                + &pin(pairing, real_result(real, job, false)?.context("the real program is not steady")?))
        };
        let results = in_parallel(&jobs, result).into_iter().collect::<Result<Vec<_>>>()?;
        text.extend(
            results.chunks(10).map(|results| format!("{} {all} {}\n", kind.name(), results.join(" "))),
        );
    }
    Ok(fs::write(data_path(&file(pairing)), text)?)
}

pub fn replay(pairing: &Pairing) -> Result<Replay> {
    let (records, mut replay) = (suite::records(file(pairing), 3)?, Replay::default());
    for (kind, count) in counts(pairing) {
        let ((jobs, all), lines) =
            (jobs(pairing, kind, count), records.iter().filter(|record| record[0] == kind.name()));
        ensure!(
            lines.clone().all(|record| record[1] == all),
            "the {kind:?} generator has changed: record again"
        );
        let recorded: Vec<_> = lines.flat_map(|record| record[2].split(' ')).zip(&jobs).collect();
        ensure!(recorded.len() == jobs.len(), "{} lacks some results of {kind:?}", file(pairing));
        let agrees = |&(result, job): &(&str, &Job)| -> Result<Option<bool>> {
            if result == SET_ASIDE {
                return Ok(None);
            }
            Ok(Some(pin(pairing, pairing.run(job, true)?) == result.trim_start_matches(MISSED)))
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
