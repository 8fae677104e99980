//! The rules for brackets, in a file whose quotes are brackets too.

use std::ops::Range;

use super::bracketed_text::{Meaning, last_word};
use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::text::{contains, excerpt};
use crate::written::Node;

pub const LOST: Rule = Rule {
    name: "lost-brackets",
    title: "Brackets that are meant as text are removed as quotes",
    reason: "Where brackets are the quotes, as in Autoconf, m4 removes one pair each time that it reads them. A \
        pattern, a test of the shell, a subscript or an optional part of a help text then reaches the output without \
        its brackets.",
    remedy: "Double the brackets, or write the quadrigraphs `@<:@` and `@:>@`.",
    bad: "changequote([, ])sed 's/[0-9]*//'",
    good: "changequote([, ])sed 's/[[0-9]]*//'",
};

pub const EXTRA: Rule = Rule {
    name: "extra-brackets",
    title: "An argument has one pair of quotes too many",
    reason: "A macro removes only as many pairs of quotes as the times that it reads an argument. One more pair \
        reaches the output, where it breaks a test program or a command.",
    remedy: "Take away one pair of quotes.",
    bad: "changequote([, ])define([program], [$1])program([[[ return 0; ]]])",
    good: "changequote([, ])define([program], [$1])program([[ return 0; ]])",
};

pub fn inspect(scene: &Scene, string: &Node, content: &Range<usize>, context: &Context) {
    if context.delimiters.quotes != [b"[", b"]"] {
        return;
    }
    if scene.fate.was_output(string.range.start) {
        inspect_kept(scene, string, content, context)
    } else if !(context.is_alone && context.is_unquoted) {
        inspect_lost(scene, string, content, context)
    }
}

fn inspect_kept(scene: &Scene, string: &Node, content: &Range<usize>, context: &Context) {
    let text = scene.at(content);
    inspect_class_name(scene, string, text, context);
    let Some((call, index)) = context.argument_of.filter(|_| context.is_alone) else { return };
    // The other pairs of quotes that are around this pair and nothing else.
    let argument = scene.at(&call.arguments[index].range).trim_ascii_end();
    let outer_pairs = string.range.start - call.arguments[index].range.start;
    let is_whole_argument = argument.len() == string.range.len() + 2 * outer_pairs
        && argument[..outer_pairs].iter().all(|&byte| byte == b'[');
    let is_program =
        text.contains(&b';') || text.starts_with(b"\n") && text.trim_ascii_start().starts_with(b"#");
    let is_name = index == 0
        && (scene.is_argument_of(context, Role::TakesList)
            || scene.is_argument_of(context, Role::StartsWithWord));
    if is_whole_argument
        && (is_program && outer_pairs >= 2 || outer_pairs > 0 && (is_name || text.starts_with(b"test ")))
    {
        let message =
            format!("this pair of brackets reaches the output, which has `{}`", scene.show(&string.range));
        let mistake = Mistake::new(&EXTRA, string.range.start..content.start, message);
        scene.report(context, scene.enclose(mistake, [&string.range, content], [b"", b""]));
    }
}

/// Reports a class such as `[[:space:]]` of which only the inner brackets were output. Only `tr` takes that form.
fn inspect_class_name(scene: &Scene, string: &Node, content: &[u8], context: &Context) {
    let before = scene.line_before(string.range.start);
    if matches!(content, [b':', b'a'..=b'z', _, _, .., b':'])
        && context.is_alone
        && before.ends_with(b"[")
        && !scene.fate.was_output(string.range.start - 1)
        && !before.rsplit(|&byte| byte == b'|').next().is_some_and(|command| contains(command, b"tr "))
    {
        let whole = string.range.start - 1..string.range.end + 1;
        let message = format!(
            "the brackets of this pattern are removed as quotes, which leaves `{}`",
            scene.show(&string.range)
        );
        let mended = [b"[", scene.at(&whole), b"]"].concat();
        scene.report(context, Mistake::new(&LOST, whole.clone(), message).edit(scene.span(whole), mended));
    }
}

fn inspect_lost(scene: &Scene, string: &Node, content: &Range<usize>, context: &Context) {
    let (before, after) = (scene.line_before(string.range.start), scene.line_after(string.range.end));
    // The brackets are doubled already, and both pairs may have been removed.
    let doubled = usize::from(context.is_alone && !context.is_unquoted && !context.is_code);
    let (before, after) =
        (&before[..before.len().saturating_sub(doubled)], after.get(doubled..).unwrap_or_default());
    let (text, word) = (scene.at(content), last_word(before));
    let is_in_prose = context.depth > 0 && scene.is_argument_of(context, Role::TakesWords);
    let Some(meaning) = Meaning::of([before, text, after], is_in_prose) else { return };
    // Quotes often end the name of a macro or a parameter, or keep a word from being one.
    let is_separator = before[..before.len() - word.len()].ends_with(b"$")
        && word.iter().all(u8::is_ascii_digit)
        || [word, &[word, text].concat(), text].iter().any(|name| scene.is_macro(name))
        || has_role(word, Role::ShellCode);
    if is_separator {
        return;
    }
    let was_output = match content.is_empty() {
        true => string.range.start > doubled && scene.fate.was_output(string.range.start - 1 - doubled),
        false => scene.fate.was_output(content.start),
    };
    let will_be_removed = context.is_code && scene.is_in_uncalled_macro(context);
    if !was_output && !will_be_removed {
        return;
    }
    let (result, noun) = (excerpt(&[word, text].concat()), meaning.noun());
    let verb = if was_output { "are" } else { "would be" };
    let message = format!("the brackets of this {noun} {verb} removed as quotes, which leaves `{result}`");
    let mut mistake =
        Mistake::new(&LOST, string.range.clone(), message).sure_if(was_output && meaning != Meaning::Remark);
    if let Some((call, index)) = context.argument_of
        && (scene.is_argument_of(context, Role::TakesProgram)
            || meaning == Meaning::Subscript && scene.at(&call.arguments[index].range).contains(&b';'))
        && context.is_code
        && !context.is_unquoted
    {
        let start = call.arguments[index].range.start;
        mistake = mistake.label(scene.span(start..start + 1), "or give this whole argument a second pair");
    }
    scene.report(
        context,
        mistake.edit(scene.span(string.range.clone()), [b"[", scene.at(&string.range), b"]"].concat()),
    );
}
