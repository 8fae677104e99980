use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::indentation::Line;
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::written::{Call, Kind, Node};

pub const RULE: Rule = Rule {
    name: "crossed-quote",
    title: "A call is still open where its string, its line or its file ends",
    reason: "The call goes on to take whatever follows as its arguments, up to some \
        other parenthesis. The cause is a missing `)`, a closing quote that comes too early, or a `#` that hides \
        the `)`.",
    remedy: "Put a `)` after the call's last argument, inside the same string as its `(`.",
    bad: "define(`pair', `<$1 $2>')define(`one', `pair(a, b')",
    good: "define(`pair', `<$1 $2>')define(`one', `pair(a, b)')",
};

pub fn inspect(scene: &Scene, node: &Node, call: &Call, context: &Context) {
    if let Some(end) = end_of_unclosed_line(scene, call) {
        let message =
            format!("the call of `{}` lacks its `)`, and takes the lines after it", scene.show(&call.name));
        let mistake = Mistake::new(&RULE, call.name.clone(), message).edit(scene.span(end..end), ")");
        let mistake = mistake.label(scene.span(end - 1..end), "the `)` most likely belongs after this");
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

/// Returns the end of a line at which a call should have been closed: a whole argument ends there, and the next line
/// has the indentation of the call. In a call that is closed somewhere, that line must be shell code too.
fn end_of_unclosed_line(scene: &Scene, call: &Call) -> Option<usize> {
    call.arguments.iter().find_map(|argument| {
        let mut parts = argument.parts(scene.text);
        let (last, next) = (parts.next()?, parts.next()?);
        let is_statement = |call: &Call| has_role(scene.at(&call.name), Role::ShellCode);
        let is_apart = match &next.kind {
            _ if !call.is_closed => true,
            Kind::Call(next) => is_statement(call) && is_statement(next),
            Kind::String { .. } => false,
            _ => {
                is_statement(call)
                    && matches!(last.kind, Kind::String { .. })
                    && !has_role(scene.at(&call.name), Role::TakesList)
            }
        };
        (is_apart
            && matches!(last.kind, Kind::Word | Kind::String { .. })
            && Line::starting_at(scene, call.name.start)?.indent
                >= Line::starting_at(scene, next.range.end - scene.at(&next.range).trim_ascii_start().len())?
                    .indent)
            .then_some(last.range.end)
    })
}
