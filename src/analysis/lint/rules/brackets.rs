//! The rules for brackets, in a file whose quotes are brackets too.

use std::ops::Range;

use crate::analysis::findings::Rule;
use crate::analysis::lint::knowledge::{Role, has_role};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::text::{contains, continues_word, excerpt};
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
    let (text, before) = (scene.at(content), scene.text[..string.range.start].strip_suffix(b"[["));
    inspect_class_name(scene, string, text, context);
    let starts_argument =
        before.is_some_and(|before| matches!(before.trim_ascii_end().last(), Some(b'(' | b',')));
    let is_program =
        text.contains(&b';') || text.starts_with(b"\n") && text.trim_ascii_start().starts_with(b"#");
    if context.is_alone && starts_argument && is_program && scene.text[string.range.end..].starts_with(b"]]")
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
    let Some(meaning) = meaning_as_text(scene, before, scene.at(content), after) else { return };
    let was_output = match content.is_empty() {
        true => string.range.start > doubled && scene.fate.was_output(string.range.start - 1 - doubled),
        false => scene.fate.was_output(content.start),
    };
    let will_be_removed = context.is_code && scene.is_in_uncalled_macro(context);
    if !was_output && !will_be_removed {
        return;
    }
    let word_before =
        &before[before.len() - before.iter().rev().take_while(|&&byte| continues_word(byte)).count()..];
    let result = excerpt(&[word_before, scene.at(content)].concat());
    let verb = if was_output { "are" } else { "would be" };
    let message = format!("the brackets of this {meaning} {verb} removed as quotes, which leaves `{result}`");
    let mut mistake = Mistake::new(&LOST, string.range.clone(), message).sure_if(was_output);
    if let Some((call, index)) = context.argument_of
        && scene.is_argument_of(context, Role::TakesProgram)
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

/// Returns what the brackets around `content` would mean as text, if they look more like text than like quotes.
/// `before` and `after` are the rest of their line.
fn meaning_as_text(scene: &Scene, before: &[u8], content: &[u8], after: &[u8]) -> Option<&'static str> {
    let word =
        &before[before.len() - before.iter().rev().take_while(|&&byte| continues_word(byte)).count()..];
    let before_word = &before[..before.len() - word.len()];
    // Quotes often end the name of a macro or a parameter, or keep a word from being one.
    let is_separator = before_word.ends_with(b"$") && word.iter().all(u8::is_ascii_digit)
        || scene.is_macro(word)
        || scene.is_macro(&[word, content].concat())
        || scene.is_macro(content)
        || has_role(word, Role::ShellCode);
    if is_separator {
        None
    } else if is_character_class(content, !word.is_empty() || after.starts_with(b"*")) {
        Some("pattern")
    } else if is_shell_test(before, content, after) {
        Some("test")
    } else if content.starts_with(b"=") && content.len() > 1 && before.windows(2).any(|pair| pair == b"--") {
        Some("optional value")
    } else if before.is_empty() && after.is_empty() && is_section_name(content) {
        Some("section header")
    } else if !word.is_empty() && is_subscript(before_word, content, after) {
        Some("subscript")
    } else {
        None
    }
}

fn is_character_class(content: &[u8], is_in_pattern: bool) -> bool {
    let (is_negated, mut members) = match content {
        [b'^' | b'!', members @ ..] if !members.is_empty() => (true, members),
        _ => (false, content),
    };
    let (mut ranges, mut others) = (0, Vec::new());
    while let Some((&first, rest)) = members.split_first() {
        let is_range = |last: u8| {
            first < last
                && [b'0'..=b'9', b'a'..=b'z', b'A'..=b'Z']
                    .iter()
                    .any(|all| all.contains(&first) && all.contains(&last))
        };
        members = match rest {
            &[b'-', last, ref rest @ ..] if is_range(last) => {
                ranges += 1;
                rest
            }
            _ => {
                others.push(first);
                rest
            }
        };
    }
    let alphanumerics = others.iter().filter(|byte| byte.is_ascii_alphanumeric()).count();
    let are_both_cases =
        matches!(others[..], [one, other] if one != other && one.eq_ignore_ascii_case(&other));
    let are_ascending_digits = others.len() > 1
        && others.is_sorted_by(|one, other| one < other)
        && others.iter().all(u8::is_ascii_digit);
    !others.iter().any(|byte| b"[\n$".contains(byte))
        && (ranges > 0 && alphanumerics <= 1 && others.len() <= 8
            || is_negated && content[0] == b'^' && others.len() <= 3 && alphanumerics == 0
            || ranges == 0 && (are_both_cases || are_ascending_digits && is_in_pattern)
            || matches!(content, b" \t" | b"\t " | [b':', b'a'..=b'z', _, _, .., b':']))
}

/// Whether `content` is a capitalized word, as the sections of a configuration file are named.
fn is_section_name(content: &[u8]) -> bool {
    matches!(content, [b'A'..=b'Z', rest @ ..] if rest.len() > 1 && rest.iter().all(u8::is_ascii_lowercase))
}

fn is_shell_test(before: &[u8], content: &[u8], after: &[u8]) -> bool {
    let last_word = before
        .trim_ascii_end()
        .rsplit(|byte| byte.is_ascii_whitespace() || *byte == b'[')
        .next()
        .unwrap_or_default();
    let follows_keyword = [&b"if"[..], b"elif", b"while", b"until", b"!", b"&&", b"||"].contains(&last_word);
    let starts_list = before.trim_ascii().is_empty()
        && [b"&&", b"||"].iter().any(|operator| after.trim_ascii_start().starts_with(*operator));
    let condition =
        content.strip_prefix(b" ").and_then(|content| content.strip_suffix(b" ")).map(<[u8]>::trim_ascii);
    (follows_keyword || starts_list)
        && condition.is_some_and(|condition| {
            condition.contains(&b'$') && !condition.starts_with(b"test") && !condition.contains(&b'\n')
        })
        && content
            .trim_ascii()
            .iter()
            .take_while(|byte| !byte.is_ascii_whitespace())
            .any(|byte| b"\"$-!".contains(byte))
}

fn is_subscript(before_word: &[u8], content: &[u8], after: &[u8]) -> bool {
    let next = after.trim_ascii_start().first().copied();
    if content.is_empty() {
        let is_declared = [&b"char"[..], b"int", b"*", b"_t", b"long", b"const"]
            .iter()
            .any(|kind| before_word.trim_ascii_end().ends_with(kind));
        return is_declared && (matches!(next, Some(b')' | b';')) || after.starts_with(b" ="));
    }
    let is_index =
        content.len() <= 5 && content.iter().all(u8::is_ascii_digit) || matches!(content, [b'i'..=b'n']);
    is_index && !after.first().copied().is_some_and(continues_word)
}
