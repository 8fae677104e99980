//! Runs an m4 under Valgrind's Memcheck, on our own cases and on generated programs.
//!
//! Valgrind takes about half a second to start, so each input runs once, and the sets of options
//! take turns.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

use crate::differential::{self, Kind};
use crate::profile::Profile;
use crate::run::{self, Ending, Job, M4};
use crate::{generate, suite};

/// The options that inputs get in turn: a plain run and each watcher, with and without sync lines.
/// Most turns are plain runs, because those take the fast paths, where the unsafe code is.
const OPTION_SETS: [&[&str]; 11] = [
    &[],
    &["-s"],
    &["--check"],
    &[],
    &["--lint"],
    &["-s"],
    &["--backtrace"],
    &[],
    &["-s", "--check"],
    &[],
    &["-s", "--lint", "--backtrace"],
];

/// How many programs of each generated kind are run.
const GENERATED: [(Kind, u64); 6] = [
    (Kind::Programs, 55),
    (Kind::Libraries, 55),
    (Kind::Corners, 11),
    (Kind::Patterns, 11),
    (Kind::Eval, 6),
    (Kind::Format, 6),
];

/// The line that Valgrind is told to write before each error. Its log may also hold mere warnings.
const ERROR_MARKER: &str = "MEMORY-ERROR";

/// The one kind of Valgrind's errors that is ignored: a branch on an uninitialised value. Optimised safe
/// Rust has such branches, for example when it compares an enum's unused payload before its tag.
/// Valgrind still reports an uninitialised value that is used as an address or is written out.
const SUPPRESSIONS: &str = "{\n branch-on-padding\n Memcheck:Cond\n obj:*\n}\n";

/// One input for the memory check.
pub struct Input {
    /// A name such as `cases::eval::errors::1` or `generated::programs::7`, whose number is the seed.
    pub name: String,
    pub job: Job,
}

/// How one run under Valgrind went.
pub enum Verdict {
    Clean,
    /// The input was not run under Valgrind, because it never ends.
    SetAside,
    /// Valgrind found an error, or the run ended differently under it. The text is the report.
    Fails(String),
}

/// Returns every input of the memory check, each with its options.
pub fn inputs() -> Result<Vec<Input>> {
    let mut inputs = Vec::new();
    for case in suite::own_cases()? {
        inputs.push(Input { name: case.name, job: case.job.with_options(case.home.option().as_slice()) });
    }
    for (kind, count) in GENERATED {
        inputs.extend((0..count).map(|seed| Input {
            name: format!("generated::{}::{seed}", kind.name()),
            job: differential::job(kind, Profile::Gnu, seed),
        }));
    }
    for (input, options) in inputs.iter_mut().zip(OPTION_SETS.iter().cycle()) {
        input.job = input.job.with_options(options);
    }

    // Every large program runs as it is, and every fifth runs again with options.
    let mut further_options = OPTION_SETS.iter().filter(|options| !options.is_empty()).cycle();
    for seed in 0..generate::LARGE_PROGRAMS {
        let (name, job) = (format!("large::{seed}"), generate::large(seed));
        if seed.is_multiple_of(5)
            && let Some(options) = further_options.next()
        {
            inputs.push(Input { name: format!("{name}::with_options"), job: job.with_options(options) });
        }
        inputs.push(Input { name, job });
    }
    Ok(inputs)
}

/// An m4 to check, and the Valgrind that runs it.
pub struct Checker {
    m4: M4,
    valgrind: M4,
    /// A file that holds [`SUPPRESSIONS`].
    suppressions: NamedTempFile,
}

impl Checker {
    pub fn new(m4: M4) -> Result<Checker> {
        let valgrind = M4::new(Path::new("valgrind")).context("the memory check needs Valgrind")?;
        let suppressions = NamedTempFile::new()?;
        fs::write(&suppressions, SUPPRESSIONS)?;
        Ok(Checker { m4, valgrind, suppressions })
    }

    /// Runs a job by itself and under Valgrind. The two runs must end alike, so that a Valgrind which
    /// never ran the program cannot pass.
    pub fn check(&self, job: &Job) -> Result<Verdict> {
        if run::has_met_limit(&self.m4.run(&job.with_options(&run::LOW_LIMITS))?) {
            return Ok(Verdict::SetAside);
        }
        let wanted = self.m4.run(job)?.ending;

        let logs = tempfile::tempdir()?;
        let prefix = [
            "--quiet".to_owned(),
            "--read-inline-info=no".to_owned(),
            "--vgdb=no".to_owned(),
            // A vector load that starts inside a buffer must also end inside it.
            "--partial-loads-ok=no".to_owned(),
            // Wide gaps between allocations, so that a stray block of 32 bytes cannot land in the next.
            "--redzone-size=128".to_owned(),
            format!("--suppressions={}", self.suppressions.path().display()),
            format!("--error-markers={ERROR_MARKER}"),
            format!("--log-file={}/%p", logs.path().display()),
            self.m4.path.display().to_string(),
        ];
        let slow_job = Job { time_limit: Duration::from_secs(600), ..job.with_options(&prefix) };
        let found = self.valgrind.run(&slow_job)?.ending;
        let mut log = String::new();
        for entry in fs::read_dir(&logs)? {
            log += &String::from_utf8_lossy(&fs::read(entry?.path())?);
        }

        let problem = if log.contains(ERROR_MARKER) {
            "Valgrind found a memory error".to_owned()
        } else if found != wanted || !matches!(found, Ending::Status(_)) {
            format!("the run ended in {wanted:?} by itself, and in {found:?} under Valgrind")
        } else {
            return Ok(Verdict::Clean);
        };
        let start_of_log: Vec<_> = log.lines().take(30).collect();
        Ok(Verdict::Fails(format!("m4 {:?}: {problem}\n{}\n", job.arguments, start_of_log.join("\n"))))
    }
}
