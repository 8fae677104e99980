//! The rules for a call that has more arguments than its macro uses.

use crate::analysis::findings::{Collector, Rule};
use crate::analysis::knowledge::{Role, argument_count, has_role};
use crate::analysis::lint::evidence::{CallFacts, Excess};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::survey::Arity;
use crate::analysis::lint::walk::Context;
use crate::engine::{Args, Body, Outcome, Parameter, Site, View};
use crate::text::{counted, excerpt};
use crate::written::{Argument, Call, Kind, Node};

pub const RULE: Rule = Rule {
    name: "unquoted-comma",
    title: "An unquoted comma makes an argument that is never used",
    reason: "Every comma outside quotes and parentheses starts a new argument, even a comma that a macro or \
        a parameter expands to. The text after it is lost if the macro does not use that many arguments. In \
        one of Autoconf's message macros, that text is treated as an exit status or a file descriptor.",
    remedy: "Quote the whole argument, and any parameter or macro in it that may hold a comma.",
    bad: "define(`note', `[$1]')note(first, do no harm)",
    good: "define(`note', `[$1]')note(`first, do no harm')",
};

pub const TOO_MANY: Rule = Rule {
    name: "too-many-arguments",
    title: "A call has more arguments than its macro uses",
    reason: "The extra arguments are dropped in silence. Often the macro has lost a parameter, and the other arguments \
        are then in the wrong places too.",
    remedy: "Compare the call with the macro's definition, and take out the argument that does not belong.",
    bad: "define(`pcm', `$1 $2')pcm(7, 2, 0)",
    good: "define(`pcm', `$1 $2')pcm(7, 2)",
};

/// Records the first argument that a call passes in vain, if it has one.
pub fn record_excess(
    collector: &mut Collector,
    view: &View,
    body: &Body,
    args: &Args,
    facts: &mut CallFacts,
) -> Outcome {
    let name = args.get(0);
    let used = if has_role(name, Role::Message) {
        Some(1)
    } else {
        arguments_used(body).or_else(|| argument_count(name).most)
    };
    let Some(used) = used.filter(|&used| used < args.count) else {
        facts.has_no_excess = true;
        return Ok(());
    };
    let text = args.argument(used + 1).passage.text().trim_ascii();
    match &mut facts.excess {
        _ if text.is_empty() => {}
        Some(excess) => excess.count += 1,
        none => {
            let occurrence = collector.occurrence(view, Site::call(args.location))?;
            *none = Some(Box::new(Excess { used, text: excerpt(text), occurrence, count: 1 }));
        }
    }
    Ok(())
}

pub fn inspect(scene: &Scene, node: &Node, call: &Call, context: &Context) {
    let (name, facts) = (scene.at(&call.name), scene.fate.call(call.name.start));
    let excess = facts.and_then(|facts| facts.excess.as_deref());
    let is_split = facts.is_some_and(|facts| facts.most_arguments > call.arguments.len());
    if call.arguments.len() < 2 && !is_split || !call.is_closed || has_role(name, Role::DropsArguments) {
        return;
    }
    let is_message = has_role(name, Role::Message);
    let used = match scene.arity(name).max(excess.map_or(Arity::None, |excess| Arity::UpTo(excess.used))) {
        _ if is_message => 1,
        Arity::UpTo(used) if used < facts.map_or(call.arguments.len(), |facts| facts.most_arguments) => used,
        _ => return,
    };
    let written_extra = call.arguments.get(used).filter(|_| !is_split);
    let extra = excess
        .map(|excess| excess.text.clone())
        .or_else(|| Some(excerpt(scene.at(&written_extra?.range).trim_ascii())));
    let is_status = |text: &String| {
        is_message
            && text.starts_with(|first: char| first.is_ascii_digit() || "$`[".contains(first))
            && !text.contains(' ')
    };
    let is_builtin = !scene.is_text_macro(name);
    if extra.as_ref().map_or(!is_builtin, |extra| extra.is_empty() || is_status(extra))
        || facts.is_some() && excess.is_none() && !is_builtin
    {
        return;
    }
    let effect = match extra {
        Some(extra) if is_message => {
            format!("makes `{extra}` an argument, which is not part of the message of")
        }
        Some(extra) => format!("makes `{extra}` an argument, which is never used by"),
        None => "makes one argument too many for".to_owned(),
    };
    let effect = format!("{effect} `{}`", scene.show(&call.name));
    let mistake = match written_extra {
        Some(extra) => written_comma(scene, call, [&call.arguments[used - 1], extra], &effect),
        None if is_split && !passes_list(scene, node, call) => Some(Mistake::new(
            &RULE,
            call.name.clone(),
            format!("a comma in what the arguments expand to {effect}"),
        )),
        None => None,
    };
    if let Some(mistake) = mistake {
        let occurrence = excess.map(|excess| (excess.occurrence.clone(), excess.count));
        scene.report(context, Mistake { occurrence, ..mistake.about(name) });
    }
}

/// Returns the mistake that the comma between the `last` argument that is used and the `extra` one is, if it is one.
fn written_comma(scene: &Scene, call: &Call, [last, extra]: [&Argument; 2], effect: &str) -> Option<Mistake> {
    let (name, comma) = (scene.at(&call.name), last.range.end..last.range.end + 1);
    let is_quoted =
        |argument: &Argument| matches!(argument.nodes.first(), Some(Node { kind: Kind::String { .. }, .. }));
    let has_words = |argument: &Argument| scene.at(&argument.range).trim_ascii().contains(&b' ');
    let is_message = has_role(name, Role::Message);
    let (count, name_shown) = (call.arguments.len(), scene.show(&call.name));
    let used = call.arguments.iter().take_while(|argument| argument.range.end <= comma.start).count();
    let too_many = || {
        let message = format!("`{name_shown}` uses {}, and gets {count}", counted(used, "argument"));
        Mistake::new(&TOO_MANY, extra.range.clone(), message)
    };
    // Shell code that a macro drops never runs. Often the macro's `)` should have come earlier.
    let is_code = scene.at(&extra.range).iter().any(|byte| b"=(".contains(byte));
    if is_quoted(extra) && is_code && has_role(name, Role::ShellCode) && !is_message {
        return Some(too_many().label(scene.span(comma), "no argument after this comma is used"));
    }
    // Otherwise, if the extra argument or the one before it is quoted, the user meant to pass it.
    if is_quoted(extra)
        || is_quoted(last) && !is_message
        || extra.nodes.iter().any(|node| matches!(node.kind, Kind::Parameter)) && !is_message
    {
        return None;
    }
    let is_number = scene.at(&extra.range).trim_ascii().iter().all(u8::is_ascii_digit);
    if is_message || has_words(last) && !is_number || has_words(extra) || used == 1 {
        return Some(Mistake::new(&RULE, comma, format!("this unquoted comma {effect}")));
    }
    // If most calls pass the argument, the macro has only stopped using it.
    let is_unusual =
        !has_words(last) && scene.count_of_calls(name, count) <= scene.count_of_calls(name, used).max(1);
    Some(too_many().sure_if(is_unusual))
}

/// Whether a call is written to pass a list, so that the number of its arguments is meant to vary.
fn passes_list(scene: &Scene, node: &Node, call: &Call) -> bool {
    let makes_list = |node: &Node| matches!(&node.kind, Kind::Call(inner) if has_role(scene.at(&inner.name), Role::MakesList));
    scene.at(&node.range).windows(2).any(|pair| matches!(pair, b"$@" | b"$*"))
        || call.arguments.iter().flat_map(|argument| &argument.nodes).any(makes_list)
}

/// Returns the highest argument number that a body uses. Returns `None` if the body uses no argument, or
/// has a parameter such as `$@` that depends on all of them.
#[inline]
fn arguments_used(body: &Body) -> Option<usize> {
    let highest = body.parts().try_fold(0, |highest, (_, parameter)| match parameter {
        Parameter::Number(number) => Some(highest.max(number as usize)),
        Parameter::None => Some(highest),
        _ => None,
    });
    highest.filter(|&highest| highest > 0)
}
