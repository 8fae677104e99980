//! What real m4 programs did: with the 221 small inputs of `data/dialects.json`, and with the generated
//! programs of `conformance/recordings/`.

mod common;

use m4_conformance::profile::Profile;
use m4_conformance::reference::Pairing;
use m4_conformance::run::{Ending, Job, Run};
use m4_conformance::{in_parallel, recordings};
use serde_json::Value;

const OTHERS: [Profile; 5] =
    [Profile::Macos, Profile::Freebsd, Profile::Openbsd, Profile::Sysv, Profile::Gnu1_4_20];

fn text(value: &Value) -> &str {
    value.as_str().expect("the field is text")
}

/// Each case, with what we make of it given `options`.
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

/// What a program did, unless that is marked as a fault.
fn recorded(case: &Value, program: &str) -> Option<Run> {
    let result = Some(&case["results"][program]).filter(|result| result.get("fault").is_none())?;
    let ending = Ending::Status(result["status"].as_u64().unwrap() as u8);
    Some(Run { output: text(&result["stdout"]).into(), errors: text(&result["stderr"]).into(), ending })
}

fn gist(run: &Run) -> (&[u8], bool) {
    (&run.output, run.ending == Ending::Status(0))
}

/// Whether a real program differs from GNU m4 on a case that succeeds there.
fn differs(case: &Value, profile: Profile, counts_messages: bool) -> Option<bool> {
    let gnu = recorded(case, "gnu").filter(|run| run.ending == Ending::Status(0))?;
    let other = recorded(case, profile.name())?;
    Some(gist(&other) != gist(&gnu) || counts_messages && other.errors != gnu.errors)
}

/// Whether a check finds what no profile copies: an option that the program lacks, or too little room.
fn is_beyond_profile(check: &Run) -> bool {
    let findings = String::from_utf8_lossy(&check.output);
    ["[option]", "[capacity]", "sync lines [option-effect]"].iter().any(|rule| findings.contains(rule))
}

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
    for (profile, excused) in
        [(Profile::Macos, 1), (Profile::Freebsd, 0), (Profile::Openbsd, 2), (Profile::Sysv, 11)]
    {
        let mut beyond = Vec::new();
        for ((case, ours), (_, check)) in
            replay(&[&profile.option().unwrap()]).into_iter().zip(checks(profile))
        {
            if let Some(recorded) = recorded(&case, profile.name()).filter(|it| gist(it) != gist(&ours)) {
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
    for profile in OTHERS {
        let results: Vec<_> = checks(profile)
            .into_iter()
            .filter(|(case, _)| differs(case, profile, false) == Some(true))
            .collect();
        assert!(!results.is_empty());
        for (case, check) in results {
            assert!(
                !check.output.is_empty() && check.ending != Ending::Status(2),
                "{profile:?} {}: {check:?}",
                case["name"]
            );
        }
    }
}

#[test]
fn compare_tells_whether_the_real_program_differs() {
    for profile in OTHERS {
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
            assert!(
                answer["result"] == "unknown" || answer["result"] == wanted && has_cause == differs,
                "{}: {answer}",
                case["name"]
            );
        }
    }
}

#[test]
fn generated_programs_give_the_recorded_results() {
    for profile in OTHERS {
        let replay = recordings::replay(&Pairing::new(common::ours(), profile).unwrap()).unwrap();
        assert!(replay.failures.is_empty(), "generate --profile {} {:?}", profile.name(), replay.failures);
        let percent = if profile == Profile::Sysv { 2 } else { usize::from(!profile.is_exact()) };
        let allowed = replay.agreed * percent / 100;
        assert!(replay.agreed > 900 && replay.missed <= allowed, "{profile:?} misses {}", replay.missed);
    }
}
