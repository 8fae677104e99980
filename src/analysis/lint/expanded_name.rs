use super::collector::Collector;
use crate::analysis::rule_text::RuleText;
use crate::analysis::trail::Spot;
use crate::engine::{Link, Name, Outcome, View};
use crate::text::{continues_word, excerpt, is_word};

pub const RULE: RuleText = RuleText {
    name: "expanded-name",
    title: "The name of a macro is expanded where it should be quoted",
    reason: "An unquoted name is expanded before `define` or `ifdef` sees it. That does no harm while the \
        name is undefined. Once it is defined, these builtins receive its expansion in place of the name.",
    remedy: "Quote the name. To name one macro by another on purpose, use `defn`.",
    bad: "define(`size', 4)define(size, 8)size",
    good: "define(`size', 4)define(`size', 8)size",
};

/// Reports a call of a `builtin` such as `define` whose first argument was written as an unquoted macro
/// name, and so has expanded to the different text `name`.
#[inline]
pub fn inspect(collector: &mut Collector, view: &View, builtin: &str, name: &[u8], link: &Link) -> Outcome {
    // Return early in the usual cases: the name was quoted, or it arrived exactly as it was written.
    let read = link.after[1..].trim_ascii_start();
    if !read.first().copied().is_some_and(continues_word) || first_word(read) == name {
        return Ok(());
    }
    let Some(spot) = collector.spot_of_call(view) else { return Ok(()) };
    let text = spot.text(view);
    let argument =
        text.get(view.macros[link.symbol].name().len() + 1..).unwrap_or_default().trim_ascii_start();
    let word = first_word(argument);
    let stands_alone = matches!(argument[word.len()..].trim_ascii_start().first(), Some(b',' | b')'));
    if !stands_alone
        || word == name.trim_ascii_end()
        || view.macros.definition(Name::new(word)).text().is_none()
    {
        return Ok(());
    }
    // In a loop or a library, one macro often holds the name of another on purpose.
    let is_in_macro =
        view.history.links().iter().rev().skip(1).any(|outer| outer.is_text && outer.files >= link.files);
    if is_in_macro && is_word(name) {
        return Ok(());
    }
    let verb = match builtin {
        "define" | "pushdef" => "defines",
        "undefine" | "popdef" => "undefines",
        _ => "looks up",
    };
    collector.report(
        view,
        &RULE,
        (Spot { offset: spot.offset + text.len() - argument.len(), ..spot }, word.len()),
        word,
        || format!("the name `{}` was expanded, so this {verb} `{}`", excerpt(word), excerpt(name)),
    )
}

/// Returns the letters, digits and underscores at the start of `text`.
fn first_word(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|&&byte| continues_word(byte)).count()]
}
