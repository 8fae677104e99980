//! The end of the report of `--check` in the human format: what did not run, and how each dialect fares.

use std::collections::BTreeMap;

use super::rules::group;
use crate::analysis::findings::Finding;
use crate::analysis::portability::{CheckResults, Coverage, Tally};
use crate::profile::Profile;
use crate::text::{counted, excerpt};

/// Returns a line that counts the findings and the notes.
pub fn totals(findings: &[Finding]) -> String {
    let notes = findings.iter().filter(|finding| finding.is_note).count();
    format!("{} and {}", counted(findings.len() - notes, "finding"), counted(notes, "note"))
}

/// Returns a paragraph that stands for the notes on code that did not run, or nothing if there are none.
pub fn folded_notes(findings: &[Finding]) -> String {
    let mut counts = BTreeMap::<&str, usize>::new();
    findings
        .iter()
        .filter(|finding| !finding.has_run())
        .for_each(|note| *counts.entry(note.rule).or_default() += 1);
    if counts.is_empty() {
        return String::new();
    }
    let lines: String = counts.iter().map(|(rule, count)| format!("  {count:>4}  {rule}\n")).collect();
    format!(
        "{} on code that did not run, which `--show-all` lists:\n{lines}\n",
        counted(counts.values().sum::<usize>(), "note")
    )
}

/// Returns a paragraph with the macros that never ran, or nothing if the check has not listed any.
pub fn idle_macros(coverage: &Coverage) -> String {
    let lines = coverage
        .idle_macros
        .iter()
        .map(|name| format!("  {}: {}\n", name.describe(), excerpt(&name.line.marked)));
    let lines: String = lines.collect();
    if lines.is_empty() { lines } else { format!("Macros that never ran:\n{lines}\n") }
}

/// Returns a line that says how much of the user's code ran, or nothing if that code has no macros and no branches.
pub fn coverage(Coverage { macros, branches, .. }: &Coverage) -> String {
    let share = |Tally { ran, all }, [one, several]: [&str; 2]| match all {
        0 => None,
        1 => Some(format!("{ran} of 1 {one}")),
        _ => Some(format!("{ran} of {all} {several}")),
    };
    let shares = [share(*macros, ["macro", "macros"]), share(*branches, ["branch", "branches"])];
    let shares: Vec<_> = shares.into_iter().flatten().collect();
    if shares.is_empty() { String::new() } else { format!("In your files, {} ran.\n", shares.join(" and ")) }
}

/// Returns the count for each of the `targets`. Those that have the same count share a line.
pub fn dialects(results: &CheckResults, targets: &[Profile]) -> String {
    let verdict = |target: &Profile| {
        let affecting =
            results.findings.iter().filter(|finding| finding.profiles().any(|name| name == target.name));
        let (notes, findings): (Vec<_>, Vec<_>) = affecting.partition(|finding| finding.is_note);
        let counts =
            [(findings.len(), "finding"), (notes.len(), "note")].into_iter().filter(|&(count, _)| count > 0);
        let counts: Vec<_> = counts.map(|(count, noun)| counted(count, noun)).collect();
        let is_cured = !findings.is_empty() && results.passing_with_g.contains(&target.name);
        match counts.join(" and ") {
            counts if counts.is_empty() => "nothing found".to_owned(),
            counts if is_cured => counts + "; passes with `-g`",
            counts => counts,
        }
    };
    let verdicts: Vec<_> = targets.iter().map(verdict).collect();
    let groups = group(targets.iter().map(|target| target.name).zip(verdicts.iter().map(String::as_str)));
    groups.iter().map(|(names, verdict)| format!("  {}: {verdict}\n", names.join(", "))).collect()
}
