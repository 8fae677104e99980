use super::mistakes::{report, source_after_name};
use super::written;
use crate::analysis::findings::{Collector, Rule};
use crate::engine::{Args, Body, Link, Outcome, Parameter, View};
use crate::text::{contains, excerpt};

pub const RULE: Rule = Rule {
    name: "unquoted-comma",
    title: "An unquoted comma makes an argument that is never used",
    reason: "Every comma outside quotes and parentheses starts a new argument, even a comma that a macro or \
        a parameter expands to. The text after it is lost if the macro does not use that many arguments. In \
        one of Autoconf's message macros, that text is treated as an exit status or a file descriptor.",
    remedy: "Quote the whole argument, and any parameter or macro in it that may hold a comma.",
    bad: "define(`note', `[$1]')note(first, do no harm)",
    good: "define(`note', `[$1]')note(`first, do no harm')",
};

/// Reports a call that has more arguments than the macro uses, if an unquoted comma seems to be the cause.
pub fn inspect(collector: &mut Collector, view: &View, body: &Body, args: &Args, link: &Link) -> Outcome {
    let name = args.get(0);
    let is_message =
        name.starts_with(b"AC_MSG_") || [&b"AS_MESSAGE"[..], b"AS_WARN", b"AS_ERROR"].contains(&name);
    let Some(used) =
        (if is_message { Some(1) } else { arguments_used(body) }).filter(|&used| used < args.count)
    else {
        return Ok(());
    };
    let extra_origin = args.argument(used + 1).passage.first_span().start;
    let extra = args.argument(used + 1).passage.text().trim_ascii();
    let is_status = is_message
        && extra.first().is_some_and(|first| first.is_ascii_digit() || b"$`".contains(first))
        && !extra.contains(&b' ');
    if extra.is_empty() || is_status {
        return Ok(());
    }
    let Some(text) = source_after_name(view, link) else { return Ok(()) };
    let quotes = view.syntax.quotes().both();
    let ranges = written::arguments(text, quotes, used + 1);
    let is_quoted = |index: usize| text[ranges[index].clone()].starts_with(quotes[0]);
    let passes_list = |range: &std::ops::Range<usize>| {
        ["$@", "$*", "shift"].iter().any(|list| contains(&text[range.clone()], list.as_bytes()))
    };
    let is_split_earlier = || {
        let written = link.name.end().after(ranges[used].start).span(ranges[used].len());
        args.count > written::arguments(text, quotes, args.count).len() && !written.contains(extra_origin)
    };
    // If the extra argument or the one before it is quoted, the user probably meant to pass it.
    let (span, cause) = match ranges.len() {
        _ if ranges.is_empty() || ranges.iter().any(passes_list) => return Ok(()),
        count if count <= used || is_split_earlier() => {
            (link.name, "a comma in what the arguments expand to")
        }
        _ if is_quoted(used) || is_quoted(used - 1) && !is_message => return Ok(()),
        _ => (link.name.end().after(ranges[used - 1].end).span(1), "this unquoted comma"),
    };
    let consequence = if is_message { "is not part of the message of" } else { "is never used by" };
    report(collector, view, &RULE, (link, span), name, || {
        format!("{cause} makes `{}` an argument, which {consequence} `{}`", excerpt(extra), excerpt(name))
            .into()
    })
}

/// Returns the highest argument number that a body uses. Returns `None` if the body uses no argument, or
/// has a parameter such as `$@` that depends on all of them.
#[inline]
fn arguments_used(body: &Body) -> Option<usize> {
    let highest = body.parts().try_fold(0, |highest, (_, parameter)| match parameter {
        Parameter::Number(number) => Some(highest.max(number as usize)),
        Parameter::None => Some(highest),
        _ => None,
    });
    highest.filter(|&highest| highest > 0)
}
