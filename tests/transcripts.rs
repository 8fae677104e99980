//! Runs the `console` blocks of the README, the docs and `transcripts/`, and compares what they print.
//!
//! A page of the docs runs in one shell, in a scratch directory; in `transcripts/` each section does.
//! A line `$ COMMAND` may go on in lines `> MORE`. `$ cat NAME` creates a file that does not exist
//! yet, and `[..]` in a line matches anything. `UPDATE_DOCS=1` rewrites what does not match.
//! An m4 that is built for Windows gets only `transcripts/windows/`.

mod common;

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::sync::Mutex;
use std::time::Duration;

use anyhow::{Result, ensure};
use m4_conformance::run::{Job, run_bounded};
use m4_conformance::trial::{self, trial};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Step {
    command: String,
    /// Where its output stands in the text.
    expected: Range<usize>,
}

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

/// The text as it would be with what the commands really print.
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

fn check(path: &Path, text: &str) -> Result<()> {
    static REWRITING: Mutex<()> = Mutex::new(());
    let replayed = replay(text)?;
    if replayed != text && std::env::var_os("UPDATE_DOCS").is_some() {
        let _alone = REWRITING.lock();
        return Ok(fs::write(path, fs::read_to_string(path)?.replacen(text, &replayed, 1))?);
    }
    ensure!(
        replayed == text,
        "{}",
        similar::TextDiff::from_lines(text, &replayed).unified_diff().header("shown", "printed")
    );
    Ok(())
}

fn pages(folder: &str) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(Path::new(ROOT).join(folder))?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.sort();
    Ok(paths)
}

fn main() -> Result<ExitCode> {
    let mut trials = Vec::new();
    let is_for_windows = common::ours().run(&Job::new(["-"], "ifdef(`__windows__', 1)"))?.output == b"1";
    let folders: &[_] =
        if is_for_windows { &["tests/transcripts/windows"] } else { &[".", "docs", "tests/transcripts"] };
    for folder in folders {
        for path in pages(folder)? {
            let (text, stem) =
                (fs::read_to_string(&path)?, path.file_stem().unwrap_or_default().display().to_string());
            let section = |text: &str| {
                (
                    format!(
                        "{stem}::{}",
                        text.lines().next().unwrap_or_default().to_lowercase().replace(' ', "_")
                    ),
                    text.to_owned(),
                )
            };
            let transcripts = if folder.starts_with("tests") {
                text.split("\n## ").map(section).collect()
            } else {
                vec![(format!("docs::{stem}"), text)]
            };
            for (name, text) in transcripts.into_iter().filter(|(_, text)| !steps(text).is_empty()) {
                let path = path.clone();
                trials.push(trial(name, move || check(&path, &text)));
            }
        }
    }
    Ok(trial::run(trials))
}
