//! The rules for a comma or a parenthesis that is left over after a call.

use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::indentation::Line;
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::text::is_word;
use crate::written::{Call, Kind, Node};

pub const COMMA: Rule = Rule {
    name: "stray-comma",
    title: "A comma after a command reaches the shell",
    reason: "A comma inside a string separates no arguments. After a macro that expands to shell code, it becomes \
        part of a command. Often the closing quote that should come before the comma comes later. A comma after the \
        default action of `AS_CASE` turns that action into a pattern.",
    remedy: "Take the comma away, or close the string before it.",
    bad: "define(`AS_IF', `if $1; then $2; fi')define(`AC_SET', `$1=1')AS_IF(true, `AC_SET(a),\nAC_SET(b)')",
    good: "define(`AS_IF', `if $1; then $2; fi')define(`AC_SET', `$1=1')AS_IF(true, `AC_SET(a)\nAC_SET(b)')",
};

pub const PARENTHESIS: Rule = Rule {
    name: "stray-parenthesis",
    title: "A parenthesis after a call closes nothing",
    reason: "The parenthesis reaches the output, or closes a call around it too early.",
    remedy: "Take the parenthesis away.",
    bad: "define(`use', `<$1>')dnl\nuse(a))\n",
    good: "define(`use', `<$1>')dnl\nuse(a)\n",
};

pub fn inspect(scene: &Scene, node: &Node, call: &Call, context: &Context) {
    inspect_default(scene, call, context);
    let (name, comma) = (scene.at(&call.name), node.range.end..node.range.end + 1);
    let is_in_shell_code = context.argument_of.is_none()
        || !context.is_unquoted && scene.is_argument_of(context, Role::ShellCode);
    if call.arguments.is_empty()
        || scene.text.get(comma.start) != Some(&b',')
        || !is_in_shell_code
        || !has_role(name, Role::ShellCode)
    {
        return;
    }
    let after = scene.line_after(comma.end);
    let after = &after[after.iter().take_while(|byte| b", \t".contains(byte)).count()..];
    let starts_command = scene.line_before(call.name.start).trim_ascii().is_empty()
        || scene.line_before(call.name.start).ends_with(context.delimiters.quotes[0]);
    // Some macros expand to a word or to a message, which a comma may follow.
    if starts_command
        && (after.is_empty() || after.starts_with(context.delimiters.quotes[0]))
        && scene.fate.was_output(comma.start)
    {
        let message = format!(
            "this comma after `{}` separates no arguments, and reaches the output",
            scene.show(&call.name)
        );
        scene.report(context, Mistake::new(&COMMA, comma, message).about(name));
    }
}

/// Reports a comma after the default action of a call that takes pairs of a pattern and an action.
fn inspect_default(scene: &Scene, call: &Call, context: &Context) {
    if let [_, .., action, last] = &call.arguments[..]
        && call.arguments.len() % 2 == 1
        && scene.at(&last.range).is_empty()
        && has_role(scene.at(&call.name), Role::HasDefault)
        && action.literal(scene.text).is_some_and(|code| {
            scene
                .at(&code)
                .split(|byte| b"=(".contains(byte))
                .next()
                .is_some_and(|first| first.len() < code.len() && is_word(first.trim_ascii()))
        })
    {
        let comma = action.range.end..action.range.end + 1;
        let message =
            format!("this comma turns the default action of `{}` into a pattern", scene.show(&call.name));
        scene.report(context, Mistake::new(&COMMA, comma.clone(), message).edit(scene.span(comma), ""));
    }
}

/// Reports a line such as `found=no,` at the end of an argument that is shell code.
pub fn inspect_word(scene: &Scene, word: &Node, context: &Context) {
    let comma = word.range.end..word.range.end + 1;
    if scene.text.get(comma.start) == Some(&b',')
        && !context.is_unquoted
        && scene.line_before(word.range.start).trim_ascii_start().strip_suffix(b"=").is_some_and(is_word)
        && scene.text[comma.end..].trim_ascii_start().starts_with(context.delimiters.quotes[1])
        && scene.is_argument_of(context, Role::ShellCode)
        && scene.fate.was_output(comma.start)
    {
        let message =
            format!("this comma separates no arguments, so the value is `{},`", scene.show(&word.range));
        scene.report(context, Mistake::new(&COMMA, comma.clone(), message).edit(scene.span(comma), ""));
    }
}

pub fn inspect_parenthesis(scene: &Scene, node: &Node, context: &Context) {
    let (before, after) = (scene.line_before(node.range.start), scene.line_after(node.range.end));
    let is_last = after.is_empty() || after == b"dnl";
    // A whole call or string must come before. Other text, such as a pattern of the shell's `case`, has lone
    // parentheses.
    let statement = context.call_before.and_then(|start| Line::starting_at(scene, start));
    let line = statement.unwrap_or_else(|| Line::around(scene, node.range.start));
    let line_start = line.start.min(node.range.start);
    let is_after_string = || {
        let mut nodes = scene.file.parse(line_start..node.range.start, context.delimiters);
        matches!(
            (nodes.next().map(|node| node.kind), nodes.next()),
            (Some(Kind::String { is_closed: true, .. }), None)
        )
    };
    let is_after_whole_line =
        statement.is_some() || context.depth == 0 && before.contains(&b'(') && is_after_string();
    let is_after_last_argument = context.depth == 0
        && context.delimiters.quotes[1] == b"]"
        && before.ends_with(b"])")
        && !before.contains(&b'*');
    let is_pattern = scene.text[..line_start].trim_ascii_end().ends_with(b";;")
        || scene.text[..line_start].trim_ascii_end().ends_with(b" in");
    if is_last
        && (is_after_whole_line || is_after_last_argument)
        && !is_pattern
        && (context.depth > 0 || scene.fate.was_output(node.range.start))
    {
        let mistake = Mistake::new(&PARENTHESIS, node.range.clone(), "this `)` closes nothing".to_owned());
        scene.report(context, mistake.edit(scene.span(node.range.clone()), ""));
    }
}
