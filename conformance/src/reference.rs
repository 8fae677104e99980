//! Compares our m4 under one profile with a real m4. The real m4 is never given polym4's own options.

use std::time::Duration;

use anyhow::{Context, Result};

use crate::profile::Profile;
use crate::run::{self, Ending, Job, M4, Run};

/// How long a generated program may take.
const TIME_LIMIT: Duration = Duration::from_secs(3);

/// The outcome of testing one generated program.
pub enum Outcome {
    Agrees,
    /// The test does not apply: the program never ends, crashes the real m4, or does not meet a
    /// condition of this kind of test, such as to succeed under GNU m4.
    SetAside,
    /// The test fails. The text is the report.
    Fails(String),
}

/// An m4 to judge, paired with the profile that it runs under.
pub struct Pairing {
    pub ours: M4,
    pub profile: Profile,
    /// Whether `ours` accepts polym4's options. An m4 that does not is run without `--profile` or limits.
    has_profiles: bool,
}

impl Pairing {
    pub fn new(ours: M4, profile: Profile) -> Result<Pairing> {
        let has_profiles = ours.run(&Job::new(["--list-policies"], ""))?.ending == Ending::Status(0);
        Ok(Pairing { ours, profile, has_profiles })
    }

    /// Returns the job without the options that the profile's real program lacks. Under `traditional`
    /// it adds `-G`.
    pub fn with_supported_options(&self, mut job: Job) -> Job {
        let letters = match self.profile {
            Profile::Gnu => return job,
            Profile::Traditional => return job.with_options(&["-G"]),
            Profile::Gnu1_4_20 | Profile::Gnu1_4_21 => "DELQUdlst",
            Profile::Macos | Profile::Freebsd | Profile::Openbsd | Profile::FreebsdG | Profile::OpenbsdG => {
                "DEPUs"
            }
            // Built for Linux, System V m4 cannot write sync lines.
            Profile::Sysv | Profile::Posix => "DU",
        };
        job.arguments.retain(|word| match word.as_bytes() {
            [b'-', letter, ..] => letters.as_bytes().contains(letter),
            _ => true,
        });
        job
    }

    /// Returns the job as the profile's real program must get it.
    pub fn for_real_program(&self, job: &Job) -> Job {
        if self.profile.is_g_form() { job.with_options(&["-g"]) } else { job.clone() }
    }

    /// Runs our m4 on a job, under the profile. Unless `is_patient`, the run has [`run::LOW_LIMITS`], so
    /// that an endless program is stopped early.
    pub fn run(&self, job: &Job, is_patient: bool) -> Result<Run> {
        let mut options = Vec::new();
        if self.has_profiles {
            options.extend(self.profile.option());
            options.extend(run::LOW_LIMITS.iter().filter(|_| !is_patient).map(|&option| option.to_owned()));
        }
        Ok(run::endless_if_refused(self.ours.run(&job.with_options(&options))?))
    }

    /// Returns the part of a result that the profile copies: see [`Profile::is_exact`].
    pub fn copied_part(&self, run: Run) -> Run {
        match run.ending {
            Ending::Status(status) if !self.profile.is_exact() => {
                Run { errors: Vec::new(), ending: Ending::Status(status.min(1)), ..run }
            }
            _ => run,
        }
    }

    /// Tests that our m4 gives the real program's result.
    pub fn same_result(&self, real: &M4, job: &Job) -> Result<Outcome> {
        let mut own = self.run(job, false)?;
        let Some(theirs) = real_result(real, &self.for_real_program(job), own.ending == Ending::Endless)?
        else {
            let has_crashed = matches!(own.ending, Ending::Signal(_));
            return Ok(if has_crashed { Outcome::Fails(own.transcript()) } else { Outcome::SetAside });
        };
        if own.ending == Ending::Endless {
            own = self.run(&Job { time_limit: TIME_LIMIT, ..job.clone() }, true)?;
        }
        let (own, theirs) = (self.copied_part(own), self.copied_part(theirs));
        Ok(match own == theirs {
            true => Outcome::Agrees,
            false if self.is_garbled(&theirs, &own) || self.meets_known_fault(job)? => Outcome::SetAside,
            false => Outcome::Fails(theirs.diff(&own, ["the real program", "ours"])),
        })
    }

    /// Returns whether our `--check` predicts that the real program crashes or overflows a fixed buffer.
    /// Such a run may print wrong output without ending in a signal.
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

    /// Tests that `--check` reports a job that succeeds under GNU m4 and differs on the real program.
    pub fn check_finds(&self, gnu: &M4, real: &M4, job: &Job) -> Result<Outcome> {
        let Some((true, report)) = self.real_difference(gnu, real, job, false)? else {
            return Ok(Outcome::SetAside);
        };
        let check = self.ours.run(&job.with_options(&[format!("--check={}", self.profile.name())]))?;
        Ok(if check.output.is_empty() {
            Outcome::Fails(format!("the check is silent, yet:\n{report}"))
        } else {
            Outcome::Agrees
        })
    }

    /// Tests that `--compare` says correctly whether the real program differs, on a job that succeeds
    /// under GNU m4.
    pub fn compare_agrees(&self, gnu: &M4, real: &M4, job: &Job) -> Result<Outcome> {
        let Some((differs, report)) = self.real_difference(gnu, real, job, true)? else {
            return Ok(Outcome::SetAside);
        };
        let options = [format!("--compare=gnu,{}", self.profile.name()), "--message-format=json".to_owned()];
        let options = [&options[..], &run::LOW_LIMITS.map(str::to_owned)].concat();
        let answer: serde_json::Value =
            serde_json::from_slice(&self.ours.run(&job.with_options(&options))?.output)
                .context("the output of --compare is not JSON")?;
        let has_cause = answer["causes"].as_array().is_some_and(|causes| !causes.is_empty())
            || answer["reason"].is_string();
        Ok(match (answer["result"].as_str(), differs) {
            (Some("unknown"), _) => Outcome::SetAside,
            (Some("same"), false) => Outcome::Agrees,
            (Some("differs"), true) if has_cause => Outcome::Agrees,
            _ => Outcome::Fails(format!("{answer}\n{report}")),
        })
    }

    /// Runs GNU m4 and the real program. Returns whether their results differ, and a diff of them, or
    /// `None` if GNU m4 does not succeed or the real program's output is garbled.
    fn real_difference(
        &self,
        gnu: &M4,
        real: &M4,
        job: &Job,
        counts_messages: bool,
    ) -> Result<Option<(bool, String)>> {
        let job = &Job { time_limit: Duration::from_millis(500), ..job.clone() };
        let Some(wanted) = real_result(gnu, job, false)?.filter(|run| run.ending == Ending::Status(0)) else {
            return Ok(None);
        };
        let [wanted, found] = [wanted, real.run(&self.for_real_program(job))?].map(|run| {
            self.copied_part(if counts_messages { run } else { Run { errors: Vec::new(), ..run } })
        });
        let report = wanted.diff(&found, ["GNU m4", "the real program"]);
        Ok((!self.is_garbled(&found, &wanted)).then_some((wanted != found, report)))
    }

    /// Returns whether System V m4 printed invalid UTF-8 where the `other` run did not. When built for
    /// Linux it mixes wide and narrow output, which breaks characters beyond ASCII.
    fn is_garbled(&self, real: &Run, other: &Run) -> bool {
        let is_text = |run: &Run| str::from_utf8(&run.output).is_ok();
        self.profile == Profile::Sysv && !is_text(real) && is_text(other)
    }
}

/// Runs a real program on a job. Returns `None` if it crashes or does not end in time. A job that
/// `seems_endless` gets very little time.
pub fn real_result(real: &M4, job: &Job, seems_endless: bool) -> Result<Option<Run>> {
    let time_limit = if seems_endless { Duration::from_millis(100) } else { job.time_limit.min(TIME_LIMIT) };
    let run = real.run(&Job { time_limit, ..job.clone() })?;
    let crash_messages = [&b"stack overflow\n"[..], b"Segmentation fault\n"];
    let has_crashed = crash_messages.iter().any(|message| run.errors.ends_with(message));
    Ok((!has_crashed && matches!(run.ending, Ending::Status(_))).then_some(run))
}
