//! Holds one profile to a real program, which is given no option of ours.

use std::time::Duration;

use anyhow::{Context, Result};

use crate::differential::Trial;
use crate::profile::Profile;
use crate::run::{self, Ending, Job, M4, Run};

/// How long a generated program may take.
const PATIENCE: Duration = Duration::from_secs(3);

/// An m4 to judge, the profile that it runs under, and the program that this should act as.
pub struct Pairing {
    pub ours: M4,
    pub profile: Profile,
    /// Whether `ours` takes our options. If not, it runs as it is.
    has_profiles: bool,
}

impl Pairing {
    pub fn new(ours: M4, profile: Profile) -> Result<Pairing> {
        let has_profiles = ours.run(&Job::new(["--list-policies"], ""))?.ending == Ending::Status(0);
        Ok(Pairing { ours, profile, has_profiles })
    }

    /// The job with only the options that the real program has.
    pub fn fit(&self, mut job: Job) -> Job {
        let letters = match self.profile {
            Profile::Gnu => return job,
            Profile::Traditional => return job.with_options(&["-G"]),
            Profile::Gnu1_4_20 => "DELQUdlst",
            Profile::Macos | Profile::Freebsd | Profile::Openbsd => "DEPUs",
            // Built for Linux, System V m4 cannot write sync lines.
            Profile::Sysv | Profile::Posix => "DU",
        };
        job.arguments.retain(|word| match word.as_bytes() {
            [b'-', letter, ..] => letters.as_bytes().contains(letter),
            _ => true,
        });
        job
    }

    /// Runs a job under the profile. Unless `is_patient`, one that seems endless is given up on early.
    pub fn run(&self, job: &Job, is_patient: bool) -> Result<Run> {
        let mut options = Vec::new();
        if self.has_profiles {
            options.extend(self.profile.option());
            options.extend(run::LOW_LIMITS.iter().filter(|_| !is_patient).map(|&option| option.to_owned()));
        }
        Ok(run::endless_if_refused(self.ours.run(&job.with_options(&options))?))
    }

    /// All of a result that the profile follows.
    pub fn gist(&self, run: Run) -> Run {
        match run.ending {
            Ending::Status(status) if !self.profile.is_exact() => {
                Run { errors: Vec::new(), ending: Ending::Status(status.min(1)), ..run }
            }
            _ => run,
        }
    }

    /// Whether we give the real program's result.
    pub fn same_result(&self, real: &M4, job: &Job) -> Result<Trial> {
        let mut own = self.run(job, false)?;
        let Some(theirs) = real_result(real, job, own.ending == Ending::Endless)? else {
            let has_crashed = matches!(own.ending, Ending::Signal(_));
            return Ok(if has_crashed { Trial::Fails(own.transcript()) } else { Trial::SetAside });
        };
        if own.ending == Ending::Endless {
            own = self.run(&Job { time_limit: PATIENCE, ..job.clone() }, true)?;
        }
        let (own, theirs) = (self.gist(own), self.gist(theirs));
        Ok(match own == theirs {
            true => Trial::Agrees,
            false if self.is_garbled(&theirs, &own) || self.meets_known_fault(job)? => Trial::SetAside,
            false => Trial::Fails(theirs.diff(&own, ["the real program", "ours"])),
        })
    }

    /// Whether we say that the real program goes wrong or runs out of room, which need not end in a signal.
    fn meets_known_fault(&self, job: &Job) -> Result<bool> {
        if !self.has_profiles || self.profile.is_exact() {
            return Ok(false);
        }
        let options = [format!("--check={}", self.profile.name()), "--message-format=short".to_owned()];
        let findings = self.run(&job.with_options(&options), false)?.output;
        Ok(findings
            .split(|&byte| byte == b'\n')
            .any(|line| line.ends_with(b"[crash]") || line.ends_with(b"[capacity]")))
    }

    /// Whether `--check` reports a job that succeeds under GNU m4 and differs on the real program.
    pub fn check_finds(&self, gnu: &M4, real: &M4, job: &Job) -> Result<Trial> {
        let Some((true, report)) = self.truth(gnu, real, job, false)? else { return Ok(Trial::SetAside) };
        let check = self.ours.run(&job.with_options(&[format!("--check={}", self.profile.name())]))?;
        Ok(if check.output.is_empty() {
            Trial::Fails(format!("the check is silent, yet:\n{report}"))
        } else {
            Trial::Agrees
        })
    }

    /// Whether `--compare` tells rightly if the real program differs on a job that succeeds under GNU m4.
    pub fn compare_agrees(&self, gnu: &M4, real: &M4, job: &Job) -> Result<Trial> {
        let Some((differs, report)) = self.truth(gnu, real, job, true)? else { return Ok(Trial::SetAside) };
        let options = [format!("--compare=gnu,{}", self.profile.name()), "--message-format=json".to_owned()];
        let options = [&options[..], &run::LOW_LIMITS.map(str::to_owned)].concat();
        let answer: serde_json::Value =
            serde_json::from_slice(&self.ours.run(&job.with_options(&options))?.output)
                .context("--compare gives no JSON")?;
        let has_cause = answer["causes"].as_array().is_some_and(|causes| !causes.is_empty());
        Ok(match (answer["result"].as_str(), differs) {
            (Some("unknown"), _) => Trial::SetAside,
            (Some("same"), false) => Trial::Agrees,
            (Some("differs"), true) if has_cause => Trial::Agrees,
            _ => Trial::Fails(format!("{answer}\n{report}")),
        })
    }

    /// Whether the real program differs from GNU m4, and how, if that succeeds.
    fn truth(&self, gnu: &M4, real: &M4, job: &Job, counts_messages: bool) -> Result<Option<(bool, String)>> {
        let job = &Job { time_limit: Duration::from_millis(500), ..job.clone() };
        let Some(wanted) = real_result(gnu, job, false)?.filter(|run| run.ending == Ending::Status(0)) else {
            return Ok(None);
        };
        let [wanted, found] = [wanted, real.run(job)?]
            .map(|run| self.gist(if counts_messages { run } else { Run { errors: Vec::new(), ..run } }));
        let report = wanted.diff(&found, ["GNU m4", "the real program"]);
        Ok((!self.is_garbled(&found, &wanted)).then_some((wanted != found, report)))
    }

    /// Built for Linux, System V m4 mixes wide and narrow output, which breaks characters beyond ASCII.
    fn is_garbled(&self, real: &Run, other: &Run) -> bool {
        let is_text = |run: &Run| str::from_utf8(&run.output).is_ok();
        self.profile == Profile::Sysv && !is_text(real) && is_text(other)
    }
}

/// What a real program makes of a job, unless it crashes or never ends.
pub fn real_result(real: &M4, job: &Job, seems_endless: bool) -> Result<Option<Run>> {
    let time_limit = if seems_endless { Duration::from_millis(100) } else { job.time_limit.min(PATIENCE) };
    let run = real.run(&Job { time_limit, ..job.clone() })?;
    let last_words = [&b"stack overflow\n"[..], b"Segmentation fault\n"];
    let has_crashed = last_words.iter().any(|words| run.errors.ends_with(words));
    Ok((!has_crashed && matches!(run.ending, Ending::Status(_))).then_some(run))
}
