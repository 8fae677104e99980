//! `translit`.

use super::Call;
use crate::engine::Outcome;
use crate::languages::translit::translate_once;
use crate::profile::{Characters, TranslitRanges};

/// `translit(TEXT, FROM, TO)`: the text with each character of FROM replaced by its match in TO, or dropped.
pub fn translit(call: &mut Call) -> Outcome {
    let [text, from, to] = call.arguments();
    if !call.takes(2, 3)? || from.is_empty() {
        return call.expand_to(text);
    }
    let ranges = call.ask::<TranslitRanges>()?;
    if call.engine.may_matter::<Characters>()
        && !(from.is_ascii() && to.is_ascii())
        && [text, from, to].iter().any(|it| call.is_multibyte(it))
    {
        let result = call
            .decide(|unit: Characters| translate_once(text, from, to, ranges, unit != Characters::Bytes))?;
        return call.expand_to(&result);
    }
    call.expand_to_built(|call, output| {
        call.state.translator.translate(text, from, to, ranges, output);
        Ok(())
    })
}
