//! Answers requests from the playground's web page. Requests and replies are JSON, and their types are in
//! `tools/playground/src/protocol.ts`. The format may change freely, since the page is built together with
//! this module.

mod findings;
mod results;
mod steps;

use std::io;

use serde_json::{Value, json};

use crate::builtins;
use crate::processor::{Processor, Run};
use crate::profile::Profile;

/// The input's name in messages, which is the name that the command uses for standard input.
const INPUT_NAME: &str = "stdin";
// These limits stop an endless run within a fraction of a second. The page has its own time limit too.
const MAX_CALLS: u64 = 250_000;
const MAX_MEMORY: usize = 64 << 20;
const MAX_SEARCH_STEPS: u64 = 100_000_000;

/// Returns the JSON reply to one JSON request. The reply to a bad request has only the field `failure`.
pub fn answer(request: &[u8]) -> Vec<u8> {
    let reply = serde_json::from_slice(request).map_err(io::Error::from).and_then(|request| reply(&request));
    reply.unwrap_or_else(|error| json!({ "failure": error.to_string() })).to_string().into_bytes()
}

fn reply(request: &Value) -> io::Result<Value> {
    let field = |name: &str| request[name].as_str().ok_or_else(|| io::Error::other(format!("no {name}")));
    if field("kind")? == "names" {
        let (profiles, builtins) =
            (Profile::ALL.map(|profile| profile.name), builtins::names().collect::<Vec<_>>());
        return Ok(json!({ "profiles": profiles, "builtins": builtins }));
    }
    let (profile, input) = (field("profile")?.parse().map_err(io::Error::other)?, field("input")?);
    let m4 = Processor::new(profile).sandbox(true).expansion_limit(MAX_CALLS);
    let job = Job { m4: m4.memory_limit(MAX_MEMORY).search_limit(MAX_SEARCH_STEPS), input };
    match field("kind")? {
        "run" => results::alone(&job),
        "compare" => results::compared(&job),
        "findings" => findings::all(job, &request["check"], request["lint"] == true),
        "step" => Ok(steps::one(job, request["number"].as_u64().unwrap_or(0))),
        kind => Err(io::Error::other(format!("unknown request `{kind}'"))),
    }
}

/// The input of a request, and the processor to run it with.
struct Job<'a> {
    m4: Processor,
    input: &'a str,
}

impl Job<'_> {
    fn run(&self) -> Run<'_> {
        self.m4.run().input(INPUT_NAME, self.input.as_bytes())
    }
}

/// Returns `bytes` as a string, with replacement characters for bytes that are not UTF-8.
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
