//! `--fix`: edits the user's files or prints the patch, and then checks what is left.

use super::options::{Fix, Options};
use super::{Console, TROUBLE, diff, expand, terminal};
use crate::host::{self, Stream};
use crate::processor::{Fixes, Step};
use crate::profile::Profile;
use crate::text::{bytes, counted, printable};

/// Mends the findings about `targets`, and returns the exit status.
pub fn fix(console: &Console, options: &Options, targets: &[Profile], fix: Fix) -> u8 {
    // Every run must read the same standard input.
    let run = options.steps.iter().fold(options.processor.run(), |run, step| match step {
        Step::Stdin => run.input("stdin", Stream::Input),
        step => run.step(step.clone()),
    });
    let input = match run.into_repeatable() {
        Ok(input) => input,
        Err(error) => {
            console.complain(&bytes!("cannot fix: ", host::reason(&error)));
            return TROUBLE;
        }
    };
    let fixes = input.find_fixes(targets);
    for (name, reason) in &fixes.left_alone {
        complain_of_file(console, name, reason);
    }
    if fixes.is_unsteady {
        console.complain(b"nothing is edited, since the input gives another result each time that it runs");
    }
    if fixes.counts.rejected > 0 {
        let findings = counted(fixes.counts.rejected, "finding");
        console.complain(format!("for {findings}, no edit ends the finding and keeps the result").as_bytes());
    }
    match fix {
        Fix::Diff if !fixes.files.is_empty() => {
            let is_printed = console.print(&terminal::for_stream(Stream::Output, patch(&fixes)));
            host::write_report(&summary("Would fix", &fixes));
            if is_printed { 1 } else { TROUBLE }
        }
        Fix::Diff => expand::without_findings(console, options, input.run()),
        Fix::Files if !save(console, &fixes) => TROUBLE,
        Fix::Files => {
            let status = expand::expand(console, options, input.run());
            host::write_report(&summary("Fixed", &fixes));
            status
        }
    }
}

fn complain_of_file(console: &Console, name: &[u8], reason: &str) {
    console.complain(format!("`{}' is left alone, since {reason}", printable(name)).as_bytes());
}

/// Writes the edited files. Returns `false` on failure, which it reports. The edits were proved together, so the files
/// that have been written by then get their old text back.
fn save(console: &Console, Fixes { files, host, .. }: &Fixes) -> bool {
    for (index, (file, text)) in files.iter().enumerate() {
        let Err(reason) = host.save_edited(file, text) else { continue };
        complain_of_file(console, &file.name, &reason);
        for (file, _) in &files[..index] {
            if let Err(reason) =
                host.read_for_editing(&file.name).and_then(|new| host.save_edited(&new, &file.text))
            {
                console.complain(
                    format!("`{}' keeps its edits, since {reason}", printable(&file.name)).as_bytes(),
                );
            }
        }
        console.complain(b"the edits were proved together, so none is made");
        return false;
    }
    true
}

fn patch(fixes: &Fixes) -> Vec<u8> {
    fixes.files.iter().flat_map(|(file, text)| diff::patch(&file.plain_name, [&file.text, text])).collect()
}

/// Returns the lines that say what was proved, or nothing if there are no edits.
fn summary(verb: &str, Fixes { files, counts, .. }: &Fixes) -> String {
    if files.is_empty() {
        return String::new();
    }
    let idle = match counts.idle {
        0 => String::new(),
        count => format!(", and says little of {} in code that did not run", counted(count, "edit")),
    };
    format!(
        "{verb} {} in {}. Each edit was proved by running this input again, shell commands included.\n\
         The proof covers no other input{idle}.\n",
        counted(counts.all, "finding"),
        counted(files.len(), "file")
    )
}
