//! The rules for a word that is written as a call, but is not a macro when it is read.

use super::unknown_word::MISSPELT;
use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role, names_with, package_of};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::engine::Name;
use crate::text::excerpt;
use crate::written::{Call, Kind, Node};

pub const RULE: Rule = Rule {
    name: "unknown-call",
    title: "A call of something that is not a macro",
    reason: "A name that is not a macro is plain text, and reaches the output with its arguments. Most often the \
        library that defines it is not installed or not included, or the macro has been renamed.",
    remedy: "Include the file that defines the macro, or correct the name. If it is not meant as a call, quote the word.",
    bad: "define(`log_to', `<$1>')dnl\nlog_to(a)\nconnect_to(b)\n",
    good: "define(`log_to', `<$1>')define(`connect_to', `[$1]')dnl\nlog_to(a)\nconnect_to(b)\n",
};

pub const UNDEFINED: Rule = Rule {
    name: "undefined-macro",
    title: "A macro is used after it was undefined",
    reason: "The name is plain text again, and reaches the output in place of its value.",
    remedy: "Use the macro before its `undefine` or `popdef`, or pass the value as an argument.",
    bad: "define(`THE_SIZE', 4)undefine(`THE_SIZE')size THE_SIZE.",
    good: "define(`THE_SIZE', 4)size THE_SIZE.undefine(`THE_SIZE')",
};

pub fn inspect(scene: &Scene, word: &Node, context: &Context) {
    let (name, has_arguments) = (scene.at(&word.range), scene.text.get(word.range.end) == Some(&b'('));
    if !name.contains(&b'_') || !has_arguments && package_of(name).is_none() {
        return;
    }
    let before = scene.line_before(word.range.start);
    let starts_statement = before.trim_ascii().is_empty()
        || context.is_alone
        || before.ends_with(context.delimiters.quotes[0]) && context.depth > 0;
    let was_output = scene.fate.was_output(word.range.start);
    if !starts_statement
        || scene.survey.tested.contains(name)
        || !was_output && scene.fate.has_run(word.range.clone())
    {
        return;
    }
    let nearest = || (scene.nearest_macro)(name);
    let package =
        package_of(name).filter(|_| names_with(Role::UsesPackages).any(|sign| scene.is_macro(sign)));
    let is_call = match has_arguments {
        true => {
            (package.is_some()
                || has_quoted_argument(scene, word, context)
                || is_among_calls(scene, word, context))
                && !is_function(scene, word)
        }
        false => {
            package.is_some()
                && scene.line_after(word.range.end).is_empty()
                && !has_role(name, Role::AlsoVariables)
                && before.trim_ascii().is_empty()
        }
    };
    // The rule for the words that were read reports those that are close to a macro.
    if !is_call || was_output && nearest().is_some() {
        return;
    }
    let shown = excerpt(name);
    let mistake = match nearest() {
        Some(meant) => {
            let message = format!("there is no macro `{shown}`; did you mean `{}`?", excerpt(&meant));
            let mistake = Mistake::new(&MISSPELT, word.range.clone(), message)
                .edit(scene.span(word.range.clone()), meant.clone());
            mistake.sure_if(scene.is_text_macro(&meant) && !scene.is_users_macro(&meant))
        }
        None => {
            let effect = if was_output { "reaches the output" } else { "would reach the output" };
            let hint =
                package.map(|package| format!("; names like it come from {package}")).unwrap_or_default();
            // Code that did not run may be meant for other builds, which have more macros.
            Mistake::new(
                &RULE,
                word.range.clone(),
                format!("`{shown}` is not a macro, so this call {effect}{hint}"),
            )
            .sure_if(was_output)
        }
    };
    scene.report(context, mistake.about(name));
}

/// Whether the first argument after a word starts with m4's opening quote.
fn has_quoted_argument(scene: &Scene, word: &Node, context: &Context) -> bool {
    let open = context.delimiters.quotes[0];
    open == b"[" && scene.text[word.range.end + 1..].starts_with(open)
}

/// Whether the text after a word goes on as the definition or the call of a function in another language does.
fn is_function(scene: &Scene, word: &Node) -> bool {
    let line = scene.line_after(word.range.end);
    line.ends_with(b";") || line.ends_with(b"{") || line.starts_with(b"()")
}

/// Whether a word and its parentheses fill a line, in files in which nearly all that looks like a call is one.
fn is_among_calls(scene: &Scene, word: &Node, context: &Context) -> bool {
    let (before, line) = (scene.line_before(word.range.start), scene.line_after(word.range.end));
    let line_start = word.range.start - before.len();
    let is_call_or_comment = |line: &[u8], start: usize| {
        let mut nodes = scene
            .file
            .parse(start..start + line.len(), context.delimiters)
            .filter(|node| !node.is_blank(scene.text));
        match nodes.next().map(|node| node.kind) {
            Some(Kind::Call(call)) => !call.arguments.is_empty(),
            kind => matches!(kind, Some(Kind::Comment)),
        }
    };
    let earlier = scene.text[..line_start].trim_ascii_end().len();
    let later = scene.text.len() - scene.text[word.range.end + line.len()..].trim_ascii_start().len();
    let has_neighbour =
        is_call_or_comment(scene.line_before(earlier), earlier - scene.line_before(earlier).len())
            || is_call_or_comment(scene.line_after(later), later);
    before.trim_ascii().is_empty()
        && line.ends_with(b")")
        && has_neighbour
        && !scene.survey.writes_calls()
        && scene.survey.real_calls >= 2 * scene.survey.seeming_calls
}

/// Reports a name that was a macro at some time, but was output here and never called.
pub fn inspect_macro(scene: &Scene, call: &Call, context: &Context) {
    let (name, start) = (scene.at(&call.name), call.name.start);
    if scene.fate.was_output(start)
        && !scene.fate.was_called(start)
        && name.contains(&b'_')
        && !name.iter().any(u8::is_ascii_lowercase)
        && scene.evidence.defined.contains(name)
        && scene.survey.popped.contains(name)
        && !scene.view.macros.definition(Name::new(name)).is_defined()
        && !scene.is_argument_of(context, Role::ShellCode)
        && !has_role(name, Role::ShellCode)
        && !scene.line_after(call.name.end).starts_with(b"=")
        && !context.is_alone
    {
        let message =
            format!("`{}` is no longer a macro here, so the name itself reaches the output", excerpt(name));
        scene.report(context, Mistake::new(&UNDEFINED, call.name.clone(), message).about(name));
    }
}
