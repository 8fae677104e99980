//! The report of a comparison: how two runs differ, and why.

use std::io::Write;
use std::time::Duration;

use similar::TextDiff;

use super::rule::{effect, rule_named};
use crate::engine::{Finding, Location};
use crate::profile::{Hazard, Policy, Profile};
use crate::text::printable;

/// One run of a comparison.
pub struct Side {
    pub profile: Profile,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    /// Or what happened in place of an exit.
    pub status: Result<u8, String>,
    /// It was cut short or refused, or an operand was missing.
    pub is_incomplete: bool,
    pub causes: Vec<Cause>,
}

impl Side {
    pub fn is_same_as(&self, other: &Side) -> bool {
        self.output == other.output && self.errors == other.errors && self.status == other.status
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
pub fn render_comparison(sides: &[Side; 2]) -> Vec<u8> {
    let mut text = Vec::new();
    write_diff(&mut text, sides, "", |side| &side.output);
    write_diff(&mut text, sides, " (errors)", |side| &side.errors);
    let [left, right] = sides;
    if left.status != right.status || left.status.is_err() {
        let ending = |side: &Side| match &side.status {
            Ok(status) => format!("{} exited with {status}", side.profile.name),
            Err(fate) => format!("{} {fate}", side.profile.name),
        };
        let _ = writeln!(text, "status: {}; {}", ending(left), ending(right));
    }
    if !left.is_same_as(right) {
        text.extend(describe_cause(sides).bytes());
    }
    text
}

fn write_diff(text: &mut Vec<u8>, sides: &[Side; 2], label: &str, stream: impl Fn(&Side) -> &Vec<u8>) {
    /// After this long the diff is still right, but no longer the shortest.
    const PATIENCE: Duration = Duration::from_secs(2);
    /// How much of an endless run is shown beyond the point where the other ends or parts from it.
    const SAMPLE: usize = 1000;
    let whole = sides.each_ref().map(|side| &stream(side)[..]);
    let common = whole[0].iter().zip(whole[1]).take_while(|(left, right)| left == right).count();
    let ended = sides.iter().filter(|side| side.status.is_ok()).map(|side| stream(side).len()).max();
    let [old, new] = [0, 1].map(|index| match (&sides[index].status, ended) {
        (Ok(_), _) => whole[index],
        (Err(_), Some(length)) => &whole[index][..whole[index].len().min(length + SAMPLE)],
        (Err(_), None) => &whole[index][..whole[0].len().min(whole[1].len()).min(common + SAMPLE)],
    });
    if old != new {
        let names = sides.each_ref().map(|side| format!("{}{label}", side.profile.name));
        let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(old, new);
        let _ = diff.unified_diff().header(&names[0], &names[1]).to_writer(text);
    }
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
