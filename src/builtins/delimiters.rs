//! `changequote`, `changecom` and `dnl`: the builtins that steer the scanner.

use super::Call;
use crate::engine::{DEFAULT_COMMENTS, DEFAULT_QUOTES, Outcome, Subject};
use crate::profile::{DelimiterLength, EmptyCloseQuote};
use crate::text::bytes;

/// The longest delimiter that POSIX promises.
const PORTABLE_LENGTH: usize = 5;

/// `changequote(OPEN, CLOSE)`: sets the quotes. Without arguments it sets the default ones.
pub fn changequote(call: &mut Call) -> Outcome {
    call.takes(0, 2)?;
    let ([open, mut close], count) = (call.arguments(), call.args.count);
    if count == 0 {
        call.engine.syntax.set_quotes(DEFAULT_QUOTES);
        return Ok(());
    }
    if open.is_empty() || close.is_empty() {
        close = call.decide(|policy| match policy {
            _ if open.is_empty() && count > 1 => close,
            EmptyCloseQuote::Apostrophe => DEFAULT_QUOTES[1],
            EmptyCloseQuote::Repeat if count == 1 => open,
            // As recorded from System V m4: nothing closes the string then.
            EmptyCloseQuote::Repeat => close,
        })?;
    }
    if are_usable(call)? {
        call.engine.syntax.set_quotes([open, close]);
    }
    Ok(())
}

/// `changecom(OPEN, CLOSE)`: sets the comment delimiters. Without arguments it turns comments off.
pub fn changecom(call: &mut Call) -> Outcome {
    call.takes(0, 2)?;
    let [open, close] = call.arguments();
    let needs_close = call.args.count == 1 || close.is_empty() && !open.is_empty();
    if are_usable(call)? {
        call.engine.syntax.set_comments([open, if needs_close { DEFAULT_COMMENTS[1] } else { close }]);
    }
    Ok(())
}

fn are_usable(call: &mut Call) -> Outcome<bool> {
    for delimiter in call.arguments::<2>() {
        // The syntax keeps copies, which the memory limit does not see.
        call.engine.budget.charge(2 * delimiter.len())?;
        if delimiter.len() > PORTABLE_LENGTH
            && call.ask_about::<DelimiterLength>(Subject::Text(delimiter))? == DelimiterLength::Five
        {
            let message =
                bytes!("delimiter `", delimiter, format!("' is longer than {PORTABLE_LENGTH} bytes"));
            return call.reject(&message).map(|()| false);
        }
    }
    Ok(true)
}

/// `dnl`: discards the input up to and including the next newline.
pub fn dnl(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    if call.engine.skip_line()? { Ok(()) } else { call.warn(b"Warning: end of file treated as newline") }
}
