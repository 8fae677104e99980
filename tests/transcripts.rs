//! Runs the `console` blocks of the README, the docs and `transcripts/`, and compares what they print.
//!
//! Each page of the docs, and each section of a file in `transcripts/`, runs in its own shell and
//! scratch directory. A line `$ COMMAND` may continue in lines `> MORE`. If the file NAME does not exist
//! yet, `$ cat NAME` creates it from the text shown. `[..]` in a line matches any text. An m4 that is
//! built for Windows is tested only with `transcripts/windows/`.
//!
//! `UPDATE_DOCS=1` rewrites the output that the README and the docs show, and is an error when `CI` is
//! set. It never rewrites `transcripts/`: those files are regression tests, and are edited by hand.

mod common;

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Duration;

use anyhow::{Result, ensure};
use m4_conformance::run::{Job, run_bounded};
use m4_conformance::trial::{self, trial};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// One command of a transcript.
struct Step {
    command: String,
    /// The range of the transcript that shows the command's output.
    expected: Range<usize>,
}

/// Returns the commands in the `console` blocks of `text`.
fn steps(text: &str) -> Vec<Step> {
    let (mut steps, mut is_inside, mut end) = (Vec::<Step>::new(), false, 0);
    for line in text.split_inclusive('\n') {
        end += line.len();
        match (line.split_at_checked(2), steps.last_mut()) {
            _ if line.starts_with("```") => is_inside = line == "```console\n",
            _ if !is_inside => {}
            (Some(("$ ", command)), _) => {
                steps.push(Step { command: command.to_owned(), expected: end..end })
            }
            (Some(("> ", more)), Some(step)) if step.expected.is_empty() => {
                *step = Step { command: step.command.clone() + more, expected: end..end }
            }
            (_, Some(step)) => step.expected.end = end,
            (_, None) => {}
        }
    }
    steps
}

/// Returns whether `actual` is the `expected` text, in which `[..]` matches any part of a line.
fn matches(expected: &str, actual: &str) -> bool {
    let line_matches = |(wanted, line): (&str, &str)| {
        let mut parts = wanted.split("[..]");
        let rest = line.strip_prefix(parts.next().unwrap_or_default());
        let rest =
            parts.fold(rest, |rest, part| Some(if part.is_empty() { "" } else { rest?.split_once(part)?.1 }));
        rest == Some("")
    };
    expected.lines().count() == actual.lines().count()
        && expected.lines().zip(actual.lines()).all(line_matches)
}

/// Runs the commands of a transcript. Returns the transcript, with the real output in place of any
/// output that does not match.
fn replay(text: &str) -> Result<String> {
    let (steps, scratch) = (steps(text), tempfile::tempdir()?);
    let [bin, work] = ["bin", "work"].map(|name| scratch.path().join(name));
    [&bin, &work].into_iter().try_for_each(fs::create_dir)?;
    std::os::unix::fs::symlink(common::ours().path, bin.join("m4"))?;
    std::os::unix::fs::symlink(Path::new(ROOT).join("docs"), work.join("docs"))?;
    let mut script = "exec 2>&1; PATH=$BIN:$PATH; status=0\n".to_owned();
    for (number, step) in steps.iter().enumerate() {
        if let Some(name) =
            step.command.strip_prefix("cat ").map(str::trim).filter(|name| !name.contains(' '))
        {
            fs::write(bin.join(number.to_string()), &text[step.expected.clone()])?;
            let is_new = !steps[..number].iter().any(|earlier| earlier.command.contains(name));
            script += &if is_new {
                format!("[ -e {name} ] || cp \"$BIN/{number}\" {name}\n")
            } else {
                String::new()
            };
        }
        let command = step.command.replace("cargo run --release --quiet --", "m4");
        // `(exit $status)` restores `$?` for the command, and the byte 036 marks the end of its output.
        script += &format!("(exit $status)\n{command}status=$?; printf '\\036'\n");
    }
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script])
        .current_dir(&work)
        .env("BIN", &bin)
        .env("DATA", Path::new(ROOT).join("tests/data"));
    let printed = run_bounded(&mut shell, b"", Duration::from_secs(300), 1 << 31)?.output;
    let printed = String::from_utf8_lossy(&printed);
    ensure!(printed.matches('\x1e').count() == steps.len(), "the shell did not finish:\n{printed}");
    let mut replayed = text.to_owned();
    for (step, actual) in steps.iter().zip(printed.split('\x1e').collect::<Vec<_>>()).rev() {
        let actual = if actual.is_empty() || actual.ends_with('\n') {
            actual.to_owned()
        } else {
            format!("{actual} (no newline)\n")
        };
        if !matches(&text[step.expected.clone()], &actual) {
            replayed.replace_range(step.expected.clone(), &actual);
        }
    }
    Ok(replayed)
}

/// Tests one transcript from the file at `path`. If `may_rewrite`, a mismatch updates the file instead.
fn check(path: &Path, text: &str, may_rewrite: bool) -> Result<()> {
    let replayed = replay(text)?;
    if replayed != text && may_rewrite {
        return Ok(fs::write(path, replayed)?);
    }
    ensure!(
        replayed == text,
        "{}",
        similar::TextDiff::from_lines(text, &replayed).unified_diff().header("shown", "printed")
    );
    Ok(())
}

/// Returns the Markdown files in `folder`, sorted.
fn pages(folder: &str) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(Path::new(ROOT).join(folder))?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.sort();
    Ok(paths)
}

/// Cuts a file of regression tests at its headings. Returns the name and the text of each section.
fn sections(stem: &str, text: &str) -> Vec<(String, String)> {
    let named = |section: &str| {
        let title = section.lines().next().unwrap_or_default();
        (format!("{stem}::{}", title.to_lowercase().replace(' ', "_")), section.to_owned())
    };
    text.split("\n## ").map(named).collect()
}

fn main() -> Result<ExitCode> {
    let updates_docs = std::env::var_os("UPDATE_DOCS").is_some();
    ensure!(
        !updates_docs || std::env::var_os("CI").is_none(),
        "UPDATE_DOCS cannot be used when CI is set, because it would rewrite the docs instead of testing them"
    );
    let is_for_windows = common::ours().run(&Job::new(["-"], "ifdef(`__windows__', 1)"))?.output == b"1";
    let folders: &[_] =
        if is_for_windows { &["tests/transcripts/windows"] } else { &[".", "docs", "tests/transcripts"] };
    let mut trials = Vec::new();
    for folder in folders {
        let (is_docs, earlier_trials) = (!folder.starts_with("tests"), trials.len());
        for path in pages(folder)? {
            let text = fs::read_to_string(&path)?;
            let stem = path.file_stem().unwrap_or_default().display().to_string();
            let transcripts =
                if is_docs { vec![(format!("docs::{stem}"), text)] } else { sections(&stem, &text) };
            for (name, text) in transcripts.into_iter().filter(|(_, text)| !steps(text).is_empty()) {
                let path = path.clone();
                trials.push(trial(name, move || check(&path, &text, updates_docs && is_docs)));
            }
        }
        ensure!(trials.len() > earlier_trials, "no page in `{folder}` has a console block");
    }
    Ok(trial::run(trials))
}
