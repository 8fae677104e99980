//! The output and messages of a run under one profile, or of runs under every profile.

use std::io;

use serde_json::{Value, json};

use super::{Job, text};
use crate::analysis::comparison::{Attempt, Cause, Comparer, Comparison, Ending, Side};
use crate::host::Spool;
use crate::processor::TIME_LIMIT;
use crate::profile::Profile;

/// A run is stopped once it has written this many bytes.
const MAX_OUTPUT: u64 = 1 << 20;
/// The maximum number of bytes of output, or of messages, that is sent to the page.
const MAX_SHOWN: u64 = 100_000;

/// Returns the reply to a `run` request: the result under the chosen profile.
pub fn alone(job: &Job) -> io::Result<Value> {
    let attempt =
        Attempt { profile: job.m4.settings.profile, against: &[], time_limit: TIME_LIMIT, expected: None };
    result(&job.run().into_repeatable()?.attempt_here(attempt, MAX_OUTPUT)?)
}

/// Returns the reply to a `compare` request. The chosen profile's result comes first, and the others are
/// compared with it.
pub fn compared(job: &Job) -> io::Result<Value> {
    let (first, run) = (job.m4.settings.profile, job.run().into_repeatable()?);
    let others: Vec<_> = Profile::USUAL.into_iter().filter(|&other| other != first).collect();
    let attempt = |attempt: Attempt| run.attempt_here(attempt, MAX_OUTPUT);
    let mut comparer = Comparer::new(first, &others, TIME_LIMIT, attempt)?;
    let mut results = vec![result(comparer.first())?];
    for (index, &profile) in others.iter().enumerate() {
        // The output of a stopped run depends on the limit that stopped it, so comparing it proves nothing.
        results.push(if comparer.first().is_complete() {
            let (comparison, side) = comparer.compare(index, profile)?;
            with_verdict(result(&side)?, &comparison, [comparer.first(), &side])
        } else {
            result(&attempt(Attempt { profile, against: &[], time_limit: TIME_LIMIT, expected: None })?)?
        });
    }
    Ok(json!({ "results": results }))
}

fn result(side: &Side) -> io::Result<Value> {
    let stream = |spool: &Spool| {
        let shown = spool.read(0..spool.length().min(MAX_SHOWN))?;
        io::Result::Ok(json!({ "text": text(&shown), "more": spool.length() - shown.len() as u64 }))
    };
    let status = if let Ending::Status(status) = side.ending { Some(status) } else { None };
    Ok(json!({
        "profile": side.profile.name,
        "output": stream(&side.output)?,
        "messages": stream(&side.errors)?,
        "status": status,
        "isComplete": side.is_complete(),
    }))
}

/// Returns `result` with the field `verdict`, which says whether the two `sides` differ, and why.
fn with_verdict(mut result: Value, comparison: &Comparison, sides: [&Side; 2]) -> Value {
    let cause = |cause: &Cause| {
        let effect = |side: &Side| json!({ "profile": side.profile.name, "effect": side.profile.policies.value(cause.policy).effect });
        let place = cause.sighting.as_ref().map(|at| json!({ "line": at.line, "message": at.message }));
        json!({ "policy": cause.policy(), "place": place, "effects": sides.map(effect) })
    };
    result["verdict"] = json!({
        "isSame": comparison.is_same(),
        // If the run was stopped, `isComplete` already says so.
        "doubt": comparison.reason().filter(|_| sides[1].is_complete()),
        "causes": comparison.causes.iter().map(cause).collect::<Vec<_>>(),
    });
    result
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::playground::tests::ask;

    #[test]
    fn a_difference_has_its_cause() {
        let reply = ask(json!({ "kind": "compare", "profile": "gnu", "input": "\neval(255, 16)" }));
        let results = reply["results"].as_array().unwrap();
        let of = |profile: &str| results.iter().find(|result| result["profile"] == profile).unwrap();
        assert_eq!(of("traditional")["verdict"]["isSame"], true);
        assert_eq!(of("sysv")["output"]["text"], "\nFF");
        let cause = &of("sysv")["verdict"]["causes"][0];
        assert_eq!((&cause["policy"], &cause["place"]["line"]), (&json!("radix-digits"), &json!(2)));
    }

    #[test]
    fn a_run_that_is_cut_short_gets_no_verdict() {
        for input in ["define(`x', `y x')x", "define(`x', `x()')x", "syscmd(`true')"] {
            let reply = ask(json!({ "kind": "compare", "profile": "gnu", "input": input }));
            let results = reply["results"].as_array().unwrap();
            assert_eq!((results.len(), &results[0]["isComplete"]), (9, &json!(false)), "{input}");
            assert!(results.iter().all(|result| result["verdict"].is_null()), "{input}");
        }
    }
}
