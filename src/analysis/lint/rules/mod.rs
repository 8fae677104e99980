//! The rules of the lint. Each file has one rule with its documentation, or a few that share their code.

mod bad_name;
mod balance;
mod bare_call;
mod bracketed_text;
mod brackets;
mod comments;
mod crossed_quote;
mod dnl;
mod early_close;
mod expanded_name;
mod lost_diversion;
mod missing_comma;
mod parameter;
mod pushdef_leak;
mod space_before_arguments;
mod stray_punctuation;
mod unexpanded_macro;
mod unknown_call;
mod unknown_word;
mod unquoted_call;
mod unquoted_comma;

pub use balance::Balance;
pub use lost_diversion::Discarding;
pub use unknown_word::Words;

use super::evidence::CallFacts;
use super::scene::Scene;
use super::walk::Context;
use crate::analysis::findings::{Collector, Rule};
use crate::engine::{Args, Body, Definition, Link, Outcome, View};
use crate::written::{Kind, Node};

/// The rules of the lint, sorted by name.
pub const RULES: [&Rule; 31] = [
    &balance::APOSTROPHE,
    &bad_name::RULE,
    &bare_call::RULE,
    &unknown_word::BEFORE_DEFINITION,
    &comments::CALL_IN_COMMENT,
    &crossed_quote::RULE,
    &dnl::RULE,
    &early_close::RULE,
    &expanded_name::RULE,
    &brackets::EXTRA,
    &unknown_word::GLUED_DNL,
    &comments::HASH_IS_TEXT,
    &brackets::LOST,
    &lost_diversion::RULE,
    &missing_comma::RULE,
    &unknown_word::MISSPELT,
    &pushdef_leak::RULE,
    &space_before_arguments::RULE,
    &stray_punctuation::COMMA,
    &parameter::RULE,
    &stray_punctuation::PARENTHESIS,
    &balance::STRAY_QUOTE,
    &missing_comma::TOO_FEW,
    &unquoted_comma::TOO_MANY,
    &balance::UNCLOSED,
    &unknown_call::UNDEFINED,
    &unexpanded_macro::RULE,
    &balance::UNINTENDED_STRING,
    &unknown_call::RULE,
    &unquoted_call::RULE,
    &unquoted_comma::RULE,
];

/// Has the rules look at one node of the source.
pub fn inspect(scene: &Scene, node: &Node, context: &Context) {
    match &node.kind {
        // What became of brackets is known even inside a string that is meant as text.
        Kind::String { content, is_closed: true } => {
            brackets::inspect(scene, node, content, context);
            balance::inspect_string(scene, node, content, context);
        }
        Kind::Call(call) if !context.is_code => unexpanded_macro::inspect(scene, call, context),
        _ if !context.is_code => {}
        Kind::Call(call) => {
            bare_call::inspect(scene, call, context);
            comments::inspect_call(scene, call, context);
            crossed_quote::inspect(scene, node, call, context);
            early_close::inspect(scene, node, call, context);
            expanded_name::inspect_definition(scene, call, context);
            missing_comma::inspect(scene, call, context);
            parameter::inspect(scene, call, context);
            pushdef_leak::inspect(scene, call, context);
            stray_punctuation::inspect(scene, node, call, context);
            unexpanded_macro::inspect(scene, call, context);
            unknown_call::inspect_macro(scene, call, context);
            unquoted_call::inspect(scene, node, call, context);
            unquoted_comma::inspect(scene, node, call, context);
        }
        Kind::Word => {
            stray_punctuation::inspect_word(scene, node, context);
            unknown_call::inspect(scene, node, context);
        }
        Kind::Comment => comments::inspect_comment(scene, node, context),
        Kind::Dnl => dnl::inspect(scene, node, context),
        Kind::StrayParenthesis => stray_punctuation::inspect_parenthesis(scene, node, context),
        _ => {}
    }
}

/// Has the rules look at a call that is about to be expanded. `facts` are those on its place, if the user wrote it.
pub fn inspect_running_call(
    collector: &mut Collector,
    view: &View,
    link: &Link,
    (body, args): (Option<&Body>, &Args),
    facts: Option<&mut CallFacts>,
) -> Outcome {
    match (body, view.macros[link.symbol].definition(), facts) {
        (Some(body), _, Some(_)) if args.count == 0 => {
            space_before_arguments::inspect(collector, view, body, link)
        }
        (Some(body), _, Some(facts)) if args.count > 1 && !facts.has_no_excess => {
            unquoted_comma::record_excess(collector, view, body, args, facts)
        }
        (None, &Definition::Builtin { id, .. }, _) if args.count > 0 => {
            let builtin = &*view.builtins[id].name;
            if !matches!(builtin, "define" | "pushdef" | "ifdef" | "undefine" | "popdef" | "defn") {
                return Ok(());
            }
            let name = args.argument(1).passage;
            expanded_name::inspect(collector, view, builtin, &name, link)?;
            bad_name::inspect(collector, view, &name, link)
        }
        _ => Ok(()),
    }
}
