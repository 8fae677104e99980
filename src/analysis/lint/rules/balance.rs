//! The rules for quotes that do not pair as the writer meant.

use std::ops::Range;

use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, defines, has_role};
use crate::analysis::lint::indentation::Line;
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::text::{continues_word, count_newlines, is_word};
use crate::written::{Argument, Kind, Node, strays};

pub const APOSTROPHE: Rule = Rule {
    name: "apostrophe",
    title: "An apostrophe in prose closes a string",
    reason: "An apostrophe is the closing quote of m4, even in a comment if that comment is inside a string. The text \
        after it is no longer quoted, and the real closing quote reaches the output.",
    remedy: "Reword the text, or choose other quotes with `changequote`.",
    bad: "define(`head', `/* Don't edit. */')head",
    good: "define(`head', `/* Do not edit. */')head",
};

pub const STRAY_QUOTE: Rule = Rule {
    name: "stray-quote",
    title: "A closing quote that has no opening quote",
    reason: "A closing quote outside any string is plain text. One inside a string ends that string early, so that \
        the last closing quote of the call is left over, and reaches the output.",
    remedy: "Add the opening quote, or take the closing quote away.",
    bad: "define(`use', `<$1>')use(`one', two')",
    good: "define(`use', `<$1>')use(`one', `two')",
};

pub const UNCLOSED: Rule = Rule {
    name: "unclosed-quote",
    title: "An opening quote that is never closed",
    reason: "The string runs to the end of the file, and m4 names only the line on which the outermost string opens. \
        The finding is at the quote that most likely lacks its partner.",
    remedy: "Close the quote, or take it away.",
    bad: "define(`say', `it is `late')say",
    good: "define(`say', `it is `late'')say",
};

pub const UNINTENDED_STRING: Rule = Rule {
    name: "unintended-string",
    title: "A backtick in prose opens a string",
    reason: "The string runs to the next apostrophe, however far away that is. No macro in it is expanded, and both \
        characters vanish from the output.",
    remedy: "Reword the text, or choose other quotes with `changequote`.",
    bad: "define(`NAME', `x')a ` starts it,\nNAME and ' ends it",
    good: "define(`NAME', `x')a backtick starts it,\nNAME and ' ends it",
};

/// How many bytes before a stray quote are searched for its cause.
const MAX_DISTANCE: usize = 64 << 10;

/// Follows the top level of a file, where any imbalance of quotes shows in the end.
#[derive(Default)]
pub struct Balance {
    /// The latest calls that have arguments, back to the last stray quote that was looked at.
    recent: Vec<Node>,
}

impl Balance {
    pub fn add(&mut self, scene: &Scene, node: Node, context: &Context) {
        let range = node.range.clone();
        let strays = find_strays(&node, None);
        if let Some(string) = unclosed_string(&node) {
            return report_unclosed(scene, string, &range, context);
        }
        let first_stray = strays
            .into_iter()
            .find_map(|(stray, argument)| Some((stray.clone(), judge(scene, &stray, argument, context)?)));
        if matches!(&node.kind, Kind::Call(call) if !call.arguments.is_empty()) {
            self.recent.push(node);
        }
        if self.recent.first().is_some_and(|first| first.range.end + 2 * MAX_DISTANCE < range.start) {
            self.recent.retain(|call| call.range.end + MAX_DISTANCE >= range.start);
        }
        if let Some((stray, suspicion)) = first_stray {
            self.report_stray(scene, stray, suspicion, range.end, context);
            self.recent.clear();
        }
    }

    /// Reports the cause of a stray quote. The node that holds the quote ends at `end`.
    fn report_stray(
        &self,
        scene: &Scene,
        stray: Range<usize>,
        suspicion: Suspicion,
        end: usize,
        context: &Context,
    ) {
        let quotes @ [open, close] = context.delimiters.quotes;
        let quote = scene.show(&stray);
        if let Suspicion::OpensArgument = suspicion {
            // The rule `bad-name` reports the name of a macro that is quoted in this way.
            let is_name = self.recent.last().is_some_and(|node| {
                matches!(&node.kind, Kind::Call(call) if call.arguments[0].range.start == stray.start
                    && [Role::Defines, Role::Tests, Role::Pops].iter().any(|&role| has_role(scene.at(&call.name), role)))
            });
            if is_name {
                return;
            }
            let message =
                format!("this argument opens with the closing quote `{quote}`, so both quotes are text");
            return scene.report(
                context,
                Mistake::new(&STRAY_QUOTE, stray.clone(), message).edit(scene.span(stray), open),
            );
        }
        // A quote in an earlier call can only be the cause if the stray quote is outside all calls.
        let suspects = match &self.recent[..] {
            [.., last] if last.range.contains(&stray.start) => std::slice::from_ref(last),
            all => all,
        };
        let Some(early) = strays::early_closing_quote(scene.text, suspects, stray.start, quotes, defines)
        else {
            if let Suspicion::Stray = suspicion {
                let message = format!("this `{quote}` closes no string, and is passed on as text");
                let start = self
                    .recent
                    .last()
                    .filter(|call| call.range.end >= stray.end)
                    .map_or(stray.start, |call| call.range.start);
                let mut mistake = Mistake::new(&STRAY_QUOTE, stray.clone(), message).explaining(start..end);
                if let Some(separator) =
                    self.recent.last().and_then(|node| separator_of_unquoted(scene, node, &stray))
                {
                    mistake = mistake.label(
                        scene.span(separator..separator + 1),
                        "its opening quote may belong after this",
                    );
                }
                scene.report(context, mistake);
            }
            return;
        };
        let (before, after) = (scene.line_before(early), scene.line_after(early + close.len()));
        let word_length = before.iter().rev().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let (rule, message) = if close == b"'"
            && word_length > 0
            && after.first().is_none_or(|next| next.is_ascii_alphabetic() || *next == b' ')
        {
            let end = early + 1 + after.iter().take_while(|&&byte| continues_word(byte)).count();
            (
                &APOSTROPHE,
                format!("the apostrophe of `{}` closes a string", scene.show(&(early - word_length..end))),
            )
        } else {
            (
                &STRAY_QUOTE,
                format!("this `{quote}` has no opening quote of its own, so it closes the string around it"),
            )
        };
        let start =
            self.recent.iter().find(|call| call.range.end > early).map_or(early, |call| call.range.start);
        let mistake = Mistake::new(rule, early..early + close.len(), message).explaining(start..end + 2);
        scene.report(context, mistake.label(scene.span(stray), "so this quote closes nothing"));
    }
}

/// Returns the offset of the `(` or the comma before the argument of a call that `stray` ends, if that argument starts
/// on an earlier line, and not with a quote.
fn separator_of_unquoted(scene: &Scene, node: &Node, stray: &Range<usize>) -> Option<usize> {
    let Kind::Call(call) = &node.kind else { return None };
    let argument = call.arguments.iter().find(|argument| argument.range.contains(&stray.start))?;
    let separator = scene.text[..argument.range.start].trim_ascii_end().len() - 1;
    let is_quoted = matches!(argument.nodes.first()?.kind, Kind::String { .. });
    (!is_quoted && scene.at(&(separator..stray.start)).contains(&b'\n')).then_some(separator)
}

/// Why a closing quote outside any string is worth a look.
enum Suspicion {
    /// The quote is a mistake, or shows one.
    Stray,
    /// The quote may be plain text. It counts only if an earlier string would end better with it.
    MayBeText,
    /// The quote is written in place of the opening quote of an argument.
    OpensArgument,
}

fn judge(
    scene: &Scene,
    stray: &Range<usize>,
    argument: Option<&Argument>,
    context: &Context,
) -> Option<Suspicion> {
    let close = context.delimiters.quotes[1];
    let ends_argument = strays::ends_argument(&scene.text[stray.end..], close);
    let argument = argument.map(|argument| scene.at(&argument.range).trim_ascii_end());
    let word = argument.and_then(|text| text.strip_prefix(close)?.strip_suffix(close));
    match argument {
        // These quotes are common in text.
        _ if ![&b"'"[..], b">>", b">", b"}", b"}}"].contains(&close) => Some(Suspicion::Stray),
        // One letter in apostrophes is most likely a character constant.
        _ if word.is_some_and(|word| word.len() == 1) => None,
        _ if word.is_some_and(is_word) => Some(Suspicion::OpensArgument),
        _ if !ends_argument => None,
        Some(text) if text.strip_suffix(close).is_some_and(is_word) => Some(Suspicion::Stray),
        None if scene.line_before(stray.start).trim_ascii().is_empty()
            && scene.line_after(stray.end) == b")" =>
        {
            Some(Suspicion::Stray)
        }
        _ => Some(Suspicion::MayBeText),
    }
}

/// Returns the closing quotes outside strings in a node, each with the argument that it is in.
fn find_strays<'n>(
    node: &'n Node,
    argument: Option<&'n Argument>,
) -> Vec<(Range<usize>, Option<&'n Argument>)> {
    match &node.kind {
        Kind::StrayQuote => vec![(node.range.clone(), argument)],
        Kind::Call(call) => {
            let in_argument = |argument: &'n Argument| {
                argument.nodes.iter().flat_map(move |node| find_strays(node, Some(argument)))
            };
            call.arguments.iter().flat_map(in_argument).collect()
        }
        _ => Vec::new(),
    }
}

/// Returns the string in a node that runs to the end of the file, if there is one.
fn unclosed_string(node: &Node) -> Option<&Node> {
    match &node.kind {
        Kind::String { is_closed: false, .. } => Some(node),
        Kind::Call(call) => unclosed_string(call.arguments.last()?.nodes.last()?),
        _ => None,
    }
}

fn report_unclosed(scene: &Scene, string: &Node, top_level: &Range<usize>, context: &Context) {
    let quotes @ [open, close] = context.delimiters.quotes;
    let guesses = strays::unclosed_quotes(scene.text, string, quotes, defines);
    // A string may go on in the file that includes this one.
    let Some(&first) = guesses.first().filter(|_| !scene.fate.has_run(string.range.clone())) else { return };
    let quote = |offset: usize| offset..offset + open.len();
    let message =
        "this quote is most likely never closed, so a string runs to the end of the file".to_owned();
    let mut mistake = Mistake::new(&UNCLOSED, quote(first), message).explaining(top_level.clone());
    let line = Line::around(scene, first);
    if line.end() == first + open.len()
        && let Some(last) = line.end_of_block(scene)
    {
        mistake = match last.next(scene) {
            Some(next) if next.text.starts_with(close) => mistake,
            Some(next) if next.text.starts_with(b")") => mistake
                .label(
                    scene.span(next.start..next.start + 1),
                    "the closing quote most likely belongs before this",
                )
                .edit(scene.span(next.start..next.start), close),
            _ => mistake.label(scene.span(last.end() - 1..last.end()), "the indented text ends here"),
        };
    }
    let others = guesses.iter().skip(1).take(2);
    scene.report(
        context,
        others.fold(mistake, |mistake, &other| mistake.label(scene.span(quote(other)), "or else this one")),
    );
}

/// Reports a string at the top level that opens between two spaces in prose, and hides a macro on a later line.
pub fn inspect_string(scene: &Scene, string: &Node, content: &Range<usize>, context: &Context) {
    let is_in_prose = context.argument_of.is_none()
        && context.depth == 0
        && context.delimiters.quotes[0] == b"`"
        && scene.line_before(string.range.start).ends_with(b" ")
        && scene.line_after(content.start).starts_with(b" ")
        && count_newlines(scene.at(content)) > 0;
    if is_in_prose
        && let Some(hidden) = scene.file.parse(content.clone(), context.delimiters).find(|node| {
            matches!(&node.kind, Kind::Call(call) if scene.is_users_macro(scene.at(&call.name)) && !has_role(scene.at(&call.name), Role::Defines))
        })
    {
        let message = format!("this backtick opens a string, so `{}` is not expanded", scene.show(&hidden.range));
        let mistake = Mistake::new(&UNINTENDED_STRING, string.range.start..content.start, message);
        scene.report(context, mistake.label(scene.span(content.end..string.range.end), "the string ends here"));
    }
}
