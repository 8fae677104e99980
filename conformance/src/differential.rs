//! Tries generated programs against a real m4, or against a property, and shrinks those that fail.

use std::ops::Range;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::ValueEnum;

use crate::generate::{self, Flavour};
use crate::profile::Profile;
use crate::reference::Pairing;
use crate::run::{self, Ending, Job, M4, Run};
use crate::{in_parallel, locate};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Kind {
    /// Programs that mix everything give the reference's result
    Programs,
    /// So do short ones, made of the corners in which dialects differ
    Corners,
    /// So do those that call a few macros many times
    Libraries,
    /// So do regexp and patsubst
    Patterns,
    /// So does eval
    Eval,
    /// So does format
    Format,
    /// --check reports each program on which the reference differs from GNU m4
    Findings,
    /// --compare tells whether the reference differs from GNU m4
    Comparisons,
    /// Freezing midway changes nothing, whichever program writes or reads the file
    Freezing,
    /// Where --check is silent, the target profile gives the same output and status
    Check,
}

impl Kind {
    /// Returns the name that `--kind` takes.
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// Those that apply to a profile.
    pub fn all_for(profile: Profile) -> Vec<Kind> {
        use Kind::*;
        let own: &[Kind] =
            if profile == Profile::Gnu { &[Libraries, Freezing, Check] } else { &[Findings, Comparisons] };
        let languages: &[Kind] = match profile {
            Profile::Sysv | Profile::Posix | Profile::Traditional => &[Eval],
            Profile::Freebsd | Profile::Openbsd => &[Patterns, Eval],
            _ => &[Patterns, Eval, Format],
        };
        [&[Programs, Corners], languages, own].concat()
    }
}

pub enum Trial {
    Agrees,
    /// The program does not end, crashes the reference, or misses the premise.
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

pub fn try_seeds(kind: Kind, pairing: &Pairing, reference: &M4, seeds: Range<u64>) -> Result<Summary> {
    const SHRUNK: usize = 8;
    const SHRINKING_TIME: Duration = Duration::from_secs(10);
    let (seeds, ours): (Vec<_>, _) = (seeds.collect(), &pairing.ours);
    let gnu = matches!(kind, Kind::Findings | Kind::Comparisons).then(locate::gnu).transpose()?;
    let attempt_as_it_is = |job: &Job| match (kind, &gnu) {
        (Kind::Freezing, _) => freezing(ours, reference, job),
        (Kind::Check, _) => silent_check(ours, job),
        (Kind::Findings, Some(gnu)) => pairing.check_finds(gnu, reference, job),
        (Kind::Comparisons, Some(gnu)) => pairing.compare_agrees(gnu, reference, job),
        _ => pairing.same_result(reference, job),
    };
    let attempt = |job: &Job| attempt_as_it_is(&pairing.fit(job.clone()));
    let job = |kind, seed| job(kind, pairing.profile, seed);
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
        let (mut report, start) = (report.clone(), Instant::now());
        let job =
            shrink(job(kind, *seed), |job| match (start.elapsed() < SHRINKING_TIME).then(|| attempt(job)) {
                Some(Ok(Trial::Fails(newer))) => {
                    report = newer;
                    true
                }
                _ => false,
            });
        let job = pairing.fit(job);
        let files: String = job
            .files
            .iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(name, text)| format!("{name}: \"{}\"\n", text.escape_ascii()))
            .collect();
        format!(
            "{kind:?}, seed {seed}: m4 {}\n{files}input: \"{}\"\n{report}",
            job.arguments.join(" "),
            job.input.escape_ascii()
        )
    });
    Ok(summary)
}

pub fn job(kind: Kind, profile: Profile, seed: u64) -> Job {
    // A program that stops at the first error would never get to most of many calls.
    let calls = if profile.is_exact() { 25 } else { 3 };
    match kind {
        Kind::Programs => generate::program(seed, Flavour::Anything),
        Kind::Findings | Kind::Comparisons if seed.is_multiple_of(2) => {
            generate::program(seed, Flavour::Anything)
        }
        Kind::Corners | Kind::Findings | Kind::Comparisons => generate::corners(seed),
        Kind::Libraries => generate::library(seed),
        Kind::Freezing => generate::program(seed, Flavour::Freezable),
        Kind::Check if seed.is_multiple_of(2) => generate::program(seed, Flavour::NearlyPortable),
        Kind::Check => generate::corners(seed),
        Kind::Patterns => {
            generate::patterns(seed, calls, matches!(profile, Profile::Freebsd | Profile::Openbsd))
        }
        Kind::Eval => generate::expressions(seed, calls),
        Kind::Format => generate::formats(seed, calls),
    }
}

fn impatiently(ours: &M4, job: &Job) -> Result<Run> {
    Ok(run::endless_if_refused(ours.run(&job.with_options(&run::LOW_LIMITS))?))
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

/// Tries the promise of `--check` for every pair of profiles. Gives for how many it was silent.
pub fn check_promise(ours: &M4, job: &Job, mask: impl Fn(Run) -> Run) -> Result<Result<usize, String>> {
    let under = |profile: Profile| job.with_options(&[format!("--profile={}", profile.name())]);
    let runs = Profile::ALL.iter().map(|&profile| impatiently(ours, &under(profile)).map(&mask));
    let (runs, mut silent) = (runs.collect::<Result<Vec<_>>>()?, 0);
    for own in Profile::ALL {
        let check = impatiently(ours, &under(own).with_options(&["--check", "--message-format=json"]))?;
        if !matches!(check.ending, Ending::Status(0 | 1)) {
            continue;
        }
        let mut named = vec![own];
        for finding in serde_json::Deserializer::from_slice(&check.output).into_iter::<serde_json::Value>() {
            let finding = finding?;
            // Every profile takes every option, so no finding about one tells how a profile differs.
            let profiles = finding["profiles"].as_array().filter(|_| finding["rule"] != "option");
            named.extend(
                profiles.into_iter().flatten().filter_map(|it| Profile::named(it["profile"].as_str()?)),
            );
        }
        for target in Profile::ALL.into_iter().filter(|target| !named.contains(target)) {
            let (left, right) = (&runs[own as usize], &runs[target as usize]);
            if (&left.output, left.ending) != (&right.output, right.ending) {
                let diff = left.diff(right, [own.name(), target.name()]);
                return Ok(Err(format!("the check is silent, yet:\n{diff}")));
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
                    if !can_cut(text(&mut job, index), at..end)
                        || !keep_if_failing(&mut job, &|job| drop(text(job, index).drain(at..end)))
                    {
                        at += size.div_ceil(3);
                    }
                }
            }
        }
    }
    job
}

/// Half a character, or a last line without its newline, often fails for a reason of its own.
fn can_cut(text: &[u8], part: Range<usize>) -> bool {
    let is_edge = |at: usize| text.get(at).is_none_or(|byte| !(0x80..0xc0).contains(byte));
    is_edge(part.start)
        && is_edge(part.end)
        && (part.start == 0 || part.end < text.len() || !text.ends_with(b"\n"))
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
