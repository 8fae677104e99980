//! `len`, `index`, `substr` and `format`.

use std::ops::Range;

use super::call::{ANY, Call};
use super::numbers::Purpose;
use crate::engine::{Outcome, Severity, Stop};
use crate::languages::printf::{self, CopiedString};
use crate::profile::{Characters, EmptyIndex, LoneArgument, Policy};
use crate::text::{bytes, characters, find, has_multibyte};

/// `len(TEXT)`: expands to the length of TEXT.
pub fn len(call: &mut Call) -> Outcome {
    if !call.takes(1, 1)? {
        return Ok(());
    }
    let [text] = call.arguments();
    let length = call.counting(text, |unit| length(text, unit))?;
    // A builtin token that the dialect keeps in text counts as one byte.
    let tokens = if call.args.is_all_text() || !call.macros().keeps_builtin_tokens() {
        0
    } else {
        call.args.argument(1).builtin_tokens().count()
    };
    call.expand_to_number(length + tokens as i64)
}

/// `index(TEXT, PART)`: expands to the position of the first PART in TEXT, or -1.
pub fn index(call: &mut Call) -> Outcome {
    if !call.takes(2, 2)? && call.args.count == 0 {
        return Ok(());
    }
    let [text, part] = call.arguments();
    if call.args.count == 1 && call.ask::<LoneArgument>()? == LoneArgument::Nothing
        || text.is_empty() && part.is_empty() && call.ask::<EmptyIndex>()? == EmptyIndex::Missing
    {
        return call.expand_to_number(-1);
    }
    let found = find(text, part);
    let position = call.counting(text, |unit| found.map_or(-1, |offset| length(&text[..offset], unit)))?;
    call.expand_to_number(position)
}

/// `substr(TEXT, FROM, LENGTH)`: expands to LENGTH characters of TEXT from the position FROM, counted from
/// 0.
pub fn substr(call: &mut Call) -> Outcome {
    let [text] = call.arguments();
    if !call.takes(2, 3)? {
        return call.expand_to_lone_argument();
    }
    let Some(start) = call.number(2, Purpose::Rough)? else { return Ok(()) };
    let Some(count) = (if call.args.count < 3 { Some(i32::MAX) } else { call.number(3, Purpose::Rough)? })
    else {
        return Ok(());
    };
    let (Ok(start), Ok(count)) = (usize::try_from(start), usize::try_from(count)) else { return Ok(()) };
    let range_in = |unit| {
        let from = offset(text, start, unit);
        from..from + offset(&text[from..], count, unit)
    };
    let part = call.counting(text, |unit| Part { text, range: range_in(unit) })?;
    call.expand_to_passage(call.args.passage(1).part(part.range))
}

/// A part of a text. Two parts are equal if they have the same bytes, wherever they lie.
struct Part<'t> {
    text: &'t [u8],
    range: Range<usize>,
}

impl PartialEq for Part<'_> {
    fn eq(&self, other: &Part) -> bool {
        self.text[self.range.clone()] == other.text[other.range.clone()]
    }
}

/// `format(FORMAT, ...)`: expands to the arguments, formatted as by C's `printf`.
pub fn format(call: &mut Call) -> Outcome {
    if !call.takes(1, ANY)? {
        return Ok(());
    }
    let (values, max_length): (Vec<_>, _) =
        (call.args.iter().skip(1).collect(), call.budget().available() / 2);
    let ([template], mut buffer) = (call.arguments(), call.take_buffer());
    // The closure runs first with this dialect's policies, and may run again for watchers. Only the
    // warnings and the strings of the first run count.
    let (mut strings, records_origins) = (Vec::new(), call.records_origins());
    let (mut own_warnings, can_fail) = (None, call.are_warnings_fatal());
    let text = call.ask_language(
        &[Policy::Formats],
        |_| false,
        |_, policies| {
            let (mut text, mut warnings) = (std::mem::take(&mut buffer), Vec::new());
            let strings = (records_origins && own_warnings.is_none()).then_some(&mut strings);
            let formatted = printf::format(
                template,
                &values,
                policies.formats,
                &mut text,
                max_length,
                &mut warnings,
                strings,
            );
            let fails = can_fail && !warnings.is_empty();
            own_warnings.get_or_insert(warnings);
            formatted.map(|()| (text, fails))
        },
    )?;
    let mut text = match text {
        Ok((text, _)) => text,
        Err(printf::Error::TooLong) => return Err(Stop::Memory),
        Err(printf::Error::Rejected(reason)) => {
            return call.report(Severity::DialectError, &bytes!(reason, " `", template, "'"));
        }
    };
    own_warnings.iter().flatten().try_for_each(|warning| call.report(Severity::Warning, warning))?;
    // An argument of `%s` keeps its origins, and the rest of the text is computed.
    let mut end = text.len();
    for CopiedString { arguments_after, range } in strings.into_iter().rev() {
        call.expand_to(&text[range.end..end])?;
        call.expand_to_passage(call.args.passage(call.args.count - arguments_after).part(0..range.len()))?;
        end = range.start;
    }
    text.truncate(end);
    call.expand_to_buffer(text)
}

#[inline(always)]
fn length(text: &[u8], unit: Characters) -> i64 {
    (if unit == Characters::Locale { characters(text).count() } else { text.len() }) as i64
}

/// Returns the length in bytes of the first `count` units of `text`. [`Characters::Whole`] counts bytes,
/// but never splits a character.
#[inline(always)]
fn offset(text: &[u8], count: usize, unit: Characters) -> usize {
    match unit {
        Characters::Locale => characters(text).take(count).map(<[u8]>::len).sum(),
        Characters::Bytes => count.min(text.len()),
        Characters::Whole => {
            let mut end = 0;
            for character in characters(text) {
                if end + character.len() > count {
                    break;
                }
                end += character.len();
            }
            end
        }
    }
}

impl Call<'_, '_> {
    /// Returns whether `text` has multibyte characters that could matter: the locale is UTF-8, and the
    /// policy `characters` must be asked.
    #[inline(always)]
    pub fn is_multibyte(&mut self, text: &[u8]) -> bool {
        self.must_ask::<Characters>() && has_multibyte(text) && self.host().utf8().is_some()
    }

    /// Returns `result` for the unit, bytes or characters, in which the dialect counts `text`.
    #[inline(always)]
    fn counting<T: PartialEq>(&mut self, text: &[u8], result: impl Fn(Characters) -> T) -> Outcome<T> {
        if self.is_multibyte(text) { self.ask_outcome(result) } else { Ok(result(Characters::Bytes)) }
    }
}
