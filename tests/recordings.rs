//! Tests the profiles against recordings of real m4 programs: their results on the 221 small inputs of
//! `data/dialects.json`, and on the generated programs of `conformance/recordings/`.
//!
//! The inputs are fixed, so each test also asserts exactly how many it covered. Otherwise a fault that
//! made every input look inapplicable would pass.

mod common;

use m4_conformance::profile::Profile;
use m4_conformance::reference::Pairing;
use m4_conformance::run::{Ending, Job, Run};
use m4_conformance::{in_parallel, recordings};
use serde_json::Value;

/// The profiles of the recorded programs, other than GNU m4 1.4.19. Lists of counts are in this order.
const OTHERS: [Profile; 8] = [
    Profile::Macos,
    Profile::Freebsd,
    Profile::Openbsd,
    Profile::Sysv,
    Profile::Gnu1_4_20,
    Profile::Gnu1_4_21,
    Profile::FreebsdG,
    Profile::OpenbsdG,
];

fn text(value: &Value) -> &str {
    value.as_str().expect("the field is text")
}

/// Runs our m4 with `options` on each input of `dialects.json`. Returns each input with our result.
fn replay(options: &[&str]) -> Vec<(Value, Run)> {
    let recordings: Value = serde_json::from_str(include_str!("data/dialects.json")).unwrap();
    let files =
        recordings["files"].as_object().unwrap().iter().map(|(name, file)| (name.clone(), text(file).into()));
    let files: Vec<_> = files.collect();
    in_parallel(recordings["cases"].as_array().unwrap(), |case| {
        let job = Job {
            files: files.clone(),
            ..Job::new(case["args"].as_array().unwrap().iter().map(text), text(&case["stdin"]))
        };
        (case.clone(), common::ours().run(&job.with_options(options)).unwrap())
    })
}

/// Returns the recorded result of a real program, or `None` if it is marked as that program's fault.
fn recorded(case: &Value, program: &str) -> Option<Run> {
    let result = Some(&case["results"][program]).filter(|result| result.get("fault").is_none())?;
    let ending = Ending::Status(result["status"].as_u64().unwrap() as u8);
    Some(Run { output: text(&result["stdout"]).into(), errors: text(&result["stderr"]).into(), ending })
}

/// Returns the output of a run and whether it succeeded, which every profile copies.
fn output_and_success(run: &Run) -> (&[u8], bool) {
    (&run.output, run.ending == Ending::Status(0))
}

/// Returns whether a real program differs from GNU m4 on a case, or `None` if GNU m4 fails on the case
/// or either result is marked as a fault.
fn differs(case: &Value, profile: Profile, counts_messages: bool) -> Option<bool> {
    let gnu = recorded(case, "gnu").filter(|run| run.ending == Ending::Status(0))?;
    let other = recorded(case, profile.name())?;
    Some(
        output_and_success(&other) != output_and_success(&gnu)
            || counts_messages && other.errors != gnu.errors,
    )
}

/// Returns whether a check reports something that no profile copies: an option that the real program
/// lacks, or a fixed buffer that is too small.
fn is_beyond_profile(check: &Run) -> bool {
    let findings = String::from_utf8_lossy(&check.output);
    ["[option]", "[capacity]", "sync lines [option-effect]"].iter().any(|rule| findings.contains(rule))
}

/// Returns each input with the result of `--check` against `profile`.
fn checks(profile: Profile) -> Vec<(Value, Run)> {
    replay(&[&format!("--check={}", profile.name()), "--message-format=short"])
}

#[test]
fn versions_of_gnu_m4_match_in_output_errors_and_status() {
    for (program, option) in [
        ("gnu", "--profile=gnu"),
        ("gnu-G", "--profile=traditional"),
        ("gnu-G", "-G"),
        ("gnu-1.4.20", "--profile=gnu-1.4.20"),
        ("gnu-1.4.21", "--profile=gnu-1.4.21"),
    ] {
        let results = replay(&[option]);
        assert_eq!(results.len(), 221);
        for (case, ours) in results {
            let recorded = recorded(&case, program).unwrap();
            assert!(recorded == ours, "{}\n{}", case["name"], recorded.diff(&ours, [program, "ours"]));
        }
    }
}

#[test]
fn other_dialects_match_in_output_and_success() {
    for (profile, excused) in [
        (Profile::Macos, 1),
        (Profile::Freebsd, 0),
        (Profile::Openbsd, 2),
        (Profile::Sysv, 11),
        (Profile::FreebsdG, 0),
        (Profile::OpenbsdG, 2),
    ] {
        let mut beyond = Vec::new();
        for ((case, ours), (_, check)) in
            replay(&[&profile.option().unwrap()]).into_iter().zip(checks(profile))
        {
            if let Some(recorded) = recorded(&case, profile.name())
                .filter(|run| output_and_success(run) != output_and_success(&ours))
            {
                let diff = recorded.diff(&ours, [profile.name(), "ours"]);
                assert!(is_beyond_profile(&check), "{}\n{diff}", case["name"]);
                beyond.push(case["name"].clone());
            }
        }
        assert_eq!(beyond.len(), excused, "{profile:?}: {beyond:?}");
    }
}

#[test]
fn check_reports_all_that_gnu_accepts_and_another_does_differently() {
    let mut differing = Vec::new();
    for profile in OTHERS {
        let results: Vec<_> = checks(profile)
            .into_iter()
            .filter(|(case, _)| differs(case, profile, false) == Some(true))
            .collect();
        differing.push(results.len());
        for (case, check) in results {
            assert!(
                !check.output.is_empty() && check.ending != Ending::Status(2),
                "{profile:?} {}: {check:?}",
                case["name"]
            );
        }
    }
    assert_eq!(differing, [23, 129, 135, 108, 1, 2, 105, 114]);
}

#[test]
fn compare_says_whether_the_real_program_differs() {
    let mut right_answers = Vec::new();
    for profile in OTHERS {
        let mut right = 0;
        let comparisons = replay(&[&format!("--compare=gnu,{}", profile.name()), "--message-format=json"]);
        for ((case, comparison), (_, check)) in comparisons.into_iter().zip(checks(profile)) {
            let Some(differs) =
                differs(&case, profile, profile.is_exact()).filter(|_| !is_beyond_profile(&check))
            else {
                continue;
            };
            let answer: Value = serde_json::from_slice(&comparison.output).unwrap();
            let has_cause = !answer["causes"].as_array().unwrap().is_empty();
            let wanted = if differs { "differs" } else { "same" };
            assert!(answer["result"] == wanted && has_cause == differs, "{}: {answer}", case["name"]);
            right += 1;
        }
        right_answers.push(right);
    }
    assert_eq!(right_answers, [195, 195, 190, 176, 197, 197, 195, 190]);
}

#[test]
fn generated_programs_give_the_recorded_results() {
    let agreed_and_missed = OTHERS.map(|profile| {
        let replay = recordings::replay(&Pairing::new(common::ours(), profile).unwrap()).unwrap();
        assert!(replay.failures.is_empty(), "generate --profile {} {:?}", profile.name(), replay.failures);
        (replay.agreed, replay.missed)
    });
    assert_eq!(
        agreed_and_missed,
        [(1035, 1), (1016, 1), (1015, 1), (930, 1), (1037, 0), (1037, 0), (1035, 1), (1032, 1)]
    );
}
