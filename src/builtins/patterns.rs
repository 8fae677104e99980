//! `regexp` and `patsubst`.

use std::mem;

use super::Call;
use crate::engine::{About, Engine, Location, Outcome, Stop, Subject};
use crate::host::Utf8;
use crate::languages::pattern::{self, Answer, Doubt, Failure, Limit, Limits, Multibyte, Search, Wanted};
use crate::text::bytes;

/// `regexp(TEXT, PATTERN, REPLACEMENT)`: the replacement for the first match, or without one its position.
pub fn regexp(call: &mut Call) -> Outcome {
    if !call.takes(2, 3)? {
        return call.expand_for_lone_argument(b"0", b"");
    }
    search(call, if call.args.count < 3 { Wanted::Position } else { Wanted::Replacement })
}

/// `patsubst(TEXT, PATTERN, REPLACEMENT)`: the text with every match replaced.
pub fn patsubst(call: &mut Call) -> Outcome {
    if !call.takes(2, 3)? {
        return call.expand_for_lone_argument(call.args.get(1), b"");
    }
    search(call, Wanted::WholeText)
}

fn search(call: &mut Call, wanted: Wanted) -> Outcome {
    let [text, pattern, replacement] = call.arguments();
    let locale = if pattern.is_ascii() && text.is_ascii() { None } else { call.engine.host.utf8().cloned() };
    let locale = locale.as_deref().map(|locale| locale as _);
    let search = Search { wanted, text, pattern, replacement, locale, limits: limits(call.engine) };
    let (about, mut buffer) = (About::call(call.args, Subject::Call), call.take_buffer());
    let Answer { text, doubts, failure } = call.engine.consult(
        about,
        pattern::POLICIES,
        |_| search.is_agreed(),
        |policies| search.run(&mut call.state.patterns, policies, mem::take(&mut buffer)),
    )?;
    doubts.into_iter().try_for_each(|doubt| warn_of(call, doubt))?;
    match failure {
        Some(Failure::Limit(limit)) => Err(refuse(call.engine, limit, call.args.location)),
        Some(Failure::BadPattern(reason)) => {
            let colon = if wanted == Wanted::WholeText { "" } else { ":" };
            call.error(&bytes!("bad regular expression", colon, " `", pattern, "': ", reason))
        }
        None => {
            if wanted == Wanted::WholeText {
                call.engine.trace_even_if_empty();
            }
            call.expand_to_buffer(text)
        }
    }
}

fn warn_of(call: &mut Call, doubt: Doubt) -> Outcome {
    match doubt {
        Doubt::GroupZero if mem::replace(&mut call.state.has_warned_of_group_zero, true) => Ok(()),
        Doubt::GroupZero => call.warn(br"Warning: \0 will disappear, use \& instead in replacements"),
        Doubt::MissingGroup(digit) => call.warn(&bytes!("Warning: sub-expression ", [digit], " not present")),
        Doubt::TrailingBackslash => call.warn(br"Warning: trailing \ ignored in replacement"),
    }
}

pub fn limits(engine: &Engine) -> Limits {
    Limits { room: engine.budget.room(), steps: engine.search_limit() }
}

pub fn refuse(engine: &mut Engine, limit: Limit, location: Location) -> Stop {
    match limit {
        Limit::Memory => Stop::Memory,
        Limit::Steps => {
            let limit = engine.search_limit();
            let message =
                format!("search limit of {limit} steps exceeded, use --search-limit=N to change it");
            engine.refuse(location, message.as_bytes())
        }
    }
}

impl Multibyte for Utf8 {
    fn is_alphanumeric(&self, character: char) -> bool {
        Utf8::is_alphanumeric(self, character)
    }

    fn is_space(&self, character: char) -> bool {
        Utf8::is_space(self, character)
    }
}
