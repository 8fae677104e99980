//! `len`, `index`, `substr` and `format`.

use super::arithmetic::number;
use super::{ANY, push_built};
use crate::engine::{Args, Engine, Outcome, Stop};
use crate::printf;
use crate::profile::{Characters, EmptyIndex, Hazard, Policies};
use crate::text::{characters, excerpt};

/// Whether to count in characters, which is only worth it if `texts` have any of several bytes.
/// `result` gives what the builtin makes of either way to count.
#[inline(always)]
pub fn counts_characters<T: PartialEq>(
    engine: &mut Engine,
    args: &Args,
    texts: &[&[u8]],
    result: impl Fn(bool) -> T,
) -> Outcome<bool> {
    let by_locale = |policies: &Policies| policies.characters == Characters::Locale;
    if !(by_locale(&engine.policies) || engine.is_observed())
        || texts.iter().all(|text| text.is_ascii())
        || engine.host.locale.utf8().is_none()
    {
        return Ok(false);
    }
    if engine.is_observed() && result(true) != result(false) {
        let describe = || format!("`{}` is given characters of more than one byte", excerpt(args.get(0)));
        engine.observe(Hazard::MultibyteText, args.site(), by_locale, describe)?;
    }
    Ok(by_locale(&engine.policies))
}

fn length(text: &[u8], in_characters: bool) -> usize {
    if in_characters { characters(text).count() } else { text.len() }
}

pub fn len(engine: &mut Engine, args: &Args) -> Outcome {
    if !engine.check_count(args, 1, 1)? {
        return Ok(());
    }
    let result = |in_characters| length(args.get(1), in_characters);
    let in_characters = counts_characters(engine, args, &[args.get(1)], result)?;
    engine.input.push_number(result(in_characters) as i64)
}

pub fn index(engine: &mut Engine, args: &Args) -> Outcome {
    if !engine.check_count(args, 2, 2)? && args.count == 0 {
        return Ok(());
    }
    let (text, wanted) = (args.get(1), args.get(2));
    if text.is_empty() && wanted.is_empty() {
        let describe = || "this looks for the empty string in the empty string".to_owned();
        engine.observe(Hazard::EmptyIndex, args.site(), |policies| policies.empty_index, describe)?;
        return engine.input.push_number(if engine.policies.empty_index == EmptyIndex::Found {
            0
        } else {
            -1
        });
    }
    let found =
        if let [byte] = wanted { memchr::memchr(*byte, text) } else { memchr::memmem::find(text, wanted) };
    let result = |in_characters| found.map_or(-1, |offset| length(&text[..offset], in_characters) as i64);
    let in_characters = counts_characters(engine, args, &[text], result)?;
    engine.input.push_number(result(in_characters))
}

pub fn substr(engine: &mut Engine, args: &Args) -> Outcome {
    let text = args.get(1);
    if !engine.check_count(args, 2, 3)? {
        return engine.input.push(text);
    }
    let Some(start) = number(engine, args, 2)? else { return Ok(()) };
    let Some(count) = (if args.count < 3 { Some(i32::MAX) } else { number(engine, args, 3)? }) else {
        return Ok(());
    };
    let (Ok(start), Ok(count)) = (usize::try_from(start), usize::try_from(count)) else { return Ok(()) };
    let result = |in_characters| {
        let offset = |text: &[u8], count: usize| {
            if in_characters {
                characters(text).take(count).map(<[u8]>::len).sum()
            } else {
                count.min(text.len())
            }
        };
        let rest = &text[offset(text, start)..];
        &rest[..offset(rest, count)]
    };
    let in_characters = counts_characters(engine, args, &[text], result)?;
    engine.input.push(result(in_characters))
}

pub fn format(engine: &mut Engine, args: &Args) -> Outcome {
    if !engine.check_count(args, 1, ANY)? {
        return Ok(());
    }
    push_built(engine, |engine, text| {
        let (values, mut complaints): (Vec<_>, _) = (args.iter().skip(1).collect(), Vec::new());
        let formatted = printf::format(args.get(1), &values, text, engine.budget.room() / 2, &mut complaints);
        formatted.map_err(|printf::TooLong| Stop::Memory)?;
        complaints.iter().try_for_each(|complaint| engine.warn(args.location, complaint))
    })
}
