//! The report of `--compare`: how the runs differ, and why. The JSON fields are public: never change or
//! drop one.

use std::io::{self, Write};

use serde_json::json;

use super::diff::{self, Text};
use super::findings::MessageFormat;
use super::terminal;
use crate::analysis::comparison::{Cause, Comparison, Side};
use crate::host::Spool;

pub struct Report {
    format: MessageFormat,
    /// The summary, with one line for each profile. `None` if this report has no summary.
    table: Option<String>,
    /// The text after the summary: the diffs and their causes, or the lines of JSON.
    details: Vec<u8>,
    are_all_same: bool,
}

impl Report {
    /// Starts an empty report. `has_table` matters only in the human format, where the summary is optional.
    pub fn new(format: MessageFormat, has_table: bool) -> Report {
        let has_table = format == MessageFormat::Short || has_table && format == MessageFormat::Human;
        Report { format, table: has_table.then(String::new), details: Vec::new(), are_all_same: true }
    }

    pub fn are_all_same(&self) -> bool {
        self.are_all_same
    }

    /// Returns the whole report. In the human format it is empty if just two profiles were compared, and
    /// agree.
    pub fn text(&self) -> Vec<u8> {
        [self.table.as_deref().unwrap_or_default().as_bytes(), &self.details].concat()
    }

    /// Adds one comparison. `sides` holds the run under the first profile, then the run under the other.
    pub fn add(&mut self, comparison: &Comparison, sides: [&Side; 2]) -> io::Result<()> {
        self.are_all_same &= comparison.is_same() == Some(true);
        if let Some(table) = &mut self.table {
            let policies: Vec<_> = comparison.causes.iter().map(Cause::policy).collect();
            let remark = comparison.reason().map_or_else(|| policies.join(", "), str::to_owned);
            *table +=
                format!("{:<12} {:<8} {remark}", comparison.profile.name, result(comparison)).trim_end();
            table.push('\n');
        }
        match self.format {
            MessageFormat::Json => {
                write!(self.details, "{}", terminal::json_line(&to_json(comparison, sides[0])))
            }
            MessageFormat::Short => Ok(()),
            MessageFormat::Human => {
                let details = describe(comparison, sides)?;
                self.details.extend((self.table.is_some() && !details.is_empty()).then_some(b'\n'));
                self.details.write_all(&details)
            }
        }
    }
}

fn result(comparison: &Comparison) -> &'static str {
    comparison.is_same().map_or("unknown", |is_same| if is_same { "same" } else { "differs" })
}

fn to_json(comparison: &Comparison, first: &Side) -> serde_json::Value {
    let cause = |cause: &Cause| match &cause.sighting {
        Some(sighting) => {
            json!({ "policy": cause.policy(), "file": sighting.file, "line": sighting.line, "rule": sighting.rule, "message": sighting.message })
        }
        None => json!({ "policy": cause.policy() }),
    };
    let mut object = json!({
        "profile": comparison.profile.name,
        "against": first.profile.name,
        "result": result(comparison),
        "causes": comparison.causes.iter().map(cause).collect::<Vec<_>>(),
    });
    if let Some(reason) = comparison.reason() {
        object["reason"] = reason.into();
    }
    object
}

/// Returns one comparison in the human format: the diffs, the exit statuses and the causes.
fn describe(comparison: &Comparison, sides @ [first, other]: [&Side; 2]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    if !comparison.is_same || !first.has_exited() {
        write_diff(&mut text, sides, "", |side| &side.output)?;
        write_diff(&mut text, sides, " (errors)", |side| &side.errors)?;
    }
    if first.ending != other.ending && !comparison.is_same || !first.has_exited() {
        writeln!(text, "status: {}; {}", first.describe_ending(), other.describe_ending())?;
    }
    if let Some(stop) = &comparison.stop {
        writeln!(text, "differs: the real {stop}")?;
    }
    for Side { profile, notes, .. } in sides.into_iter().filter(|_| comparison.stop.is_none()) {
        // A run that could not finish has said why in its own messages.
        let mut reasons = notes.breakdown.iter().chain(notes.stop.iter().filter(|_| !notes.is_incomplete));
        reasons.try_for_each(|why| writeln!(text, "unknown: the real {} {why}", profile.name))?;
    }
    if !comparison.is_same && comparison.causes.is_empty() && comparison.stop.is_none() && first.has_exited()
    {
        writeln!(text, "cause: no policy; the result changes from run to run")?;
    }
    for cause in &comparison.causes {
        let location = cause.sighting.as_ref().map(|sighting| match sighting.line {
            0 => format!(" at the command line: {} [{}]", sighting.message, sighting.rule),
            line => format!(" at {}:{line}: {} [{}]", sighting.file, sighting.message, sighting.rule),
        });
        writeln!(text, "cause: policy {}{}", cause.policy(), location.unwrap_or_default())?;
        for Side { profile, .. } in sides {
            writeln!(text, "  {}: {}", profile.name, profile.policies.value(cause.policy).effect)?;
        }
    }
    Ok(text)
}

/// Appends the diff of one stream of the two runs. `stream` selects their output or their errors.
fn write_diff<'s>(
    text: &mut Vec<u8>,
    sides: [&'s Side; 2],
    label: &str,
    stream: impl Fn(&Side) -> &Spool,
) -> io::Result<()> {
    /// For a run that was stopped, how many bytes are shown past the end of the other run's text. If both
    /// were stopped, they count from the first difference.
    const SAMPLE: u64 = 1000;
    let [left, right] = sides.map(&stream);
    let common = left.common_start(right)?;
    let exited_length = sides.iter().filter(|side| side.has_exited()).map(|side| stream(side).length()).max();
    let shown = |side: &'s Side| {
        let spool = stream(side);
        let length = match (side.has_exited(), exited_length) {
            (true, _) => spool.length(),
            (false, Some(length)) => spool.length().min(length + SAMPLE),
            (false, None) => left.length().min(right.length()).min(common + SAMPLE),
        };
        Text { name: format!("{}{label}", side.profile.name), spool, length }
    };
    diff::write(text, &sides.map(shown), common)
}
