//! The rules for a `#` that is a comment where it is not meant as one, or the other way round.

use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::written::{Call, Kind, Node};

pub const CALL_IN_COMMENT: Rule = Rule {
    name: "call-in-comment",
    title: "A directive of the C preprocessor hides a call",
    reason: "To m4, the `#` of `#define` starts a comment, in which no macro is expanded.",
    remedy: "Put the `#` in quotes, or turn comments off with `changecom`.",
    bad: "define(`prefix', `my_$1')\n#define prefix(size) 4\n",
    good: "define(`prefix', `my_$1')\n`#'define prefix(size) 4\n",
};

pub const HASH_IS_TEXT: Rule = Rule {
    name: "hash-is-text",
    title: "A call after a `#` runs, since `#` starts no comment here",
    reason: "Some libraries turn comments off, as that of Sendmail does. A setting that is commented out with `#` then \
        still takes effect.",
    remedy: "Comment the line out with `dnl`.",
    bad: "changecom\n# define(`HOST', `old')\n",
    good: "changecom\ndnl define(`HOST', `old')\n",
};

const DIRECTIVES: [&[u8]; 8] =
    [b"define", b"undef", b"if", b"ifdef", b"ifndef", b"elif", b"include", b"pragma"];

pub fn inspect_comment(scene: &Scene, comment: &Node, context: &Context) {
    let Some(rest) = scene.at(&comment.range).strip_prefix(b"#") else { return };
    let directive = rest.split(|&byte| byte == b' ' || byte == b'\t').next().unwrap_or_default();
    if !DIRECTIVES.contains(&directive) || !scene.fate.was_output(comment.range.start) {
        return;
    }
    let after = comment.range.start + 1 + directive.len()..comment.range.end;
    for node in scene.file.parse(after, context.delimiters) {
        if let Kind::Call(call) = &node.kind
            && !call.arguments.is_empty()
            && scene.is_users_macro(scene.at(&call.name))
            && scene.fate.was_output(call.name.start)
        {
            let message = format!(
                "`{}` is in a comment, so it reaches the output as it is written",
                scene.show(&call.name)
            );
            let ([open, close], hash) =
                (context.delimiters.quotes, scene.span(comment.range.start..comment.range.start + 1));
            let mistake =
                Mistake::new(&CALL_IN_COMMENT, call.name.clone(), message).about(scene.at(&call.name));
            return scene.report(context, mistake.edit(hash, [open, b"#", close].concat()));
        }
    }
}

pub fn inspect_call(scene: &Scene, call: &Call, context: &Context) {
    if context.argument_of.is_some() || call.arguments.is_empty() || context.delimiters.comments[0] == b"#" {
        return;
    }
    let before = scene.line_before(call.name.start);
    if before.trim_ascii() == b"#"
        && has_role(scene.at(&call.name), Role::Configures)
        && scene.fate.was_called(call.name.start)
    {
        let hash = call.name.start - before.trim_ascii_start().len();
        let message = format!("`#` starts no comment here, so `{}` runs", scene.show(&call.name));
        let mistake = Mistake::new(&HASH_IS_TEXT, hash..hash + 1, message).about(scene.at(&call.name));
        scene.report(context, mistake.edit(scene.span(hash..hash + 1), "dnl "));
    }
}
