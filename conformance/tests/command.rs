//! The harness must pass GNU m4, and fail an m4 that falls short of it in any way.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

use anyhow::{Result, ensure};
use m4_conformance::locate;
use m4_conformance::run::{Ending, run_bounded};
use m4_conformance::trial::{self, need_programs, trial};

/// Runs the harness on `m4`. Returns how it ended, and its output followed by its errors.
fn conformance(m4: &Path, arguments: &[&str]) -> Result<(Ending, String)> {
    locate::manual()?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_m4-conformance"));
    let run =
        run_bounded(command.arg("--m4").arg(m4).args(arguments), b"", Duration::from_secs(300), 1 << 30)?;
    Ok((run.ending, String::from_utf8([run.output, run.errors].concat())?))
}

/// Writes an executable shell script into `folder`, and returns its path.
fn write_script(folder: &Path, script: &str) -> Result<PathBuf> {
    let wrapper = folder.join("wrapper");
    std::os::unix::fs::symlink(locate::gnu()?.path, folder.join("gnu"))?;
    // A child process writes the script, because a file cannot be run while any process has it open for
    // writing, and another thread of this process could fork while it is open.
    let text = format!("#!/bin/sh\nGNU=${{0%/*}}/gnu\n{script}\n");
    ensure!(
        Command::new("sh")
            .args(["-c", "printf %s \"$1\" >\"$0\""])
            .arg(&wrapper)
            .arg(text)
            .status()?
            .success()
    );
    fs::set_permissions(&wrapper, fs::Permissions::from_mode(0o755))?;
    Ok(wrapper)
}

/// Has the harness judge a shell script as its m4, and checks that the harness exits with `status` and
/// prints `evidence`. In the script, `$GNU` is GNU m4.
fn judge_wrapper(script: &str, status: u8, evidence: &str) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let wrapper = write_script(folder.path(), script)?;
    let (ending, report) = conformance(&wrapper, &["--profile", "gnu"])?;
    ensure!(ending == Ending::Status(status) && report.contains(evidence), "{ending:?}\n{report}");
    Ok(())
}

fn gnu_m4_passes() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let [json, markdown] =
        ["matrix.json", "matrix.md"].map(|name| folder.path().join(name).display().to_string());
    let options = ["--profile", "gnu,traditional", "--json", &json, "--markdown", &markdown];
    let (ending, report) = conformance(&locate::gnu()?.path, &options)?;
    ensure!(ending == Ending::Status(0), "{report}");
    let matrix: serde_json::Value = serde_json::from_slice(&fs::read(json)?)?;
    let results = matrix["results"].as_array().into_iter().flatten();
    let is_manual = |result: &&serde_json::Value| {
        result["name"].as_str().is_some_and(|name| name.starts_with("manual::"))
    };
    let passed = results
        .filter(is_manual)
        .filter(|result| result["profile"] == "gnu" && result["verdict"] == "pass")
        .count();
    ensure!(passed >= 188, "only {passed} examples pass");
    ensure!(fs::read_to_string(markdown)?.starts_with("| section | gnu | traditional |\n| --- |"));
    Ok(())
}

fn diff_names_the_cause() -> Result<()> {
    let (_, report) =
        conformance(&locate::gnu()?.path, &["diff", "gnu", "traditional", "--only", "policies::parameters"])?;
    ensure!(report.contains("-⇒j\n+⇒a0\n") && report.contains("cause: parameters\n"), "{report}");
    Ok(())
}

fn another_edition_is_judged_by_its_own_text() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("m4.info");
    let text = locate::read_manual(&locate::manual()?)?.replace(locate::EDITION, "1.4.99");
    for (result, status, evidence) in [("10", 0, "\n0 failed"), ("11", 1, "FAILED other_edition::new::1")] {
        fs::write(
            &path,
            format!(
                "{text}\n\nFile: m4.info,  Node: New,  Up: Top\n\n     len(frobnicate)\n     ⇒{result}\n"
            ),
        )?;
        let (ending, report) = conformance(
            &locate::gnu()?.path,
            &["--profile", "gnu", "--manual", &path.display().to_string()],
        )?;
        ensure!(
            ending == Ending::Status(status)
                && report.contains("edition 1.4.99")
                && report.contains(evidence),
            "{report}"
        );
    }
    Ok(())
}

/// GNU m4 rejects polym4's options, so this test passes only if neither of the two programs gets one.
fn generate_compares_any_two_programs() -> Result<()> {
    let gnu = locate::gnu()?.path;
    let reference = gnu.display().to_string();
    let options =
        ["generate", "--profile", "macos", "--reference", &reference, "--kind", "eval", "--count", "20"];
    let (ending, report) = conformance(&gnu, &options)?;
    ensure!(ending == Ending::Status(0) && report.starts_with("Eval: 20 agreed"), "{report}");
    Ok(())
}

/// A reference that always crashes makes every program inapplicable, and that must not count as a pass.
fn generate_fails_if_no_program_applies() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let reference = write_script(folder.path(), "kill -KILL $$")?.display().to_string();
    let options = ["generate", "--reference", &reference, "--kind", "eval", "--count", "3"];
    let (ending, report) = conformance(&locate::gnu()?.path, &options)?;
    ensure!(ending == Ending::Status(1) && report.contains("0 agreed, 3 did not apply"), "{report}");
    Ok(())
}

/// The memory check must fail a program that writes one byte too far, even though it does not crash.
fn the_memory_check_sees_an_overflow() -> Result<()> {
    need_programs(&["cc", "valgrind"])?;
    let folder = tempfile::tempdir()?;
    let [source, program] = ["m4.c", "m4"].map(|name| folder.path().join(name));
    for (index, status, evidence) in [(9, 0, "1 runs were clean"), (10, 1, "Invalid write of size 1")] {
        fs::write(
            &source,
            format!("#include <stdlib.h>\nint main() {{ ((char *)malloc(10))[{index}] = 1; }}"),
        )?;
        ensure!(Command::new("cc").arg("-w").arg(&source).arg("-o").arg(&program).status()?.success());
        let (ending, report) = conformance(&program, &["memory", "--only", "generated::eval::0"])?;
        ensure!(ending == Ending::Status(status) && report.contains(evidence), "{ending:?}\n{report}");
    }
    Ok(())
}

fn main() -> ExitCode {
    let wrapper =
        |name, script, status, evidence| trial(name, move || judge_wrapper(script, status, evidence));
    trial::run(vec![
        trial("gnu_m4_passes", gnu_m4_passes),
        trial("diff_names_the_cause", diff_names_the_cause),
        trial("another_edition_is_judged_by_its_own_text", another_edition_is_judged_by_its_own_text),
        trial("generate_compares_any_two_programs", generate_compares_any_two_programs),
        trial("generate_fails_if_no_program_applies", generate_fails_if_no_program_applies),
        trial("the_memory_check_sees_an_overflow", the_memory_check_sees_an_overflow),
        wrapper("a_faithful_wrapper_passes", r#"exec "$GNU" "$@""#, 0, "\n0 failed"),
        wrapper(
            "a_missing_builtin_fails",
            r#"exec "$GNU" -Usubstr "$@""#,
            1,
            "FAILED manual::text_handling::substr::1",
        ),
        wrapper(
            "hidden_warnings_fail",
            r#"exec "$GNU" -Q "$@""#,
            1,
            "-error→m4:stdin:1: Warning: too few arguments",
        ),
        wrapper("a_wrong_status_fails", r#""$GNU" "$@"; exit 0"#, 1, "-(Status(1))\n+(Status(0))"),
        wrapper("skipping_everything_fails", "exit 77", 1, "+(Status(77))"),
    ])
}
