//! Runs the manual's examples and our own cases. Each case under each profile is one test.

mod common;

use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use common::ours;
use libtest_mimic::{Completion, Trial};
use m4_conformance::differences::Differences;
use m4_conformance::differential::check_promise;
use m4_conformance::judge::{Judge, Verdict};
use m4_conformance::profile::{self, Profile};
use m4_conformance::suite::{self, Case};
use m4_conformance::trial::{self, trial};
use m4_conformance::{in_parallel, locate};

fn main() -> Result<ExitCode> {
    let judge = Arc::new(Judge::new(ours(), &Profile::ALL)?);
    let (mut cases, mut trials, mut is_complete) = (Vec::new(), Vec::new(), false);
    match locate::manual().and_then(|path| suite::manual(&path)) {
        Ok(manual) => {
            manual.caveat.iter().for_each(|caveat| eprintln!("note: {caveat}"));
            (cases, is_complete) = (manual.cases, manual.caveat.is_none());
        }
        Err(error) => trials.push(trial("manual", move || Err(error))),
    }
    cases.extend(suite::own_cases()?);
    let cases: &'static [Case] = cases.leak();
    for (case, profile) in cases.iter().flat_map(|case| Profile::ALL.map(|profile| (case, profile))) {
        let judge = Arc::clone(&judge);
        trials.push(Trial::ignorable_test(format!("{}::{}", case.name, profile.name()), move || match judge
            .judge(case, profile)
        {
            Verdict::Pass | Verdict::Differs(_) => Ok(Completion::Completed),
            Verdict::Skip(reason) if case.name.starts_with("cases::") => {
                Err(format!("one of our own cases was skipped: {reason}").into())
            }
            Verdict::Skip(reason) => Ok(Completion::ignored_with(reason)),
            Verdict::Fail(report) => Err(report.into()),
        }));
    }
    if is_complete {
        let judge = Arc::clone(&judge);
        trials.push(trial("matrix::lists_only_what_exists_and_skips_little", move || {
            ensure!(
                judge.differences.names_without_case(cases).is_empty(),
                "no such cases: {:?}",
                judge.differences.names_without_case(cases)
            );
            let is_run = |case: &&Case| {
                case.name.starts_with("manual") && matches!(judge.reason_to_skip(case), Ok(None))
            };
            let count = cases.iter().filter(is_run).count();
            ensure!(count >= 188, "only {count} of the manual's examples are run");
            Ok(())
        }));
    }
    trials.push(trial("matrix::every_value_of_every_policy_has_a_case", || every_value_has_a_case(cases)));
    trials.push(trial("matrix::a_wrong_entry_fails", || a_wrong_entry_fails(cases)));
    trials.push(trial("matrix::a_silent_check_means_the_same_result", || checks_miss_nothing(cases)));
    Ok(trial::run(trials))
}

/// Each value of each policy needs a case in `cases/policies`. The home profile of that case must have
/// the value, and `differences.txt` must list the case as depending on the policy.
fn every_value_has_a_case(cases: &[Case]) -> Result<()> {
    let differences = Differences::load()?;
    for (policy, profile) in
        profile::policies(&ours())?.iter().flat_map(|policy| Profile::ALL.map(|profile| (policy, profile)))
    {
        let depends = |case: &Case| {
            Profile::ALL
                .iter()
                .filter_map(|&other| differences.get(case, other))
                .any(|entry| entry.policies.contains(&policy.name))
        };
        let shows = |case: &Case| {
            case.section == "cases/policies"
                && policy.value(case.home) == policy.value(profile)
                && depends(case)
        };
        ensure!(cases.iter().any(shows), "no case for {}={}", policy.name, policy.value(profile));
    }
    Ok(())
}

/// The judge must reject each kind of wrong entry in `differences.txt`.
fn a_wrong_entry_fails(cases: &[Case]) -> Result<()> {
    let case = cases
        .iter()
        .find(|case| case.name == "cases::policies::parameters::1")
        .ok_or(anyhow!("no such case"))?;
    let mut judge = Judge::new(ours(), &Profile::ALL)?;
    let right = judge.differences.0[&(case.name.clone(), Profile::Sysv)].clone();
    let entries = [
        (Profile::Sysv, None, "no difference is listed"),
        (Profile::Gnu, Some((&*right.result, "parameters")), "no longer occurs"),
        (Profile::Sysv, Some(("0:000000000000", "parameters")), "is listed"),
        (Profile::Sysv, Some((&*right.result, "errors")), "does not give the documented result"),
        (Profile::Sysv, Some((&*right.result, "parameters,errors")), "returns without it"),
    ];
    for (profile, entry, complaint) in entries {
        let entry = entry.map(|(result, policies)| m4_conformance::differences::Difference {
            result: result.to_owned(),
            policies: policies.split(',').map(str::to_owned).collect(),
        });
        judge.differences =
            Differences(entry.map(|entry| ((case.name.clone(), profile), entry)).into_iter().collect());
        let verdict = judge.judge(case, profile);
        ensure!(matches!(&verdict, Verdict::Fail(report) if report.contains(complaint)), "{verdict:?}");
    }
    Ok(())
}

/// If `--check` reports nothing about a profile on a case, that profile must give the same result.
fn checks_miss_nothing(cases: &[Case]) -> Result<()> {
    let runs: Vec<_> = cases.iter().filter(|case| case.skip.is_none() && case.job.script.is_none()).collect();
    let mut silent = 0;
    for (case, result) in
        runs.iter().zip(in_parallel(&runs, |case| check_promise(&ours(), &case.job, |run| case.mask(run))))
    {
        silent += result?.map_err(|report| anyhow!("{} ({}): {report}", case.name, case.place))?;
    }
    // A check that reported every profile would keep its promise, and be useless. Of the 110 pairs of
    // profiles, an average case is silent for nearly 25.
    ensure!(
        silent > runs.len() * 23,
        "the checks of {} cases were silent for only {silent} pairs of profiles",
        runs.len()
    );
    Ok(())
}
