//! Answers the playground's page: a request in JSON, and its reply. `tools/playground/src/protocol.ts`
//! has the types of both. They may change at will, since the page is built together with this.

mod findings;
mod results;
mod steps;

use std::io;

use serde_json::{Value, json};

use crate::builtins;
use crate::processor::{Processor, Run};
use crate::profile::Profile;

/// As the command names its standard input.
const INPUT_NAME: &str = "stdin";
/// These keep an endless run to a fraction of a second. The page has the last word on time.
const MOST_CALLS: u64 = 250_000;
const MOST_MEMORY: usize = 64 << 20;
const MOST_SEARCH_STEPS: u64 = 100_000_000;

/// The reply to one request.
pub fn answer(request: &[u8]) -> Vec<u8> {
    let reply = serde_json::from_slice(request).map_err(io::Error::from).and_then(|request| reply(&request));
    reply.unwrap_or_else(|error| json!({ "failure": error.to_string() })).to_string().into_bytes()
}

fn reply(request: &Value) -> io::Result<Value> {
    let field = |name: &str| request[name].as_str().ok_or_else(|| io::Error::other(format!("no {name}")));
    if field("kind")? == "names" {
        let (profiles, builtins) = (Profile::ALL.map(|it| it.name), builtins::names().collect::<Vec<_>>());
        return Ok(json!({ "profiles": profiles, "builtins": builtins }));
    }
    let (profile, input) = (field("profile")?.parse().map_err(io::Error::other)?, field("input")?);
    let m4 = Processor::new(profile).sandbox(true).expansion_limit(MOST_CALLS);
    let job = Job { m4: m4.memory_limit(MOST_MEMORY).search_limit(MOST_SEARCH_STEPS), input };
    match field("kind")? {
        "run" => results::alone(&job),
        "compare" => results::compared(&job),
        "findings" => findings::all(job, &request["check"], request["lint"] == true),
        "step" => Ok(steps::one(job, request["number"].as_u64().unwrap_or(0))),
        kind => Err(io::Error::other(format!("unknown request `{kind}'"))),
    }
}

struct Job<'a> {
    m4: Processor,
    input: &'a str,
}

impl Job<'_> {
    fn run(&self) -> Run<'_> {
        self.m4.run().input(INPUT_NAME, self.input.as_bytes())
    }
}

/// Bytes that are not UTF-8 become replacement characters.
fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    pub fn ask(request: Value) -> Value {
        serde_json::from_slice(&answer(request.to_string().as_bytes())).unwrap()
    }

    #[test]
    fn a_bad_request_gets_a_failure() {
        assert!(ask(json!({ "kind": "run", "input": "", "profile": "none" }))["failure"].is_string());
        assert_eq!(ask(json!({ "kind": "run", "profile": "gnu" }))["failure"], "no input");
        assert!(text(&answer(b"{")).contains("failure"));
    }
}
