//! The verdict of every case under every profile, as text, Markdown and JSON.

use serde_json::json;

use crate::in_parallel;
use crate::judge::{Judge, Verdict};
use crate::profile::Profile;
use crate::suite::Case;

/// A table of verdicts, with a row for each case and a column for each profile.
pub struct Matrix<'a> {
    profiles: &'a [Profile],
    rows: Vec<(&'a Case, Vec<Verdict>)>,
}

/// The word for each kind of verdict, in the order in which a cell counts them.
const KINDS: [&str; 4] = ["pass", "differ", "skip", "fail"];

fn kind(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Pass => KINDS[0],
        Verdict::Differs(_) => KINDS[1],
        Verdict::Skip(_) => KINDS[2],
        Verdict::Fail(_) => KINDS[3],
    }
}

impl<'a> Matrix<'a> {
    /// Judges every case under every profile.
    pub fn new(judge: &Judge, cases: &'a [Case], profiles: &'a [Profile]) -> Self {
        let verdicts =
            in_parallel(cases, |case| profiles.iter().map(|&profile| judge.judge(case, profile)).collect());
        Matrix { profiles, rows: cases.iter().zip(verdicts).collect() }
    }

    fn cells(&self) -> impl Iterator<Item = (&Case, Profile, &Verdict)> {
        self.rows.iter().flat_map(|(case, verdicts)| {
            self.profiles.iter().zip(verdicts).map(|(&profile, verdict)| (*case, profile, verdict))
        })
    }

    /// Returns a report on each verdict that is a failure.
    pub fn failures(&self) -> Vec<String> {
        let failure = |(case, profile, verdict): (&Case, Profile, &Verdict)| match verdict {
            Verdict::Fail(report) => Some(format!("FAILED {} under {}: {report}", case.name, profile.name())),
            _ => None,
        };
        self.cells().filter_map(failure).collect()
    }

    /// Returns a line for each case that was not run, with the reason.
    pub fn skipped(&self) -> Vec<String> {
        let skipped = |(case, verdicts): &(&Case, Vec<Verdict>)| match &verdicts[0] {
            Verdict::Skip(reason) => Some(format!("{} ({}): {reason}", case.name, case.place)),
            _ => None,
        };
        self.rows.iter().filter_map(skipped).collect()
    }

    /// Returns the cells of the summary: a heading row, a row of counts for each section, and the totals.
    fn table(&self) -> Vec<Vec<String>> {
        let row = |title: &str, rows: &[(&Case, Vec<Verdict>)]| {
            let cell = |column: usize| {
                let counts = KINDS.map(|wanted| {
                    (rows.iter().filter(|(_, verdicts)| kind(&verdicts[column]) == wanted).count(), wanted)
                });
                counts
                    .iter()
                    .filter(|(count, _)| *count > 0)
                    .map(|(count, kind)| format!("{count} {kind}"))
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            [title.to_owned()].into_iter().chain((0..self.profiles.len()).map(cell)).collect()
        };
        let mut table = vec![
            ["section"]
                .into_iter()
                .chain(self.profiles.iter().map(|profile| profile.name()))
                .map(str::to_owned)
                .collect(),
        ];
        table.extend(
            self.rows
                .chunk_by(|one, next| one.0.section == next.0.section)
                .map(|rows| row(&rows[0].0.section, rows)),
        );
        let (manual, own) =
            self.rows.split_at(self.rows.partition_point(|(case, _)| !case.name.starts_with("cases::")));
        let totals = [("all of the manual", manual), ("all our cases", own)]
            .into_iter()
            .filter(|(_, rows)| !rows.is_empty());
        table.extend(totals.map(|(title, rows)| row(title, rows)));
        table
    }

    pub fn text(&self) -> String {
        let table = self.table();
        let width =
            |column: usize| table.iter().map(|row| row[column].chars().count()).max().unwrap_or(0) + 2;
        let line = |row: &Vec<String>| {
            row.iter()
                .enumerate()
                .map(|(column, cell)| format!("{cell:0$}", width(column)))
                .collect::<String>()
        };
        table.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
    }

    pub fn markdown(&self) -> String {
        let mut table = self.table();
        table.insert(1, vec!["---".to_owned(); self.profiles.len() + 1]);
        let line = |row: &Vec<String>| {
            format!(
                "| {} |\n",
                row.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | ")
            )
        };
        let skipped: String = self.skipped().iter().map(|line| format!("- {line}\n")).collect();
        table.iter().map(line).collect::<String>()
            + if skipped.is_empty() { "" } else { "\nNot run:\n\n" }
            + &skipped
    }

    pub fn json(&self) -> String {
        let result = |(case, profile, verdict): (&Case, Profile, &Verdict)| {
            let mut result = json!({ "name": case.name, "section": case.section, "place": case.place, "profile": profile.name(), "verdict": kind(verdict) });
            match verdict {
                Verdict::Pass => {}
                Verdict::Differs(policies) => result["policies"] = json!(policies),
                Verdict::Skip(reason) | Verdict::Fail(reason) => result["reason"] = json!(reason),
            }
            result
        };
        format!("{:#}\n", json!({ "results": self.cells().map(result).collect::<Vec<_>>() }))
    }
}
