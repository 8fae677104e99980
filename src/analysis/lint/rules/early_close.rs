use crate::analysis::findings::Rule;
use crate::analysis::lint::indentation::Line;
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::written::{Call, Kind, Node};

pub const RULE: Rule = Rule {
    name: "early-close",
    title: "A call ends before the text that is laid out as part of it",
    reason: "The quotes and parentheses all pair, so m4 says nothing. But the lines after the `)` are outside the \
        call, and take effect whatever the call decides.",
    remedy: "Move the closing quote and the `)` to the end of the block, or mend the indentation.",
    bad: "define(`when', `ifelse($1, 1, `$2')')define(`allow', `<$1>')dnl\nwhen(0, `\n  allow(a)')\n  allow(b)\n",
    good: "define(`when', `ifelse($1, 1, `$2')')define(`allow', `<$1>')dnl\nwhen(0, `\n  allow(a)\n  allow(b)')\n",
};

pub fn inspect(scene: &Scene, node: &Node, call: &Call, context: &Context) {
    let Some(last_argument) = call.arguments.last().filter(|_| call.is_closed) else { return };
    if !scene.at(&last_argument.range).contains(&b'\n') {
        return;
    }
    let Some(first) = Line::starting_at(scene, node.range.start) else { return };
    let (last, close) = (Line::around(scene, node.range.end - 1), context.delimiters.quotes[1]);
    let outside = if last.end() == node.range.end {
        // The last line of the call is a statement of a block, and the next line goes on with that block.
        let is_in_block = last.indent > first.indent
            && last.start > last_argument.range.start
            && !last.text.starts_with(close)
            && !last.text.starts_with(b")");
        last.next(scene)
            .filter(|next| is_in_block && next.indent == last.indent)
            .filter(|next| memchr::memchr_iter(b'\n', scene.at(&(last.end()..next.start))).count() == 1)
            .map(|next| next.start)
    } else {
        // The closing quote starts its line, and a statement follows it there.
        let rest = scene.line_after(node.range.end);
        let blanks = rest.len() - rest.trim_ascii_start().len();
        (last.start + close.len() + 1 == node.range.end && last.text.starts_with(close) && blanks > 0)
            .then_some(node.range.end + blanks)
    };
    let Some(start) = outside else { return };
    let mut nodes = scene.file.parse(start..start + scene.line_after(start).len(), context.delimiters);
    if nodes.any(|node| matches!(node.kind, Kind::Call(next) if !next.arguments.is_empty() && next.name.start <= start + close.len())) {
        let message = format!("the call of `{}` ends here, before text that is laid out as part of it", scene.show(&call.name));
        let mistake = Mistake::new(&RULE, node.range.end - 1..node.range.end, message).sure_if(false);
        let mistake = mistake.label(scene.span(start..start + 1), "this is outside the call");
        scene.report(context, mistake.about(scene.at(&call.name)));
    }
}
