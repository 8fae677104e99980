//! One step of a run, shortened to what the page can show.

use serde_json::{Value, json};

use super::{Job, text};
use crate::analysis::explain::steps::{Action, Stepper, Walk};
use crate::processor::{End, Sinks};

const MAX_STEPS: usize = 100_000;
/// The maximum number of bytes that is shown of one text.
const MAX_BYTES: usize = 5_000;
/// The maximum number of items that is shown of one list.
const MAX_ITEMS: usize = 30;

/// Returns the reply to a `step` request: the state after step `number`, or after the last if there are
/// fewer.
pub fn one(mut job: Job, number: u64) -> Value {
    // The whole input is read at once, so that a step can show all of the input that is unread.
    job.m4.settings.tuning.chunk_size = job.input.len().max(1);
    let mut stepper = Stepper::new(number.min(MAX_STEPS as u64) as usize, MAX_STEPS);
    let finished = job.run().execute(Sinks::discarding(), End::Expand, Some(&mut stepper));
    let Walk { step, number, last, is_cut_short, expansion_before, expansion_after } = stepper.into_walk();
    let read = &job.input[..job.input.floor_char_boundary(job.input.len() - step.unread[2].len())];
    let call = |call: &Vec<Vec<u8>>| json!({ "name": start(&call[0]), "arguments": last_of(call[1..].iter(), |text| end(text)) });
    let diversion = |(number, text): (_, &Vec<u8>)| json!({ "number": number, "text": end(text) });
    json!({
        "number": number,
        "last": last,
        "isCutShort": is_cut_short,
        "status": finished.status,
        "expansionBefore": expansion_before,
        "expansionAfter": expansion_after,
        "action": action(&step.action),
        "messages": last_of(step.messages.iter(), |text| start(text)),
        "unread": step.unread.each_ref().map(|text| start(text)),
        "position": read.encode_utf16().count(),
        "calls": last_of(step.calls.iter(), call),
        "output": end(step.diversions.get(&0).map_or(&[], Vec::as_slice)),
        "diversions": last_of(step.diversions.range(1..).collect::<Vec<_>>().into_iter(), diversion),
        "currentDiversion": step.current_diversion,
        "isDiscarding": step.is_discarding,
        "wrapped": last_of(step.wrapped.iter(), |text| start(text)),
    })
}

fn action(action: &Action) -> Value {
    match action {
        Action::Start => json!({ "kind": "start" }),
        Action::Word(text) => json!({ "kind": "word", "text": start(text) }),
        Action::String(text) => json!({ "kind": "string", "text": start(text) }),
        Action::Comment(text) => json!({ "kind": "comment", "text": start(text) }),
        Action::BuiltinToken(text) => json!({ "kind": "builtinToken", "text": start(text) }),
        Action::Other(text) => json!({ "kind": "other", "text": start(text) }),
        Action::OpenCall => json!({ "kind": "openCall" }),
        Action::NextArgument => json!({ "kind": "nextArgument" }),
        Action::Expand { name, arguments, dropped } => json!({
            "kind": "expand",
            "call": { "name": start(name), "arguments": last_of(arguments.iter(), |text| start(text)) },
            "dropped": start(dropped),
        }),
        Action::ReadWrapped => json!({ "kind": "readWrapped" }),
        Action::End => json!({ "kind": "end" }),
    }
}

/// Returns the start of a text as JSON, with the number of bytes that are left out after it.
fn start(whole: &[u8]) -> Value {
    let more = whole.len().saturating_sub(MAX_BYTES);
    json!({ "text": text(&whole[..whole.len() - more]), "more": more })
}

/// Returns the end of a text as JSON, with the number of bytes that are left out before it.
fn end(whole: &[u8]) -> Value {
    let earlier = whole.len().saturating_sub(MAX_BYTES);
    json!({ "text": text(&whole[earlier..]), "earlier": earlier })
}

/// Returns the last few items as JSON, with the number of items that are left out before them.
fn last_of<T>(items: impl ExactSizeIterator<Item = T>, show: impl Fn(T) -> Value) -> Value {
    let earlier = items.len().saturating_sub(MAX_ITEMS);
    json!({ "items": items.skip(earlier).map(show).collect::<Vec<_>>(), "earlier": earlier })
}

#[cfg(test)]
mod tests {
    use m4_conformance::generate;

    use super::*;
    use crate::playground::tests::ask;
    use crate::profile::Profile;

    fn step(profile: &str, input: &str, number: u64) -> Value {
        ask(json!({ "kind": "step", "profile": profile, "input": input, "number": number }))
    }

    /// Returns a line for each step: its action, the open calls, and the three parts of the unread input.
    fn walk(input: &str) -> Vec<String> {
        let plain = |value: &Value| value["text"].as_str().unwrap_or_default().to_owned();
        let each = |list: &Value, show: &dyn Fn(&Value) -> String| {
            list["items"].as_array().into_iter().flatten().map(show).collect::<Vec<_>>().join(";")
        };
        let call = |call: &Value| format!("{}({}", plain(&call["name"]), each(&call["arguments"], &plain));
        let line = |number| {
            let step = step("gnu", input, number);
            let (action, unread) = (&step["action"], [0, 1, 2].map(|part| plain(&step["unread"][part])));
            let detail =
                if action["call"].is_null() { plain(&action["text"]) } else { call(&action["call"]) };
            let (kind, calls) = (action["kind"].as_str().unwrap(), each(&step["calls"], &call));
            format!("{kind} {detail}{} [{calls}] {}", plain(&action["dropped"]), unread.join("|"))
        };
        (0..=step("gnu", input, 0)["last"].as_u64().unwrap()).map(line).collect()
    }

    #[test]
    fn an_expansion_is_read_again() {
        let expected = [
            "start  [] ||define(f, `$1 len(ab)')f(x)dnl z\n",
            "openCall  [define(] ||f, `$1 len(ab)')f(x)dnl z\n",
            "word f [define(f] ||, `$1 len(ab)')f(x)dnl z\n",
            "nextArgument  [define(f;] ||`$1 len(ab)')f(x)dnl z\n",
            "string `$1 len(ab)' [define(f;$1 len(ab)] ||)f(x)dnl z\n",
            "expand define(f;$1 len(ab) [] ||f(x)dnl z\n",
            "openCall  [f(] ||x)dnl z\n",
            "word x [f(x] ||)dnl z\n",
            "expand f(x [] x len(ab)||dnl z\n",
            "word x [] | len(ab)|dnl z\n",
            "other   [] |len(ab)|dnl z\n",
            "openCall  [len(] |ab)|dnl z\n",
            "word ab [len(ab] |)|dnl z\n",
            "expand len(ab [] 2||dnl z\n",
            "other 2 [] ||dnl z\n",
            "expand dnl( z\n [] ||",
            "end  [] ||",
        ];
        assert_eq!(walk("define(f, `$1 len(ab)')f(x)dnl z\n"), expected);
    }

    #[test]
    fn builtin_tokens_comments_and_wrapped_text_are_shown() {
        let steps = walk("define(n,defn(`len'))m4wrap(w)#c\n");
        let expected = [
            "expand defn(len [define(n;] <len>||)m4wrap(w)#c\n",
            "builtinToken <len> [define(n;<len>] ||)m4wrap(w)#c\n",
            "expand define(n;<len> [] ||m4wrap(w)#c\n",
        ];
        assert_eq!(steps[6..9], expected);
        assert_eq!(steps[12..], ["comment #c\n [] ||", "readWrapped  [] w||", "word w [] ||", "end  [] ||"]);
        assert_eq!(walk(""), ["start  [] ||", "end  [] ||"]);
    }

    #[test]
    fn a_character_is_one_step() {
        assert_eq!(walk("é🙂"), ["start  [] ||é🙂", "other é [] ||🙂", "other 🙂 [] ||", "end  [] ||"]);
    }

    #[test]
    fn an_endless_run_is_followed_only_so_far() {
        let reply = step("gnu", "define(`x', `x(x')x", u64::MAX);
        assert_eq!((&reply["number"], &reply["isCutShort"]), (&json!(MAX_STEPS), &json!(true)));
    }

    #[test]
    fn the_last_step_has_the_output_of_a_plain_run() {
        let mut compared = 0;
        for seed in 0..400 {
            let input = text(&generate::program(seed, generate::Flavour::Anything).input);
            let profile = Profile::ALL[seed as usize % Profile::ALL.len()].name;
            let plain = ask(json!({ "kind": "run", "profile": profile, "input": input }));
            let last = step(profile, &input, u64::MAX);
            step(profile, &input, seed % (last["last"].as_u64().unwrap() + 1));
            if plain["isComplete"] == true && last["isCutShort"] == false && last["output"]["earlier"] == 0 {
                assert_eq!(last["output"]["text"], plain["output"]["text"], "{profile}: {input}");
                compared += 1;
            }
        }
        assert!(compared > 200, "{compared}");
    }
}
