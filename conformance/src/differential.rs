//! Tries generated programs against GNU m4, or against a property, and shrinks those that fail.

use std::ops::Range;
use std::time::Duration;

use anyhow::Result;
use clap::ValueEnum;

use crate::generate::{self, Flavour};
use crate::in_parallel;
use crate::profile::Profile;
use crate::run::{self, Ending, Job, M4, Run};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Kind {
    /// Programs that mix everything, against GNU m4, with and without -G
    Programs,
    /// regexp and patsubst, against GNU m4
    Patterns,
    /// eval, against GNU m4
    Eval,
    /// format, against GNU m4
    Format,
    /// Freezing midway changes nothing, whichever program writes or reads the file
    Freezing,
    /// Where --check is silent, the target profile gives the same output and status
    Check,
}

enum Trial {
    Agrees,
    /// The program does not end, crashes GNU m4, or misses the premise.
    SetAside,
    Fails(String),
}

#[derive(Default)]
pub struct Summary {
    pub agreed: usize,
    pub set_aside: usize,
    pub failed: usize,
    /// The first few, shrunk.
    pub failures: Vec<String>,
}

pub fn try_seeds(kind: Kind, ours: &M4, gnu: &M4, seeds: Range<u64>) -> Result<Summary> {
    const SHRUNK: usize = 8;
    let seeds: Vec<_> = seeds.collect();
    let attempt = |job: &Job| match kind {
        Kind::Freezing => freezing(ours, gnu, job),
        Kind::Check => silent_check(ours, job),
        _ => against_reference(ours, gnu, job),
    };
    let mut summary = Summary::default();
    let mut failed = Vec::new();
    for (&seed, trial) in seeds.iter().zip(in_parallel(&seeds, |&seed| attempt(&job(kind, seed)))) {
        match trial? {
            Trial::Agrees => summary.agreed += 1,
            Trial::SetAside => summary.set_aside += 1,
            Trial::Fails(report) => failed.push((seed, report)),
        }
    }
    summary.failed = failed.len();
    summary.failures = in_parallel(&failed[..failed.len().min(SHRUNK)], |(seed, report)| {
        let mut report = report.clone();
        let job = shrink(job(kind, *seed), |job| match attempt(job) {
            Ok(Trial::Fails(newer)) => {
                report = newer;
                true
            }
            _ => false,
        });
        let files: String =
            job.files.iter().map(|(name, text)| format!("{name}: \"{}\"\n", text.escape_ascii())).collect();
        format!(
            "{kind:?}, seed {seed}: m4 {}\n{files}input: \"{}\"\n{report}",
            job.arguments.join(" "),
            job.input.escape_ascii()
        )
    });
    Ok(summary)
}

fn job(kind: Kind, seed: u64) -> Job {
    match kind {
        Kind::Programs => generate::program(seed, Flavour::Anything),
        Kind::Freezing => generate::program(seed, Flavour::Freezable),
        Kind::Check => generate::program(seed, Flavour::NearlyPortable),
        Kind::Patterns => generate::patterns(seed),
        Kind::Eval => generate::expressions(seed),
        Kind::Format => generate::formats(seed),
    }
}

fn impatiently(ours: &M4, job: &Job) -> Result<Run> {
    Ok(run::endless_if_refused(ours.run(&job.with_options(&run::IMPATIENCE))?))
}

fn against_reference(ours: &M4, gnu: &M4, job: &Job) -> Result<Trial> {
    let mut own = impatiently(ours, job)?;
    let time_limit = if own.ending == Ending::Endless { Duration::from_millis(100) } else { job.time_limit };
    let theirs = gnu.run(&Job { time_limit, ..job.clone() })?;
    let has_crashed = [&b"stack overflow\n"[..], b"Segmentation fault\n"]
        .iter()
        .any(|words| theirs.errors.ends_with(words));
    if has_crashed || !matches!(theirs.ending, Ending::Status(_)) {
        return Ok(if matches!(own.ending, Ending::Signal(_)) {
            Trial::Fails(own.transcript())
        } else {
            Trial::SetAside
        });
    }
    if own.ending == Ending::Endless {
        own = ours.run(job)?;
    }
    Ok(if own == theirs { Trial::Agrees } else { Trial::Fails(theirs.diff(&own, ["GNU m4", "ours"])) })
}

fn freezing(ours: &M4, gnu: &M4, job: &Job) -> Result<Trial> {
    let operands = |arguments: &[&str]| Job {
        arguments: arguments.iter().map(|&word| word.to_owned()).collect(),
        ..job.clone()
    };
    let whole = impatiently(ours, &operands(&[generate::FIRST_HALF, "-"]))?;
    if whole.ending != Ending::Status(0) {
        return Ok(Trial::SetAside);
    }
    for (writer, reader, label) in
        [(ours, ours, "ours to ours"), (ours, gnu, "ours to GNU"), (gnu, ours, "GNU to ours")]
    {
        let directory = tempfile::tempdir()?;
        let first = writer.run_in(directory.path(), &operands(&["-Fstate", generate::FIRST_HALF]))?;
        let second = reader.run_in(directory.path(), &operands(&["-Rstate"]))?;
        let halves = Run {
            output: [first.output, second.output].concat(),
            errors: whole.errors.clone(),
            ending: second.ending,
        };
        if halves != whole {
            return Ok(Trial::Fails(whole.diff(&halves, ["in one run", label])));
        }
    }
    Ok(Trial::Agrees)
}

/// Tries the promise of `--check` for every pair of profiles. Gives how many were silent.
pub fn check_promise(ours: &M4, job: &Job, mask: impl Fn(Run) -> Run) -> Result<Result<usize, String>> {
    let under = |profile: Profile| job.with_options(&[format!("--profile={}", profile.name())]);
    let runs = Profile::ALL
        .map(|profile| impatiently(ours, &under(profile)).map(&mask))
        .into_iter()
        .collect::<Result<Vec<_>>>()?;
    let mut silent = 0;
    for (own, target) in Profile::ALL
        .into_iter()
        .flat_map(|own| Profile::ALL.map(|target| (own, target)))
        .filter(|(own, target)| own != target)
    {
        let check = impatiently(ours, &under(own).with_options(&[format!("--check={}", target.name())]))?;
        let (left, right) = (&runs[own as usize], &runs[target as usize]);
        if check.ending == Ending::Status(0) && check.output.is_empty() {
            if (&left.output, left.ending) != (&right.output, right.ending) {
                return Ok(Err(format!(
                    "the check is silent, yet:\n{}",
                    left.diff(right, [own.name(), target.name()])
                )));
            }
            silent += 1;
        }
    }
    Ok(Ok(silent))
}

fn silent_check(ours: &M4, job: &Job) -> Result<Trial> {
    Ok(match check_promise(ours, job, |run| run)? {
        Ok(0) => Trial::SetAside,
        Ok(_) => Trial::Agrees,
        Err(report) => Trial::Fails(report),
    })
}

/// Removes options and ever smaller stretches of text, for as long as the job `fails`.
pub fn shrink(mut job: Job, mut fails: impl FnMut(&Job) -> bool) -> Job {
    fn text(job: &mut Job, index: usize) -> &mut Vec<u8> {
        job.files.get_mut(index).map_or(&mut job.input, |(_, text)| text)
    }
    let mut keep_if_failing = |job: &mut Job, change: &dyn Fn(&mut Job)| {
        let mut smaller = job.clone();
        change(&mut smaller);
        fails(&smaller).then(|| *job = smaller).is_some()
    };
    for _round in 0..2 {
        for index in (0..job.arguments.len()).rev() {
            keep_if_failing(&mut job, &|job| drop(job.arguments.remove(index)));
        }
        for index in (0..=job.files.len()).rev() {
            for size in [4096, 512, 128, 32, 12, 5, 3, 2, 1] {
                let mut at = 0;
                while at < text(&mut job, index).len() {
                    let end = text(&mut job, index).len().min(at + size);
                    if !keep_if_failing(&mut job, &|job| drop(text(job, index).drain(at..end))) {
                        at += size.div_ceil(3);
                    }
                }
            }
        }
    }
    job
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_keeps_only_what_fails() {
        let job = Job::new(["-s", "-G"], "a long input with one ! in it").with_file("other", "text");
        let small = shrink(job, |job| job.input.contains(&b'!') && job.arguments.contains(&"-G".to_owned()));
        assert_eq!(
            (&small.input[..], &small.arguments[..], &small.files[0].1[..]),
            (&b"!"[..], &["-G".to_owned()][..], &b""[..])
        );
    }
}
