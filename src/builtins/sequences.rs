//! `--warn-macro-sequence`, which looks for a pattern in each new definition.

use super::call::Call;
use super::patterns;
use crate::engine::{Fatal, Outcome, Severity};
use crate::languages::pattern::MEMORY_PER_BYTE;
use crate::languages::pattern::Syntax;
use crate::text::bytes;

/// The pattern that the option uses if it is given none: `${...}`, and parameters of several digits.
pub const DEFAULT_MACRO_SEQUENCE: &[u8] = br"\$\({[^}]*}\|[0-9][0-9]+\)";

/// Makes `source` the pattern to look for, or ends the run if it is not a valid one.
pub fn set_pattern(call: &mut Call, source: &[u8]) -> Outcome {
    call.budget().charge(source.len().saturating_mul(MEMORY_PER_BYTE))?;
    let is_multibyte = !source.is_ascii() && call.host().utf8().is_some();
    if let Err(reason) = call.state.patterns.get(source, Syntax::Emacs, is_multibyte) {
        let message = bytes!("--warn-macro-sequence: bad regular expression `", source, "': ", reason);
        return Err(call.abort(Fatal::Error, &message));
    }
    call.state.macro_sequence = Some(source.into());
    Ok(())
}

/// Checks the definition that a call of `define` or `pushdef` has just made.
#[inline(always)]
pub fn check_arguments(call: &mut Call) -> Outcome {
    if call.state.macro_sequence.is_some() { check(call, call.args.get(1), call.args.get(2)) } else { Ok(()) }
}

/// Warns of each match of the pattern in `text`, the new definition of `name`.
pub fn check(call: &mut Call, name: &[u8], text: &[u8]) -> Outcome {
    let Some(source) = call.state.macro_sequence.clone() else { return Ok(()) };
    // The matcher borrows the cache for as long as warnings are reported through the call.
    let mut cache = std::mem::take(&mut call.state.patterns);
    let locale = if source.is_ascii() && text.is_ascii() { None } else { call.host().utf8().cloned() };
    if let Ok(pattern) = cache.get(&source, Syntax::Emacs, locale.is_some()) {
        let mut matcher =
            pattern.matcher(text, locale.as_deref().map(|locale| locale as _), patterns::limits(call));
        let mut from = 0;
        while let Some(found) = matcher.find(from).map_err(|limit| patterns::abort_at_limit(call, limit))? {
            from = found.end + usize::from(found.is_empty());
            if !found.is_empty() {
                let message =
                    bytes!("Warning: definition of `", name, "' contains sequence `", text[found], "'");
                call.report(Severity::Warning, &message)?;
            }
        }
    }
    call.state.patterns = cache;
    Ok(())
}
