//! Judges one case under one profile, and proves which policies make it differ.
//!
//! To "restore" a policy is to give it the value that it has in the case's home profile. Some policies
//! are proved to be the cause of a difference if restoring them brings back the documented result,
//! and none of them can be left out.

use anyhow::{Context, Result, ensure};

use crate::differences::{Difference, Differences, fingerprint};
use crate::profile::{self, Policy, Profile};
use crate::run::{self, Ending, Job, M4, Run};
use crate::suite::Case;

/// The exit status by which one of the manual's examples says that it does not apply to this system.
const SKIP: Ending = Ending::Status(77);

/// The judgement of one case under one profile.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// The result is the documented one.
    Pass,
    /// The result differs in the way that `differences.txt` lists, because of these policies.
    Differs(Vec<String>),
    /// The case was not run, for this reason.
    Skip(String),
    /// The result is wrong. The text is the report.
    Fail(String),
}

/// An m4 to judge, and the differences that are expected of it.
pub struct Judge {
    m4: M4,
    /// The name that the m4 uses for itself in messages. Behind a wrapper script it may be a path.
    own_name: String,
    /// The m4's policies, or `None` if it is judged only under profiles that need no option of polym4.
    policies: Option<Vec<Policy>>,
    pub differences: Differences,
}

impl Judge {
    /// Prepares to judge `m4`. The judge passes it polym4's own options only if one of `profiles` needs them.
    pub fn new(m4: M4, profiles: &[Profile]) -> Result<Judge> {
        let needs_ours = profiles.iter().any(|&profile| profile > Profile::Traditional);
        let own_name =
            String::from_utf8_lossy(&m4.run(&Job::new(["-d"], "__program__"))?.output).into_owned();
        let policies = needs_ours.then(|| profile::policies(&m4)).transpose()?;
        Ok(Judge { m4, own_name, policies, differences: Differences::load()? })
    }

    /// Runs a case under `profile`, with the policies in `restored` set as in its home profile.
    pub fn run(&self, case: &Case, profile: Profile, restored: &[String]) -> Result<Run> {
        let mut options: Vec<_> = profile.option().into_iter().collect();
        if self.policies.is_some() && (profile != Profile::Gnu || !restored.is_empty()) {
            options.extend(run::LOW_LIMITS.map(str::to_owned));
        }
        for name in restored {
            let policy = self.policies.iter().flatten().find(|policy| policy.name == *name);
            options.push(format!(
                "--policy={name}={}",
                policy.with_context(|| format!("no policy `{name}'"))?.value(case.home)
            ));
        }
        let mut run = run::endless_if_refused(self.m4.run(&case.job.with_options(&options))?);
        if self.own_name.contains(['/', '\\']) {
            let own_name = regex::bytes::Regex::new(&regex::escape(&self.own_name))?;
            let rename = |text: &[u8]| own_name.replace_all(text, &b"m4"[..]).into_owned();
            (run.output, run.errors) = (rename(&run.output), rename(&run.errors));
        }
        Ok(case.mask(run))
    }

    /// Returns why a case is skipped, or `None` if it is run. A case can skip itself by exiting with 77.
    pub fn reason_to_skip(&self, case: &Case) -> Result<Option<String>> {
        if case.skip.is_some() || !case.job.input.windows(2).any(|pair| pair == b"77") {
            return Ok(case.skip.clone());
        }
        let run = self.run(case, case.home.min(Profile::Traditional), &[])?;
        Ok((run.ending == SKIP)
            .then(|| format!("exits with 77: {}", String::from_utf8_lossy(&run.errors).trim())))
    }

    pub fn judge(&self, case: &Case, profile: Profile) -> Verdict {
        self.try_judge(case, profile)
            .unwrap_or_else(|error| Verdict::Fail(format!("{}: {error:#}", case.place)))
    }

    fn try_judge(&self, case: &Case, profile: Profile) -> Result<Verdict> {
        if let Some(reason) = self.reason_to_skip(case)? {
            return Ok(Verdict::Skip(reason));
        }
        let run = self.run(case, profile, &[])?;
        let diff = || case.mask(case.expected.clone()).diff(&run, ["documented", profile.name()]);
        let Some(listed) = self.differences.get(case, profile) else {
            // Nothing is listed for another edition of the manual, so work out the cause of a difference now.
            if case.is_from_other_edition && profile != case.home && self.policies.is_some() {
                return Ok(self
                    .explain(case, profile)?
                    .map_or(Verdict::Pass, |entry| Verdict::Differs(entry.policies)));
            }
            ensure!(
                case.is_met_by(&run),
                "the result is not the documented one, and no difference is listed\n{}",
                diff()
            );
            return Ok(Verdict::Pass);
        };
        ensure!(!case.is_met_by(&run), "a difference is listed that no longer occurs");
        ensure!(
            fingerprint(&run) == listed.result,
            "the result is {}, and {} is listed\n{}",
            fingerprint(&run),
            listed.result,
            diff()
        );
        if self.policies.is_some() {
            let names = listed.policies.join(", ");
            ensure!(
                self.restores(case, profile, &listed.policies)?,
                "setting back {names} does not give the documented result"
            );
            if let Some(needless) = self.needless_policy(case, profile, &listed.policies)? {
                anyhow::bail!(
                    "{} is listed, but the documented result returns without it",
                    listed.policies[needless]
                );
            }
        }
        Ok(Verdict::Differs(listed.policies.clone()))
    }

    /// Returns whether restoring `policies` brings back the documented result.
    fn restores(&self, case: &Case, profile: Profile, policies: &[String]) -> Result<bool> {
        Ok(case.is_met_by(&self.run(case, profile, policies)?))
    }

    /// Returns the index of one of `policies` that need not be restored, or `None` if all are needed.
    fn needless_policy(&self, case: &Case, profile: Profile, policies: &[String]) -> Result<Option<usize>> {
        for index in (0..policies.len()).rev() {
            if self.restores(case, profile, &[&policies[..index], &policies[index + 1..]].concat())? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Works out the entry that `differences.txt` should have. Returns `None` if the case is skipped or
    /// has the documented result, and an error if no policy explains its result.
    pub fn explain(&self, case: &Case, profile: Profile) -> Result<Option<Difference>> {
        if self.reason_to_skip(case)?.is_some() {
            return Ok(None);
        }
        let run = self.run(case, profile, &[])?;
        if case.is_met_by(&run) {
            return Ok(None);
        }
        let differing =
            self.policies.iter().flatten().filter(|policy| policy.value(profile) != policy.value(case.home));
        let mut policies: Vec<_> = differing.map(|policy| policy.name.clone()).collect();
        let diff = case.mask(case.expected.clone()).diff(&run, ["documented", profile.name()]);
        ensure!(
            self.restores(case, profile, &policies)?,
            "{} ({}): no policy explains this\n{diff}",
            case.name,
            case.place
        );
        // Most policies play no part, so first try to drop many at a time.
        for size in [24, 8, 3, 1] {
            for start in (0..policies.len()).step_by(size).rev() {
                let fewer = [&policies[..start], &policies[policies.len().min(start + size)..]].concat();
                if !fewer.is_empty() && self.restores(case, profile, &fewer)? {
                    policies = fewer;
                }
            }
        }
        while let Some(index) = self.needless_policy(case, profile, &policies)? {
            policies.remove(index);
        }
        Ok(Some(Difference { result: fingerprint(&run), policies }))
    }

    /// Returns a report on how and why a case differs between two profiles, or `None` if it does not.
    pub fn contrast(&self, case: &Case, profiles: [Profile; 2]) -> Result<Option<String>> {
        if self.reason_to_skip(case)?.is_some() {
            return Ok(None);
        }
        let [left, right] = [self.run(case, profiles[0], &[])?, self.run(case, profiles[1], &[])?];
        let listed = profiles
            .into_iter()
            .filter_map(|profile| self.differences.get(case, profile))
            .flat_map(|entry| &entry.policies);
        let agree = |policy: &Policy| policy.value(profiles[0]) == policy.value(profiles[1]);
        let is_shared =
            |name: &str| self.policies.iter().flatten().any(|policy| policy.name == name && agree(policy));
        let mut causes: Vec<_> = listed.map(String::as_str).filter(|name| !is_shared(name)).collect();
        causes.sort_unstable();
        causes.dedup();
        let cause = if causes.is_empty() { "none is listed".to_owned() } else { causes.join(", ") };
        let diff = || left.diff(&right, profiles.map(Profile::name));
        Ok((left != right).then(|| format!("{} ({})\n{}cause: {cause}\n", case.name, case.place, diff())))
    }
}
