//! `regexp` and `patsubst`.

use std::ops::Range;
use std::rc::Rc;

use super::push_built;
use crate::engine::{Args, Engine, Location, Outcome, Stop};
use crate::host::Utf8;
use crate::pattern::{self, Limit, Matcher, Multibyte, Pattern};
use crate::text::bytes;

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

/// The inner error is the reason why the pattern is bad.
pub fn compile(engine: &mut Engine, source: &[u8], text: &[u8]) -> Outcome<Result<Compiled, &'static str>> {
    let room = engine
        .budget
        .room()
        .checked_sub(source.len().saturating_mul(pattern::MEMORY_PER_BYTE))
        .ok_or(Stop::Memory)?;
    let locale = if source.is_ascii() && text.is_ascii() { None } else { engine.host.locale.utf8().cloned() };
    Ok(engine.patterns.get(source, locale.is_some()).map(|pattern| Compiled { pattern, locale, room }))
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

pub fn regexp(engine: &mut Engine, args: &Args) -> Outcome {
    if !engine.check_count(args, 2, 3)? {
        return engine.input.push(if args.count == 1 { b"0" } else { b"" });
    }
    let compiled = match compile(engine, args.get(2), args.get(1))? {
        Ok(compiled) => compiled,
        Err(reason) => {
            return engine
                .error(args.site(), &bytes!("bad regular expression: `", args.get(2), "': ", reason));
        }
    };
    let mut matcher = compiled.matcher(args.get(1));
    match find(engine, &mut matcher, 0, args.location)? {
        found if args.count < 3 => engine.input.push_number(found.map_or(-1, |found| found.start as i64)),
        Some(_) => push_built(engine, |engine, output| substitute(engine, args, &compiled, &matcher, output)),
        None => Ok(()),
    }
}

pub fn patsubst(engine: &mut Engine, args: &Args) -> Outcome {
    let text = args.get(1);
    if !engine.check_count(args, 2, 3)? {
        return engine.input.push(text);
    }
    let compiled = match compile(engine, args.get(2), text)? {
        Ok(compiled) => compiled,
        Err(reason) => {
            return engine
                .error(args.site(), &bytes!("bad regular expression `", args.get(2), "': ", reason));
        }
    };
    let mut matcher = compiled.matcher(text);
    push_built(engine, |engine, output| {
        let (mut copied, mut from) = (0, 0);
        while let Some(found) = find(engine, &mut matcher, from, args.location)? {
            output.extend_from_slice(&text[copied..found.start]);
            substitute(engine, args, &compiled, &matcher, output)?;
            (copied, from) = (found.end, found.end + usize::from(found.is_empty()));
        }
        output.extend_from_slice(&text[copied..]);
        engine.trace_even_if_empty();
        Ok(())
    })
}

/// Appends the replacement for the last match.
#[inline]
fn substitute(
    engine: &mut Engine,
    args: &Args,
    compiled: &Compiled,
    matcher: &Matcher,
    output: &mut Vec<u8>,
) -> Outcome {
    let mut replacement = args.get(3).iter();
    while let Some(&byte) = replacement.next() {
        if byte != b'\\' {
            output.push(byte);
            continue;
        }
        match replacement.next() {
            Some(&whole @ (b'&' | b'0')) => {
                if whole == b'0' && !std::mem::replace(&mut engine.warned_of_group_zero, true) {
                    engine.warn(
                        args.location,
                        br"Warning: \0 will disappear, use \& instead in replacements",
                    )?;
                }
                output.extend_from_slice(matcher.group(0));
            }
            Some(&digit @ b'1'..=b'9') => match usize::from(digit - b'0') {
                group if group <= compiled.pattern.groups() => output.extend_from_slice(matcher.group(group)),
                _ => engine
                    .warn(args.location, &bytes!("Warning: sub-expression ", [digit], " not present"))?,
            },
            Some(&other) => output.push(other),
            None => engine.warn(args.location, br"Warning: trailing \ ignored in replacement")?,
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
