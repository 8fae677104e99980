//! `changequote`, `changecom` and `dnl`: the builtins that steer the scanner.

use crate::engine::{Args, DEFAULT_COMMENTS, DEFAULT_QUOTES, Engine, Outcome};
use crate::profile::{DelimiterLength, EmptyCloseQuote, Hazard, Policies};
use crate::text::{bytes, continues_word, excerpt, starts_word};

/// The longest delimiter that POSIX promises.
const PORTABLE_LENGTH: usize = 5;

pub fn changequote(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 2)?;
    if args.count == 0 {
        engine.syntax.set_quotes(DEFAULT_QUOTES);
        return Ok(());
    }
    let (open, close) = (args.get(1), args.get(2));
    let closing = |policies: &Policies| match policies.empty_close_quote {
        _ if !close.is_empty() || open.is_empty() && args.count > 1 => close,
        EmptyCloseQuote::Apostrophe => DEFAULT_QUOTES[1],
        EmptyCloseQuote::Repeat if args.count == 1 => open,
        // As recorded from System V m4: nothing closes the string then.
        EmptyCloseQuote::Repeat => close,
    };
    if open.is_empty() || close.is_empty() {
        let describe = || "a quote delimiter is missing or empty".to_owned();
        engine.observe(Hazard::EmptyDelimiter, args.site(), closing, describe)?;
    }
    if are_usable(engine, args, false)? {
        engine.syntax.set_quotes([open, closing(&engine.policies)]);
    }
    Ok(())
}

pub fn changecom(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 2)?;
    if args.iter().take(2).any(<[u8]>::is_empty) {
        engine.observe(
            Hazard::EmptyDelimiter,
            args.site(),
            |_| (),
            || "a comment delimiter is empty".to_owned(),
        )?;
    }
    let (open, close) = (args.get(1), args.get(2));
    let needs_close = args.count == 1 || close.is_empty() && !open.is_empty();
    if are_usable(engine, args, true)? {
        engine.syntax.set_comments([open, if needs_close { DEFAULT_COMMENTS[1] } else { close }]);
    }
    Ok(())
}

fn are_usable(engine: &mut Engine, args: &Args, for_comments: bool) -> Outcome<bool> {
    for (index, delimiter) in args.iter().take(2).enumerate() {
        // The syntax keeps copies, which the memory limit does not see.
        engine.budget.charge(2 * delimiter.len())?;
        if let Some(&first) = delimiter.first()
            && (continues_word(first) || first == b'(')
        {
            let hides_names = for_comments && index == 0 && starts_word(first);
            let describe = || format!("the delimiter `{}` starts like a name or a call", excerpt(delimiter));
            engine.observe(
                Hazard::DelimiterStart,
                args.site(),
                |policies| hides_names.then_some(policies.comment_precedence),
                describe,
            )?;
        }
        if delimiter.len() > PORTABLE_LENGTH {
            let describe =
                || format!("the delimiter `{}` is longer than {PORTABLE_LENGTH} bytes", excerpt(delimiter));
            engine.observe(
                Hazard::LongDelimiter,
                args.site(),
                |policies| policies.delimiter_length,
                describe,
            )?;
            if engine.policies.delimiter_length == DelimiterLength::Five {
                let message = bytes!(
                    "delimiter `",
                    delimiter,
                    "' is longer than ",
                    PORTABLE_LENGTH.to_string(),
                    " bytes"
                );
                return engine.reject(args.location, &message).map(|()| false);
            }
        }
    }
    Ok(true)
}

pub fn dnl(engine: &mut Engine, args: &Args) -> Outcome {
    engine.check_count(args, 0, 0)?;
    if engine.skip_line()? {
        Ok(())
    } else {
        engine.warn(args.location, b"Warning: end of file treated as newline")
    }
}
