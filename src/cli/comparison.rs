//! The report of a comparison: how two runs differ, and why.

use std::io::{self, Write};

use super::diff::{self, Text};
use super::rule::{effect, rule_named};
use crate::engine::{Finding, Location};
use crate::host::Spool;
use crate::profile::{Hazard, Policy, Profile};
use crate::text::printable;

/// One run of a comparison.
pub struct Side {
    pub profile: Profile,
    pub output: Spool,
    pub errors: Spool,
    /// Or what happened in place of an exit.
    pub status: Result<u8, String>,
    /// It was cut short or refused, or an operand was missing.
    pub is_incomplete: bool,
    pub causes: Vec<Cause>,
}

impl Side {
    pub fn is_same_as(&self, other: &Side) -> io::Result<bool> {
        Ok(self.status == other.status
            && self.output.is_same_as(&other.output)?
            && self.errors.is_same_as(&other.errors)?)
    }
}

/// A point where one run met something that the other profile treats differently.
pub struct Cause {
    hazard: Hazard,
    /// If not, one of the two only warns.
    changes_result: bool,
    place: String,
    subject: String,
}

impl Cause {
    pub fn new(finding: &Finding, file: &[u8], changes_result: bool) -> Cause {
        let place = match finding.witness.location {
            Location::NOWHERE => "the command line".to_owned(),
            location => format!("{}:{}", printable(file), location.line),
        };
        Cause { hazard: finding.hazard, changes_result, place, subject: finding.subject.clone() }
    }

    /// The form in which it crosses from one process to another.
    pub fn to_line(&self) -> String {
        format!(
            "{}\n",
            serde_json::json!([self.hazard.name(), self.changes_result, self.place, self.subject])
        )
    }

    pub fn from_line(line: &str) -> Option<Cause> {
        let (rule, changes_result, place, subject): (String, _, _, _) = serde_json::from_str(line).ok()?;
        Some(Cause { hazard: rule_named(&rule).ok()?, changes_result, place, subject })
    }
}

/// Nothing at all if both runs ended alike.
pub fn render_comparison(sides: &[Side; 2], is_same: bool) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    write_diff(&mut text, sides, "", |side| &side.output)?;
    write_diff(&mut text, sides, " (errors)", |side| &side.errors)?;
    let [left, right] = sides;
    if left.status != right.status || left.status.is_err() {
        let ending = |side: &Side| match &side.status {
            Ok(status) => format!("{} exited with {status}", side.profile.name),
            Err(fate) => format!("{} {fate}", side.profile.name),
        };
        let _ = writeln!(text, "status: {}; {}", ending(left), ending(right));
    }
    if !is_same {
        text.extend(describe_cause(sides).bytes());
    }
    Ok(text)
}

fn write_diff(
    text: &mut Vec<u8>,
    sides: &[Side; 2],
    label: &str,
    stream: impl Fn(&Side) -> &Spool,
) -> io::Result<()> {
    /// How much of an endless run is shown beyond the point where the other ends or parts from it.
    const SAMPLE: u64 = 1000;
    let [left, right] = sides.each_ref().map(&stream);
    let common = left.common_start(right)?;
    let ended = sides.iter().filter(|side| side.status.is_ok()).map(|side| stream(side).length()).max();
    let shown = |side| {
        let spool = stream(side);
        let length = match (&side.status, ended) {
            (Ok(_), _) => spool.length(),
            (Err(_), Some(length)) => spool.length().min(length + SAMPLE),
            (Err(_), None) => left.length().min(right.length()).min(common + SAMPLE),
        };
        Text { name: format!("{}{label}", side.profile.name), spool, length }
    };
    diff::write(text, &sides.each_ref().map(shown), common)
}

fn describe_cause(sides: &[Side; 2]) -> String {
    let causes = || sides.iter().flat_map(|side| &side.causes);
    let Some(cause) = causes().find(|cause| cause.changes_result).or(causes().next()) else {
        return "cause: no policy; the input gives another result each time that it runs\n".to_owned();
    };
    let policy = if cause.changes_result { cause.hazard.policy() } else { Policy::PortabilityWarnings };
    let effects: String = sides
        .iter()
        .map(|side| format!("  {}: {}\n", side.profile.name, effect(policy, side.profile)))
        .collect();
    format!(
        "cause: policy {} at {}: {} [{}]\n{effects}",
        policy.name(),
        cause.place,
        cause.subject,
        cause.hazard.name()
    )
}
