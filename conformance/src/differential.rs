//! Tests generated programs, and shrinks those that fail. Most kinds of test compare our result with
//! that of a real m4; the others test a property, such as that freezing changes no result.

use std::ops::Range;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::ValueEnum;

use crate::generate::{self, Flavour};
use crate::profile::Profile;
use crate::reference::{Outcome, Pairing};
use crate::run::{self, Ending, Job, M4, Run};
use crate::{in_parallel, locate};

/// A kind of test: which programs are generated, and what must be true of them.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Kind {
    /// Programs that mix all features give the reference's result
    Programs,
    /// Short programs, made of the corner cases in which dialects differ, give the reference's result
    Corners,
    /// Programs that call a few macros many times give the reference's result
    Libraries,
    /// Calls of regexp and patsubst give the reference's result
    Patterns,
    /// Calls of eval give the reference's result
    Eval,
    /// Calls of format give the reference's result
    Format,
    /// --check reports each program on which the reference differs from GNU m4
    Findings,
    /// --compare says correctly whether the reference differs from GNU m4
    Comparisons,
    /// Freezing halfway and reloading changes no result, whichever m4 writes or reads the frozen file
    Freezing,
    /// If --check reports nothing about a target profile, that profile gives the same output and status
    Check,
    /// The reference prints the same after --fix has edited the files, and a second --fix edits nothing
    Fixes,
}

impl Kind {
    /// Returns the name that `--kind` takes.
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// Returns the kinds of test that apply to `profile`.
    pub fn all_for(profile: Profile) -> Vec<Kind> {
        use Kind::*;
        let own: &[Kind] = if profile == Profile::Gnu {
            &[Libraries, Freezing, Check, Fixes]
        } else {
            &[Findings, Comparisons]
        };
        let languages: &[Kind] = match profile {
            Profile::Sysv | Profile::Posix | Profile::Traditional => &[Eval],
            Profile::Freebsd | Profile::Openbsd => &[Patterns, Eval],
            _ => &[Patterns, Eval, Format],
        };
        [&[Programs, Corners], languages, own].concat()
    }
}

/// The totals of testing many programs of one kind.
#[derive(Default)]
pub struct Summary {
    pub agreed: usize,
    pub set_aside: usize,
    pub failed: usize,
    /// A report on each of the first few failures, with its program shrunk.
    pub failures: Vec<String>,
}

/// Generates and tests one program for each seed.
pub fn try_seeds(kind: Kind, pairing: &Pairing, reference: &M4, seeds: Range<u64>) -> Result<Summary> {
    const MAX_SHRUNK: usize = 8;
    const SHRINKING_TIME: Duration = Duration::from_secs(10);
    let (seeds, ours): (Vec<_>, _) = (seeds.collect(), &pairing.ours);
    let gnu = matches!(kind, Kind::Findings | Kind::Comparisons).then(locate::gnu).transpose()?;
    let attempt_with_all_options = |job: &Job| match (kind, &gnu) {
        (Kind::Freezing, _) => test_freezing(ours, reference, job),
        (Kind::Check, _) => test_silent_check(ours, job),
        (Kind::Fixes, _) => test_fixes(ours, reference, job),
        (Kind::Findings, Some(gnu)) => pairing.check_finds(gnu, reference, job),
        (Kind::Comparisons, Some(gnu)) => pairing.compare_agrees(gnu, reference, job),
        _ => pairing.same_result(reference, job),
    };
    let attempt = |job: &Job| attempt_with_all_options(&pairing.with_supported_options(job.clone()));
    let job = |kind, seed| job(kind, pairing.profile, seed);
    let mut summary = Summary::default();
    let mut failed = Vec::new();
    for (&seed, trial) in seeds.iter().zip(in_parallel(&seeds, |&seed| attempt(&job(kind, seed)))) {
        match trial? {
            Outcome::Agrees => summary.agreed += 1,
            Outcome::SetAside => summary.set_aside += 1,
            Outcome::Fails(report) => failed.push((seed, report)),
        }
    }
    summary.failed = failed.len();
    summary.failures = in_parallel(&failed[..failed.len().min(MAX_SHRUNK)], |(seed, report)| {
        let (mut report, start) = (report.clone(), Instant::now());
        let still_fails = |job: &Job| {
            if start.elapsed() < SHRINKING_TIME
                && let Ok(Outcome::Fails(newer)) = attempt(job)
            {
                report = newer;
                return true;
            }
            false
        };
        let job = pairing.with_supported_options(shrink(job(kind, *seed), still_fails));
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

/// Returns the generated program that `seed` picks, for one kind of test under `profile`.
pub fn job(kind: Kind, profile: Profile, seed: u64) -> Job {
    // Other dialects stop at the first error, so they would never reach most of 25 calls.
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
        Kind::Fixes if seed.is_multiple_of(4) => generate::program(seed, Flavour::Anything),
        Kind::Fixes => generate::mendable(seed),
        Kind::Patterns => {
            generate::patterns(seed, calls, matches!(profile, Profile::Freebsd | Profile::Openbsd))
        }
        Kind::Eval => generate::expressions(seed, calls),
        Kind::Format => generate::formats(seed, calls),
    }
}

/// Runs a job within [`run::LOW_LIMITS`].
fn run_within_low_limits(ours: &M4, job: &Job) -> Result<Run> {
    Ok(run::endless_if_refused(ours.run(&job.with_options(&run::LOW_LIMITS))?))
}

/// Tests that a program has the same result in one run as when it is frozen after its first half.
fn test_freezing(ours: &M4, gnu: &M4, job: &Job) -> Result<Outcome> {
    let operands = |arguments: &[&str]| Job {
        arguments: arguments.iter().map(|&word| word.to_owned()).collect(),
        ..job.clone()
    };
    let whole = run_within_low_limits(ours, &operands(&[generate::FIRST_HALF, "-"]))?;
    if whole.ending != Ending::Status(0) {
        return Ok(Outcome::SetAside);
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
            return Ok(Outcome::Fails(whole.diff(&halves, ["in one run", label])));
        }
    }
    Ok(Outcome::Agrees)
}

/// Tests `--fix` on a program, which is set aside if nothing in it is edited.
fn test_fixes(ours: &M4, reference: &M4, job: &Job) -> Result<Outcome> {
    const MAIN: &str = "main.m4";
    let mut job = job.clone().with_file(MAIN, job.input.clone());
    job.arguments.retain(|argument| argument != "-");
    job.arguments.push(MAIN.to_owned());
    let directory = tempfile::tempdir()?;
    let fix = |job: &Job| -> Result<Job> {
        let options = [&["--check=real", "--strict", "--fix"], &run::LOW_LIMITS[..]].concat();
        let run = ours.run_in(directory.path(), &job.with_options(&options))?;
        anyhow::ensure!(!matches!(run.ending, Ending::Signal(_)), "--fix crashes:\n{}", run.transcript());
        let mut fixed = job.clone();
        for (name, text) in &mut fixed.files {
            *text = std::fs::read(directory.path().join(name))?;
        }
        Ok(fixed)
    };
    let fixed = fix(&job)?;
    if fixed.files == job.files {
        return Ok(Outcome::SetAside);
    }
    // An edit may end a warning, and may move the line that a message names.
    let printed = |job| reference.run(job).map(|run| Run { errors: Vec::new(), ..run });
    let (before, after) = (printed(&job)?, printed(&fixed)?);
    Ok(if !matches!(before.ending, Ending::Status(_)) {
        Outcome::SetAside
    } else if before != after {
        Outcome::Fails(before.diff(&after, ["before --fix", "after --fix"]))
    } else if fix(&fixed)?.files != fixed.files {
        Outcome::Fails("a second --fix edits the files again".to_owned())
    } else {
        Outcome::Agrees
    })
}

/// Tests the promise of `--check` for every pair of profiles: if the check under one profile reports
/// nothing about another, both give the same output and status. `mask` removes text that varies.
///
/// The inner result is the number of pairs for which the check was silent, or a report on the first
/// pair for which the promise is broken.
pub fn check_promise(ours: &M4, job: &Job, mask: impl Fn(Run) -> Run) -> Result<Result<usize, String>> {
    let under = |profile: Profile| job.with_options(&[format!("--profile={}", profile.name())]);
    let runs = Profile::ALL.iter().map(|&profile| run_within_low_limits(ours, &under(profile)).map(&mask));
    let (runs, mut silent) = (runs.collect::<Result<Vec<_>>>()?, 0);
    for own in Profile::ALL {
        let targets: Vec<_> =
            Profile::ALL.into_iter().filter(|&other| other != own).map(Profile::name).collect();
        let option = format!("--check={}", targets.join(","));
        let check =
            run_within_low_limits(ours, &under(own).with_options(&[&option, "--message-format=json"]))?;
        match check.ending {
            Ending::Status(0 | 1) => {}
            Ending::Signal(_) => return Ok(Err(format!("the check crashes:\n{}", check.transcript()))),
            // A check that could not finish promises nothing.
            Ending::Status(_) | Ending::Endless => continue,
        }
        let mut named = vec![own];
        for finding in serde_json::Deserializer::from_slice(&check.output).into_iter::<serde_json::Value>() {
            let finding = finding?;
            // Every profile takes every option, so a finding about an option does not mean that it differs.
            let profiles = finding["profiles"].as_array().filter(|_| finding["rule"] != "option");
            named.extend(
                profiles.into_iter().flatten().filter_map(|entry| Profile::named(entry["profile"].as_str()?)),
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

fn test_silent_check(ours: &M4, job: &Job) -> Result<Outcome> {
    Ok(match check_promise(ours, job, |run| run)? {
        Ok(0) => Outcome::SetAside,
        Ok(_) => Outcome::Agrees,
        Err(report) => Outcome::Fails(report),
    })
}

/// Returns a smaller job that still `fails`, by removing options and ever shorter stretches of text.
pub fn shrink(mut job: Job, mut fails: impl FnMut(&Job) -> bool) -> Job {
    /// Returns the file with this index, or the standard input for the index after the last file.
    fn text(job: &mut Job, index: usize) -> &mut Vec<u8> {
        job.files.get_mut(index).map_or(&mut job.input, |(_, text)| text)
    }
    let mut keep_if_failing = |job: &mut Job, change: &dyn Fn(&mut Job)| {
        let mut smaller = job.clone();
        change(&mut smaller);
        let still_fails = fails(&smaller);
        if still_fails {
            *job = smaller;
        }
        still_fails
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

/// Returns whether `part` can be removed without splitting a UTF-8 character or losing the last
/// newline. Either change often makes a program fail for a new reason.
fn can_cut(text: &[u8], part: Range<usize>) -> bool {
    let starts_character = |at: usize| text.get(at).is_none_or(|byte| !(0x80..0xc0).contains(byte));
    starts_character(part.start)
        && starts_character(part.end)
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
