use std::ops::Range;

use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, argument_count, has_role};
use crate::analysis::lint::indentation::Line;
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::survey::Arity;
use crate::analysis::lint::walk::Context;
use crate::text::{continues_word, counted, excerpt, is_word};
use crate::written::{Argument, Call, Kind, Node};

pub const RULE: Rule = Rule {
    name: "missing-comma",
    title: "Two arguments have no comma between them",
    reason: "The two become one argument, and each later argument takes the place of the one before it.",
    remedy: "Put a comma between the arguments.",
    bad: "define(`may_run', `allow $1 $2:file;')may_run(app_t tool_t)",
    good: "define(`may_run', `allow $1 $2:file;')may_run(app_t, tool_t)",
};

pub const TOO_FEW: Rule = Rule {
    name: "too-few-arguments",
    title: "A call lacks an argument that its macro needs",
    reason: "A parameter without an argument becomes nothing, in silence. The lint takes an argument as needed if the \
        macro's manual says so, or if the body uses it and many other calls all pass it.",
    remedy: "Compare the call with the macro's definition, and add the argument.",
    bad: "define(`AM_CONDITIONAL', `if $2; then $1=1; fi')AM_CONDITIONAL(DOCS)",
    good: "define(`AM_CONDITIONAL', `if $2; then $1=1; fi')AM_CONDITIONAL(DOCS, true)",
};

/// The place inside an argument where a comma seems to be missing.
struct Gap {
    /// The white space between the two parts, which may be empty.
    space: Range<usize>,
    is_sure: bool,
}

impl Gap {
    /// Returns the gap that starts at `start`.
    fn at(scene: &Scene, start: usize, is_sure: bool) -> Gap {
        let end = scene.text.len() - scene.text[start..].trim_ascii_start().len();
        Gap { space: start..end, is_sure }
    }
}

pub fn inspect(scene: &Scene, call: &Call, context: &Context) {
    let (name, count) = (scene.at(&call.name), call.arguments.len());
    if !call.is_closed || count == 0 {
        return;
    }
    // An argument may expand to several, which only a call that ran can tell.
    let may_pass_more = match scene.fate.call(call.name.start) {
        Some(facts) => facts.most_arguments > count,
        None => scene
            .at(&(call.name.end..call.arguments[count - 1].range.end))
            .windows(2)
            .any(|pair| matches!(pair, b"$@" | b"$*")),
    };
    let is_short = !may_pass_more && scene.lacks_argument(name, count);
    // Most arguments have one part, and need no further look.
    if !is_short && call.arguments.iter().all(|argument| argument.parts(scene.text).nth(1).is_none()) {
        return;
    }
    let arity = scene.arity(name);
    let has_space_for_more =
        if has_role(name, Role::Defines) { count == 1 } else { arity > Arity::UpTo(count) };
    if !has_space_for_more && !is_short {
        return;
    }
    let found = call.arguments.iter().enumerate().find_map(|(index, argument)| {
        let gap = between_strings(scene, call, argument)
            .or_else(|| between_words(scene, call, argument, arity))
            .or_else(|| after_word(scene, call, argument, index))?;
        Some((argument, gap))
    });
    let likeliest =
        || call.arguments.iter().find_map(|argument| Some((argument, beside_string(scene, argument)?)));
    let Some((argument, Gap { space, is_sure })) = found.or_else(|| is_short.then(likeliest)?) else {
        if is_short {
            report_too_few(scene, call, context);
        }
        return;
    };
    let message = format!(
        "`{}` is one argument, so `{}` gets {}",
        excerpt(scene.at(&argument.range).trim_ascii_end()),
        scene.show(&call.name),
        counted(count, "argument")
    );
    let mistake =
        Mistake::new(&RULE, space.start - 1..space.start, message).sure_if(is_sure || is_short).about(name);
    let mistake = mistake.label(scene.span(space.end..space.end + 1), "this looks like the next argument");
    scene.report(context, mistake.edit(scene.span(space.start..space.start), ","));
}

fn report_too_few(scene: &Scene, call: &Call, context: &Context) {
    let (name, count) = (scene.at(&call.name), call.arguments.len());
    let is_listed = count < argument_count(name).fewest;
    // A message may name a macro as `name()`.
    if !is_listed && Line::starting_at(scene, call.name.start).is_none() {
        return;
    }
    let wanted = match is_listed {
        true => format!("needs {}", argument_count(name).fewest),
        false => format!("{} other calls pass {}", scene.count_of_calls(name, count + 1), count + 1),
    };
    let message = format!("`{}` gets {}, and {wanted}", scene.show(&call.name), counted(count, "argument"));
    // A help text without its second part is only laid out badly.
    let is_sure = is_listed && !has_role(name, Role::TakesWords);
    scene.report(context, Mistake::new(&TOO_FEW, call.name.clone(), message).sure_if(is_sure).about(name));
}

/// Finds the place where a string and another part of an argument meet.
fn beside_string(scene: &Scene, argument: &Argument) -> Option<Gap> {
    let mut parts = argument.parts(scene.text);
    let (left, right) = (parts.next()?, parts.next()?);
    let is_string = |node: &Node| matches!(node.kind, Kind::String { .. });
    (is_string(left) || is_string(right) && parts.next().is_none())
        .then(|| Gap::at(scene, left.range.start + scene.at(&left.range).trim_ascii_end().len(), true))
}

/// Finds unquoted white space in an argument that must be one word, or between a number and a string.
fn after_word(scene: &Scene, call: &Call, argument: &Argument, index: usize) -> Option<Gap> {
    let (name, text) = (scene.at(&call.name), scene.at(&argument.range).trim_ascii_end());
    let length = text.iter().take_while(|&&byte| continues_word(byte) || byte == b'-').count();
    let gap = Gap::at(scene, argument.range.start + length, true);
    let has_more = length > 0 && !gap.space.is_empty() && length < text.len();
    let last = argument.parts(scene.text).next_back()?;
    let is_string_next = last.range.start == gap.space.end && matches!(last.kind, Kind::String { .. });
    let is_number = length > 0
        && text[0].is_ascii_digit()
        && is_string_next
        && (has_more || text.contains(&b' '))
        && has_role(name, Role::ShellCode);
    let is_name = has_more
        && index == 0
        && has_role(name, Role::StartsWithWord)
        && !argument.nodes.iter().any(|node| matches!(node.kind, Kind::Dnl));
    (is_name || is_number && !has_role(name, Role::TakesWords)).then_some(gap)
}

/// Finds an argument that is one whole thing and then a string.
fn between_strings(scene: &Scene, call: &Call, argument: &Argument) -> Option<Gap> {
    let mut parts = argument.parts(scene.text);
    let (left, right, None) = (parts.next()?, parts.next()?, parts.next()) else { return None };
    let (name, between) = (scene.at(&call.name), scene.at(&(left.range.end..right.range.start)));
    let content = |node: &Node| {
        if let Kind::String { content, .. } = &node.kind { Some(scene.at(content)) } else { None }
    };
    let is_statement = |node: &Node| matches!(&node.kind, Kind::Call(call) if !call.arguments.is_empty() && has_role(scene.at(&call.name), Role::ShellCode));
    let is_code = |text: &[u8]| text.iter().any(|byte| b"=(".contains(byte));
    let is_apart = between.first().is_some_and(u8::is_ascii_whitespace);
    let is_mistake = match (&left.kind, content(left), content(right)) {
        (_, left, Some(right)) if right.trim_ascii().is_empty() => {
            let is_last = call.arguments.last().is_some_and(|last| last.range == argument.range);
            left.is_some() && !is_last && is_apart && has_role(name, Role::ShellCode)
        }
        // Two assignments to different variables are most likely meant to run one after the other.
        (_, Some(left), Some(right))
            if assigned(left).zip(assigned(right)).is_some_and(|(one, other)| one != other) =>
        {
            false
        }
        (_, Some(_), Some(right)) => is_apart && (is_code(right) || !has_role(name, Role::TakesList)),
        (_, Some(left), None) => is_apart && is_statement(right) && !left.contains(&b'\n') && !is_code(left),
        (Kind::Word, _, Some(right)) => {
            is_apart || is_code(right) && right.len() > 3 && !right.starts_with(b"=")
        }
        (Kind::Call(inner), _, Some(_)) => {
            is_apart
                && !inner.arguments.is_empty()
                && has_role(scene.at(&inner.name), Role::TakesWords)
                && !has_role(scene.at(&inner.name), Role::Message)
        }
        _ => false,
    };
    // A list of words or a message may be written as several strings.
    let takes_words = has_role(name, Role::TakesWords)
        && !(scene.arity(name) > Arity::UpTo(1)
            && call.arguments.len() == 1
            && !has_role(name, Role::Message)
            && content(left).is_some_and(|left| left.starts_with(b"--")));
    let is_usual = scene.count_of_calls(name, call.arguments.len() + 1) > 0
        || has_role(name, Role::ShellCode)
        || has_role(name, Role::Defines);
    let is_sure = is_usual && (content(left).is_some() || content(right).is_some_and(is_code));
    (is_mistake && !takes_words).then(|| Gap::at(scene, left.range.end, is_sure))
}

/// Returns the shell variable to which `code` starts by assigning.
fn assigned(code: &[u8]) -> Option<&[u8]> {
    let length = code.iter().take_while(|&&byte| continues_word(byte)).count();
    (length > 0 && code.get(length) == Some(&b'=')).then_some(&code[..length])
}

/// Finds an argument that is a plain word and then another, or a set in braces, in a call that has exactly one
/// argument too few.
fn between_words(scene: &Scene, call: &Call, argument: &Argument, arity: Arity) -> Option<Gap> {
    let mut parts = argument.parts(scene.text);
    let (left, right) = (parts.next()?, parts.next()?);
    let is_plain = |node: &Node| matches!(node.kind, Kind::Parameter) || is_word(scene.at(&node.range));
    let (name, count) = (scene.at(&call.name), call.arguments.len());
    let is_one_short = arity == Arity::UpTo(count + 1) && scene.is_users_macro(name);
    let is_unusual = scene.count_of_calls(name, count) <= scene.count_of_calls(name, count + 1).max(1);
    // Words without an underscore may be a title or other prose.
    let is_identifier = |node: &Node| scene.at(&node.range).iter().any(|byte| b"_$".contains(byte));
    let rest = scene.at(&(left.range.end..argument.range.end));
    let is_set = rest.trim_ascii().starts_with(b"{") && rest.trim_ascii().ends_with(b"}");
    let is_second = is_set || is_plain(right) && parts.next().is_none();
    (is_plain(left) && rest[0].is_ascii_whitespace() && is_second && is_one_short && is_unusual)
        .then(|| Gap::at(scene, left.range.end, is_identifier(left) && (is_set || is_identifier(right))))
}
