//! `changequote`, `changecom` and `dnl`: the builtins that control the scanner.

use super::call::Call;
use crate::engine::{DEFAULT_COMMENTS, DEFAULT_QUOTES, Outcome, Severity, Subject};
use crate::profile::{DelimiterLength, EmptyCloseComment, EmptyCloseQuote};
use crate::text::bytes;

/// The maximum length of a delimiter that POSIX guarantees to work.
const PORTABLE_LENGTH: usize = 5;

/// `changequote(OPEN, CLOSE)`: sets the quotes. Without arguments it sets the default ones.
pub fn changequote(call: &mut Call) -> Outcome {
    call.takes(0, 2)?;
    let quotes = match call.arguments() {
        _ if call.args.count == 0 => DEFAULT_QUOTES,
        [open, []] => {
            let is_missing = call.args.count == 1;
            call.ask_outcome(|policy| with_empty_close_quote(open, is_missing, policy))?
        }
        quotes => quotes,
    };
    if let Some(quotes) = within_length(call, quotes)? {
        call.syntax_mut().set_quotes(quotes);
    }
    Ok(())
}

/// Returns the quotes that `changequote` sets when CLOSE is empty or, if `is_missing`, absent. If the
/// closing quote stays empty, nothing closes a string.
fn with_empty_close_quote(open: &[u8], is_missing: bool, policy: EmptyCloseQuote) -> [&[u8]; 2] {
    match (policy, is_missing) {
        (EmptyCloseQuote::Repeat, true) if open.is_empty() => DEFAULT_QUOTES,
        (EmptyCloseQuote::Repeat, true) => [open, open],
        (EmptyCloseQuote::Newline, true) => [open, b"\n"],
        (_, true) => [open, DEFAULT_QUOTES[1]],
        (EmptyCloseQuote::Apostrophe, false) if !open.is_empty() => [open, DEFAULT_QUOTES[1]],
        (_, false) => [open, b""],
    }
}

/// `changecom(OPEN, CLOSE)`: sets the comment delimiters. Without arguments it turns comments off.
pub fn changecom(call: &mut Call) -> Outcome {
    call.takes(0, 2)?;
    let [open, close] = call.arguments();
    let needs_close = call.args.count == 1
        || close.is_empty()
            && !open.is_empty()
            && call.ask::<EmptyCloseComment>()? == EmptyCloseComment::Newline;
    if let Some(comments) =
        within_length(call, [open, if needs_close { DEFAULT_COMMENTS[1] } else { close }])?
    {
        call.syntax_mut().set_comments(comments);
    }
    Ok(())
}

/// Returns the delimiters, truncated if the dialect truncates long ones. Returns `None` after reporting
/// that the dialect rejects one.
fn within_length<'d>(call: &mut Call, mut delimiters: [&'d [u8]; 2]) -> Outcome<Option<[&'d [u8]; 2]>> {
    for delimiter in delimiters.iter_mut().filter(|delimiter| delimiter.len() > PORTABLE_LENGTH) {
        // The syntax keeps copies that are not charged, so check here that they would fit in the budget.
        call.budget().charge(2 * delimiter.len())?;
        match call.ask_about(Subject::Text(delimiter))? {
            DelimiterLength::Any => {}
            DelimiterLength::Cut => *delimiter = &delimiter[..PORTABLE_LENGTH],
            DelimiterLength::Five => {
                let message =
                    bytes!("delimiter `", delimiter, format!("' is longer than {PORTABLE_LENGTH} bytes"));
                return call.report(Severity::DialectError, &message).map(|()| None);
            }
        }
    }
    Ok(Some(delimiters))
}

/// `dnl`: discards the input up to and including the next newline.
pub fn dnl(call: &mut Call) -> Outcome {
    call.takes(0, 0)?;
    if call.skip_line()? {
        Ok(())
    } else {
        call.report(Severity::Warning, b"Warning: end of file treated as newline")
    }
}
