//! `translit`.

use super::call::Call;
use crate::engine::{Outcome, Span};
use crate::languages::translit::{output_lengths, translate_uncached};
use crate::profile::{Characters, TranslitRanges};

/// `translit(TEXT, FROM, TO)`: expands to TEXT with each character of FROM replaced by the character at the
/// same position in TO, or deleted if TO has none.
pub fn translit(call: &mut Call) -> Outcome {
    let [text, from, to] = call.arguments();
    if !call.takes(2, 3)? || from.is_empty() {
        return call.expand_to_passage(call.args.passage(1));
    }
    let ranges = call.ask::<TranslitRanges>()?;
    if call.must_ask::<Characters>()
        && !(from.is_ascii() && to.is_ascii())
        && [text, from, to].iter().any(|argument| call.is_multibyte(argument))
    {
        let translate = |in_characters| translate_uncached(text, from, to, ranges, in_characters);
        let result = call.ask_outcome(|unit: Characters| translate(unit != Characters::Bytes))?;
        let in_characters = call.records_origins() && result != translate(false);
        return expand_to_translation(call, result, ranges, in_characters);
    }
    let mut result = call.take_buffer();
    call.state.translator.translate(text, from, to, ranges, &mut result);
    expand_to_translation(call, result, ranges, false)
}

/// Expands to the translation of the first argument. Each character keeps the origin of the one that it replaces.
#[inline(always)]
fn expand_to_translation(
    call: &mut Call,
    result: Vec<u8>,
    ranges: TranslitRanges,
    in_characters: bool,
) -> Outcome {
    if !call.records_origins() {
        return call.expand_to_buffer(result);
    }
    let (text, [_, from, to]) = (call.args.passage(1), call.arguments());
    if !in_characters && result.len() == text.range.len() {
        return call.expand_with_origins(&result, text.spans());
    }
    let (mut spans, charge) = (Vec::<Span>::new(), call.budget().account());
    let mut origins =
        text.spans().flat_map(|span| (0..span.length).map(move |offset| span.start.after(offset)));
    for (length, output_length) in output_lengths(text.text(), from, to, ranges, in_characters) {
        let Some(origin) = origins.next() else { break };
        origins.by_ref().take(length - 1).for_each(drop);
        match spans.last_mut() {
            _ if output_length == 0 => {}
            Some(last) if last.end() == origin => last.length += output_length,
            _ => charge.push(&mut spans, origin.span(output_length))?,
        }
    }
    call.expand_with_origins(&result, spans.into_iter())
}
