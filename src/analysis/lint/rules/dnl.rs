use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::text::{find, starts_word};
use crate::written::{Kind, Node};

pub const RULE: Rule = Rule {
    name: "dnl-reach",
    title: "`dnl` discards more, or less, than is meant",
    reason: "`dnl` discards the rest of one line of what m4 is reading. Before a call of several lines it discards \
        only the first. At the end of an argument it discards the text that the macro has after that argument.",
    remedy: "Put `dnl` on every line of the call, or end the argument with a newline after its `dnl`.",
    bad: "define(`pair', `$1 $2')dnl\ndnl pair(`a',\n  `b')\n",
    good: "define(`pair', `$1 $2')dnl\ndnl pair(`a',\ndnl   `b')\n",
};

pub fn inspect(scene: &Scene, node: &Node, context: &Context) {
    let text = scene.at(&node.range);
    let name = node.range.start
        ..node.range.start + text.iter().take_while(|&&byte| starts_word(byte) || byte == b'4').count();
    if !text.ends_with(b"\n") {
        if context.depth > 0
            && scene.is_argument_of(context, Role::ShellCode)
            && !scene.is_argument_of(context, Role::Defines)
            && scene.fate.was_called(name.start)
        {
            let message =
                "this `dnl` ends its argument, so it discards a line of the macro that it is passed to"
                    .to_owned();
            scene.report(context, Mistake::new(&RULE, name, message).sure_if(context.is_alone));
        }
        return;
    }
    let mut hidden = scene
        .file
        .parse(name.end..node.range.end, context.delimiters)
        .filter(|node| !node.is_blank(scene.text));
    let Some(Kind::Call(call)) = hidden.next().map(|node| node.kind) else { return };
    let next_line = scene.line_after(node.range.end).trim_ascii_start();
    let is_comment =
        next_line.is_empty() || next_line.starts_with(scene.at(&name)) || next_line.starts_with(b"#");
    if call.is_closed || is_comment || has_role(scene.at(&call.name), Role::Branches) {
        return;
    }
    // The call must end where the lines after it have one closing parenthesis too many.
    // Another `dnl` ends the search, so that many such lines take little time.
    let after = &scene.text[node.range.end..scene.text.len().min(node.range.end + 4096)];
    let limit = node.range.end + find(after, scene.at(&name)).unwrap_or(after.len());
    if let Some(Node { range, kind: Kind::Call(whole) }) =
        scene.file.parse(call.name.start..limit, context.delimiters).next()
        && whole.is_closed
        && context.argument_of.is_none()
    {
        let message =
            format!("this `dnl` discards only the first line of the call of `{}`", scene.show(&call.name));
        let mistake = Mistake::new(&RULE, name, message)
            .label(scene.span(range.end - 1..range.end), "the call ends here");
        scene.report(context, mistake.explaining(node.range.start..range.end));
    }
}
