//! The findings of `--check` and `--lint`, with the line and columns that the page's editor needs.

use std::io;

use serde_json::{Value, json};

use super::Job;
use crate::analysis::findings::Finding;
use crate::processor::Sinks;
use crate::profile::Profile;

const MAX_FINDINGS: usize = 200;

/// Returns the reply to a `findings` request. `check` is `all` or `real`; any other value turns the check
/// off.
pub fn all(mut job: Job, check: &Value, lint: bool) -> io::Result<Value> {
    let targets: &[Profile] = match check.as_str() {
        Some("all") => &Profile::USUAL,
        Some("real") => &Profile::REAL,
        _ => &[],
    };
    job.m4 = job.m4.lint(lint);
    let finished = job.run().execute_check(Sinks::discarding(), targets);
    let checked = finished.check.findings.iter().map(|finding| (finding, "check"));
    let mut found: Vec<_> =
        checked.chain(finished.mistakes.iter().map(|finding| (finding, "lint"))).collect();
    found.sort_by_key(|(finding, _)| finding.order());
    let described: Vec<_> =
        found.iter().take(MAX_FINDINGS).map(|(finding, by)| describe(finding, by, job.input)).collect();
    Ok(
        json!({ "more": found.len() - described.len(), "findings": described, "isComplete": finished.status < 2 }),
    )
}

/// Returns one finding as JSON. `by` is `check` or `lint`, whichever reported it.
fn describe(finding: &Finding, by: &str, input: &str) -> Value {
    let line = input.split('\n').nth((finding.line() as usize).wrapping_sub(1)).unwrap_or_default();
    // JavaScript counts in units of UTF-16.
    let column = |offset: usize| line[..line.floor_char_boundary(offset)].encode_utf16().count();
    let effect = |(profile, effect)| json!({ "profile": profile, "effect": effect });
    json!({
        "by": by,
        "rule": finding.rule(),
        "isNote": finding.is_note(),
        "message": finding.title(),
        "help": finding.help(),
        "effects": finding.dialect_lines().map(effect).collect::<Vec<_>>(),
        "line": finding.line(),
        "from": column(finding.place.bytes.start),
        "to": column(finding.place.bytes.end),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::playground::tests::ask;

    #[test]
    fn a_finding_is_at_the_call_that_ran() {
        let input = "changequote(«, »)define(«guard», «\r\nA: translit(«$1», «.», «_»)\r\n漢\ttranslit(«$1», «a-z», «A-Z»)»)guard(h)";
        let reply = ask(
            json!({ "kind": "findings", "profile": "gnu", "input": input, "check": "real", "lint": false }),
        );
        let ranges = reply["findings"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|finding| finding["rule"] == "translit-range");
        let places: Vec<_> =
            ranges.map(|finding| json!([finding["line"], finding["from"], finding["to"]])).collect();
        assert_eq!(places, [json!([3, 2, 10])]);
    }

    #[test]
    fn columns_are_in_units_of_utf16() {
        let input = "define(`a', 1)\n\t🙂 define(a, 2) divert(12)";
        let found = |check, lint| {
            let request =
                json!({ "kind": "findings", "profile": "gnu", "input": input, "check": check, "lint": lint });
            let position = |finding: &serde_json::Value| {
                format!("{} {}:{}-{}", finding["rule"], finding["line"], finding["from"], finding["to"])
            };
            ask(request)["findings"].as_array().unwrap().iter().map(position).collect::<Vec<_>>()
        };
        assert_eq!(found("real", false), ["\"macro-name\" 2:4-10", "\"diversion-number\" 2:17-23"]);
        assert_eq!(found("off", true), ["\"expanded-name\" 2:11-12"]);
    }
}
