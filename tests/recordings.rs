//! What real m4 programs did with 95 small inputs, as recorded in `data/dialects.json`.

mod common;

use m4_conformance::run::{Ending, Job, Run};
use serde_json::Value;

fn text(value: &Value) -> &str {
    value.as_str().expect("the field is text")
}

/// Each case with what `program` did, unless that is marked as a fault, and what we do with `options`.
fn replay(program: &str, options: &[&str]) -> Vec<(Value, Run, Run)> {
    let recordings: Value = serde_json::from_str(include_str!("data/dialects.json")).unwrap();
    let files =
        recordings["files"].as_object().unwrap().iter().map(|(name, file)| (name.clone(), text(file).into()));
    let files: Vec<_> = files.collect();
    let replay = |case: &Value| {
        let job = Job {
            files: files.clone(),
            ..Job::new(case["args"].as_array().unwrap().iter().map(text), text(&case["stdin"]))
        };
        (case.clone(), recorded(case, program), common::ours().run(&job.with_options(options)).unwrap())
    };
    let cases = recordings["cases"].as_array().unwrap();
    cases.iter().filter(|case| case["results"][program].get("fault").is_none()).map(replay).collect()
}

fn recorded(case: &Value, program: &str) -> Run {
    let result = &case["results"][program];
    let ending = Ending::Status(result["status"].as_u64().unwrap() as u8);
    Run { output: text(&result["stdout"]).into(), errors: text(&result["stderr"]).into(), ending }
}

#[test]
fn gnu_and_traditional_match_in_output_errors_and_status() {
    for (program, option) in [("gnu", "--profile=gnu"), ("gnu-G", "--profile=traditional"), ("gnu-G", "-G")] {
        let results = replay(program, &[option]);
        assert_eq!(results.len(), 95);
        for (case, recorded, ours) in results {
            assert!(recorded == ours, "{}\n{}", case["name"], recorded.diff(&ours, [program, "ours"]));
        }
    }
}

#[test]
fn sysv_matches_in_output_or_in_failing() {
    let results = replay("sysv", &["--profile=sysv"]);
    assert_eq!(results.len(), 90);
    for (case, recorded, ours) in results {
        let agrees = recorded.ending == ours.ending
            && (recorded.ending != Ending::Status(0) || recorded.output == ours.output);
        assert!(agrees, "{}\n{}", case["name"], recorded.diff(&ours, ["sysv", "ours"]));
    }
}

#[test]
fn check_reports_all_that_gnu_accepts_and_sysv_does_differently() {
    let mut unannounced = 0;
    for (case, sysv, check) in replay("sysv", &["--check=sysv", "--message-format=short"]) {
        let gnu = recorded(&case, "gnu");
        if gnu.ending == Ending::Status(0) && (sysv.ending != gnu.ending || sysv.output != gnu.output) {
            assert!(
                !check.output.is_empty() && check.ending != Ending::Status(2),
                "{}: {check:?}",
                case["name"]
            );
            unannounced += usize::from(gnu.errors.is_empty());
        }
    }
    assert_eq!(unannounced, 29);
}
