//! `regexp` and `patsubst`.

use std::mem;

use super::call::Call;
use crate::engine::{Fatal, Outcome, Severity, Stop};
use crate::host::Utf8;
use crate::languages::pattern::{
    self, Answer, Failure, Limit, Limits, Multibyte, Part, ReplacementWarning, Search, Wanted,
};
use crate::text::bytes;

/// `regexp(TEXT, PATTERN, REPLACEMENT)`: expands to REPLACEMENT for the first match. Without REPLACEMENT,
/// expands to the position of the first match, or -1.
pub fn regexp(call: &mut Call) -> Outcome {
    if !call.takes(2, 3)? {
        return if call.has_default_for_lone_argument(b"0")? { call.expand_to(b"0") } else { Ok(()) };
    }
    search(call, if call.args.count < 3 { Wanted::Position } else { Wanted::Replacement })
}

/// `patsubst(TEXT, PATTERN, REPLACEMENT)`: expands to TEXT with every match replaced.
pub fn patsubst(call: &mut Call) -> Outcome {
    if !call.takes(2, 3)? {
        return call.expand_to_lone_argument();
    }
    search(call, Wanted::WholeText)
}

fn search(call: &mut Call, wanted: Wanted) -> Outcome {
    let [text, pattern, replacement] = call.arguments();
    let locale = if pattern.is_ascii() && text.is_ascii() { None } else { call.host().utf8().cloned() };
    let locale = locale.as_deref().map(|locale| locale as _);
    let lists_parts = call.records_origins() && wanted != Wanted::Position;
    let search = Search { wanted, text, pattern, replacement, locale, limits: limits(call), lists_parts };
    let mut buffer = call.take_buffer();
    let Answer { text, parts, warnings, failure } = call.ask_language(
        pattern::POLICIES,
        |_| search.is_same_in_all_dialects(),
        |state, policies| search.run(&mut state.patterns, policies, mem::take(&mut buffer)),
    )?;
    warnings.into_iter().try_for_each(|warning| warn_of(call, warning))?;
    match failure {
        Some(Failure::Limit(limit)) => Err(abort_at_limit(call, limit)),
        Some(Failure::BadPattern(reason)) => {
            let colon = if wanted == Wanted::WholeText { "" } else { ":" };
            call.report(
                Severity::Error,
                &bytes!("bad regular expression", colon, " `", pattern, "': ", reason),
            )
        }
        None => {
            if wanted == Wanted::WholeText {
                call.tracer().show_empty_expansion();
            }
            if !lists_parts {
                return call.expand_to_buffer(text);
            }
            let [searched, replacement] = [1, 3].map(|index| call.args.passage(index));
            let spans = parts.into_iter().flat_map(|part| match part {
                Part::Text(range) => searched.part(range).spans(),
                Part::Replacement(range) => replacement.part(range).spans(),
            });
            call.expand_with_origins(&text, spans)
        }
    }
}

fn warn_of(call: &mut Call, warning: ReplacementWarning) -> Outcome {
    match warning {
        ReplacementWarning::GroupZero if mem::replace(&mut call.state.has_warned_of_group_zero, true) => {
            Ok(())
        }
        ReplacementWarning::GroupZero => {
            call.report(Severity::Warning, br"Warning: \0 will disappear, use \& instead in replacements")
        }
        ReplacementWarning::MissingGroup(digit) => {
            call.report(Severity::Warning, &bytes!("Warning: sub-expression ", [digit], " not present"))
        }
        ReplacementWarning::TrailingBackslash => {
            call.report(Severity::Warning, br"Warning: trailing \ ignored in replacement")
        }
    }
}

/// Returns the memory and the number of steps that one search may use.
pub fn limits(call: &Call) -> Limits {
    Limits { max_memory: call.budget().available(), steps: call.search_limit() }
}

/// Ends the run because a search has met a limit.
pub fn abort_at_limit(call: &mut Call, limit: Limit) -> Stop {
    match limit {
        Limit::Memory => Stop::Memory,
        Limit::Steps => {
            let limit = call.search_limit();
            let message =
                format!("search limit of {limit} steps exceeded, use --search-limit=N to change it");
            call.abort(Fatal::Refusal, message.as_bytes())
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
