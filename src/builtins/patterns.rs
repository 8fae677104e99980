//! `regexp` and `patsubst`.

use std::ops::Range;
use std::rc::Rc;

use super::{Call, State};
use crate::engine::{Engine, Location, Outcome, Stop};
use crate::host::Utf8;
use crate::languages::pattern::{self, Limit, Matcher, Multibyte, Pattern};
use crate::text::bytes;

/// `regexp(TEXT, PATTERN, REPLACEMENT)`: the replacement for the first match, or without one its position.
pub fn regexp(call: &mut Call) -> Outcome {
    let [text, source] = call.arguments();
    if !call.takes(2, 3)? {
        return call.expand_to(if call.args.count == 1 { b"0" } else { b"" });
    }
    let compiled = match call.state.compile(call.engine, source, text)? {
        Ok(compiled) => compiled,
        Err(reason) => return call.error(&bytes!("bad regular expression: `", source, "': ", reason)),
    };
    let mut matcher = compiled.matcher(text);
    match find(call.engine, &mut matcher, 0, call.args.location)? {
        found if call.args.count < 3 => call.expand_to_number(found.map_or(-1, |found| found.start as i64)),
        Some(_) => call.expand_to_built(|call, output| substitute(call, &compiled, &matcher, output)),
        None => Ok(()),
    }
}

/// `patsubst(TEXT, PATTERN, REPLACEMENT)`: the text with every match replaced.
pub fn patsubst(call: &mut Call) -> Outcome {
    let [text, source] = call.arguments();
    if !call.takes(2, 3)? {
        return call.expand_to(text);
    }
    let compiled = match call.state.compile(call.engine, source, text)? {
        Ok(compiled) => compiled,
        Err(reason) => return call.error(&bytes!("bad regular expression `", source, "': ", reason)),
    };
    let mut matcher = compiled.matcher(text);
    call.expand_to_built(|call, output| {
        let (mut copied, mut from) = (0, 0);
        while let Some(found) = find(call.engine, &mut matcher, from, call.args.location)? {
            output.extend_from_slice(&text[copied..found.start]);
            substitute(call, &compiled, &matcher, output)?;
            (copied, from) = (found.end, found.end + usize::from(found.is_empty()));
        }
        output.extend_from_slice(&text[copied..]);
        call.engine.trace_even_if_empty();
        Ok(())
    })
}

/// Appends the replacement for the last match.
#[inline]
fn substitute(call: &mut Call, compiled: &Compiled, matcher: &Matcher, output: &mut Vec<u8>) -> Outcome {
    let mut replacement = call.args.get(3).iter();
    while let Some(&byte) = replacement.next() {
        if byte != b'\\' {
            output.push(byte);
            continue;
        }
        match replacement.next() {
            Some(&whole @ (b'&' | b'0')) => {
                if whole == b'0' && !std::mem::replace(&mut call.state.has_warned_of_group_zero, true) {
                    call.warn(br"Warning: \0 will disappear, use \& instead in replacements")?;
                }
                output.extend_from_slice(matcher.group(0));
            }
            Some(&digit @ b'1'..=b'9') => match usize::from(digit - b'0') {
                group if group <= compiled.pattern.groups() => output.extend_from_slice(matcher.group(group)),
                _ => call.warn(&bytes!("Warning: sub-expression ", [digit], " not present"))?,
            },
            Some(&other) => output.push(other),
            None => call.warn(br"Warning: trailing \ ignored in replacement")?,
        }
        check_room(compiled, output)?;
    }
    check_room(compiled, output)
}

/// The result is copied once more, into the input.
#[inline(always)]
fn check_room(compiled: &Compiled, output: &[u8]) -> Outcome {
    if output.len() > compiled.room / 2 { Err(Stop::Memory) } else { Ok(()) }
}

impl Multibyte for Utf8 {
    fn is_alphanumeric(&self, character: char) -> bool {
        Utf8::is_alphanumeric(self, character)
    }

    fn is_space(&self, character: char) -> bool {
        Utf8::is_space(self, character)
    }
}

/// A pattern, ready to search one text.
pub struct Compiled {
    pattern: Rc<Pattern>,
    locale: Option<Rc<Utf8>>,
    room: usize,
}

impl Compiled {
    pub fn matcher<'a>(&'a self, text: &'a [u8]) -> Matcher<'a> {
        self.pattern.matcher(text, self.locale.as_deref().map(|locale| locale as &dyn Multibyte), self.room)
    }
}

impl State {
    /// The inner error is the reason why the pattern is bad.
    pub(super) fn compile(
        &mut self,
        engine: &Engine,
        source: &[u8],
        text: &[u8],
    ) -> Outcome<Result<Compiled, &'static str>> {
        let size = source.len().saturating_mul(pattern::MEMORY_PER_BYTE);
        let room = engine.budget.room().checked_sub(size).ok_or(Stop::Memory)?;
        let locale = if source.is_ascii() && text.is_ascii() { None } else { engine.host.utf8().cloned() };
        Ok(self.patterns.get(source, locale.is_some()).map(|pattern| Compiled { pattern, locale, room }))
    }
}

#[inline]
pub fn find(
    engine: &mut Engine,
    matcher: &mut Matcher,
    from: usize,
    location: Location,
) -> Outcome<Option<Range<usize>>> {
    matcher.find(from).map_err(|limit| match limit {
        Limit::Memory => Stop::Memory,
        Limit::Steps => engine
            .refuse(location, b"step limit of a regular expression search exceeded; no option raises it"),
    })
}
