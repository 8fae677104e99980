use crate::analysis::findings::Rule;
use crate::analysis::lint::knowledge::{Role, has_role};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::written::{Call, Kind, Node};

pub const RULE: Rule = Rule {
    name: "crossed-quote",
    title: "A string ends while a call inside it is open",
    reason: "When the string is read again, the call goes on to take whatever follows as its arguments, up to some \
        other parenthesis. The cause is a missing `)`, a closing quote that comes too early, or a `#` that hides \
        the `)`.",
    remedy: "Close the call inside the string that opens it.",
    bad: "define(`pair', `<$1 $2>')define(`one', `pair(a, b')",
    good: "define(`pair', `<$1 $2>')define(`one', `pair(a, b)')",
};

pub fn inspect(scene: &Scene, node: &Node, call: &Call, context: &Context) {
    if let Some(end) = end_of_unclosed_line(scene, call) {
        let message =
            format!("the call of `{}` lacks its `)`, and takes the lines after it", scene.show(&call.name));
        let mistake = Mistake::new(&RULE, call.name.clone(), message).edit(scene.span(end..end), ")");
        return scene.report(context, mistake.about(scene.at(&call.name)).explaining(node.range.clone()));
    }
    let last_node = call.arguments.last().and_then(|argument| argument.nodes.last());
    let is_innermost = !last_node.is_some_and(|last| {
        matches!(last.kind, Kind::Call(Call { is_closed: false, .. }) | Kind::String { is_closed: false, .. })
    });
    if call.is_closed || !is_innermost {
        return;
    }
    let (name, close) = (scene.show(&call.name), context.delimiters.quotes[1]);
    // A library may build a call from several strings on purpose.
    let is_whole_argument = crate::written::strays::ends_argument(
        scene.text.get(node.range.end + close.len()..).unwrap_or_default(),
        close,
    );
    let is_built = context.definition.is_some_and(|definition| scene.at(&definition.name).starts_with(b"_"))
        || has_role(scene.at(&call.name), Role::MakesList);
    let comment = call
        .arguments
        .iter()
        .flat_map(|argument| &argument.nodes)
        .find(|node| matches!(node.kind, Kind::Comment) && scene.at(&node.range).contains(&b')'));
    let mistake = if context.depth == 0 {
        // A call may go on in the file that includes this one.
        if scene.fate.was_called(call.name.start) {
            return;
        }
        Mistake::new(&RULE, call.name.clone(), format!("the call of `{name}` is never closed"))
    } else if is_whole_argument && !is_built {
        let mistake = Mistake::new(
            &RULE,
            call.name.clone(),
            format!("the string ends while the call of `{name}` is open"),
        );
        mistake.label(scene.span(node.range.end..node.range.end + close.len()), "the string ends here")
    } else {
        return;
    };
    let mistake = comment.into_iter().fold(mistake, |mistake, comment| {
        mistake.label(scene.span(comment.range.start..comment.range.start + 1), "this comment hides a `)`")
    });
    scene.report(context, mistake.about(scene.at(&call.name)).explaining(node.range.clone()));
}

/// Returns where a call's first line ends, if that line ends with a whole argument, and the next line is another
/// call of shell code with the same indentation.
fn end_of_unclosed_line(scene: &Scene, call: &Call) -> Option<usize> {
    let line_end = call.name.end + scene.line_after(call.name.end).len();
    let argument = call.arguments.iter().find(|argument| argument.range.end > line_end)?;
    let mut parts = argument.parts(scene.text);
    let (last, Kind::Call(next)) = (parts.next()?, &parts.next()?.kind) else { return None };
    let indentation = scene.line_before(call.name.start);
    (last.range.end == line_end
        && matches!(last.kind, Kind::Word | Kind::String { .. })
        && indentation.trim_ascii().is_empty()
        && scene.line_before(next.name.start) == indentation
        && [call, next].iter().all(|call| has_role(scene.at(&call.name), Role::ShellCode)))
    .then_some(line_end)
}
