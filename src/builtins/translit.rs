//! `translit`.

use super::call::Call;
use crate::engine::Outcome;
use crate::languages::translit::translate_uncached;
use crate::profile::{Characters, TranslitRanges};

/// `translit(TEXT, FROM, TO)`: expands to TEXT with each character of FROM replaced by the character at the
/// same position in TO, or deleted if TO has none.
pub fn translit(call: &mut Call) -> Outcome {
    let [text, from, to] = call.arguments();
    if !call.takes(2, 3)? || from.is_empty() {
        return call.expand_to(text);
    }
    let ranges = call.ask::<TranslitRanges>()?;
    if call.must_ask::<Characters>()
        && !(from.is_ascii() && to.is_ascii())
        && [text, from, to].iter().any(|argument| call.is_multibyte(argument))
    {
        let result = call.ask_outcome(|unit: Characters| {
            translate_uncached(text, from, to, ranges, unit != Characters::Bytes)
        })?;
        return call.expand_to(&result);
    }
    let mut result = call.take_buffer();
    call.state.translator.translate(text, from, to, ranges, &mut result);
    call.expand_to_buffer(result)
}
