use crate::analysis::findings::{Collector, Description, Rule};
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::mistakes::{report, source_after_name};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::engine::{Link, Name, Outcome, Passage, View};
use crate::text::{continues_word, excerpt, is_word};
use crate::written::Call;

pub const RULE: Rule = Rule {
    name: "expanded-name",
    title: "The name of a macro is expanded where it should be quoted",
    reason: "An unquoted name is expanded before `define` or `ifdef` sees it. That does no harm while the \
        name is undefined. Once it is defined, these builtins receive its expansion in place of the name.",
    remedy: "Quote the name. To name one macro by another on purpose, use `defn`.",
    bad: "define(`size', 4)define(size, 8)size",
    good: "define(`size', 4)define(`size', 8)size",
};

/// Reports a call of a `builtin` such as `define` whose first argument was written as an unquoted macro
/// name, and so has expanded to the different text `argument`.
#[inline]
pub fn inspect(
    collector: &mut Collector,
    view: &View,
    builtin: &str,
    argument: &Passage,
    link: &Link,
) -> Outcome {
    let Some([b'(', after @ ..]) = source_after_name(view, link) else { return Ok(()) };
    let (name, written) = (argument.text(), after.trim_ascii_start());
    let word = first_word(written);
    let stands_alone = || matches!(written[word.len()..].trim_ascii_start().first(), Some(b',' | b')'));
    if word.is_empty()
        || word == name.trim_ascii_end()
        || !stands_alone()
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
    let span = link.name.end().after(1 + after.len() - written.len()).span(word.len());
    report(collector, view, &RULE, (link, span), word, || {
        let [open, close] = view.syntax.quotes().both();
        let message =
            format!("the name `{}` was expanded, so this {verb} `{}`", excerpt(word), excerpt(name));
        let edit = (!open.is_empty()).then(|| (span, [open, word, close].concat()));
        Description { edits: edit.into_iter().collect(), ..message.into() }
    })
}

/// Notes a definition whose name is not quoted. It is harmless the first time that it runs, and not the second.
pub fn inspect_definition(scene: &Scene, call: &Call, context: &Context) {
    let [name, _] = &call.arguments[..] else { return };
    let (definer, word) = (scene.at(&call.name), scene.at(&name.range));
    if (context.definition.is_some() || has_role(definer, Role::NeedsQuotedName))
        && has_role(definer, Role::Defines)
        && is_word(word)
        && !has_role(definer, Role::Pushes)
        && !scene.fate.was_called(name.range.start)
        && !scene.survey.popped.contains(word)
        && !scene.survey.bound.contains(word)
    {
        let second_time = match context.definition {
            Some(outer) => format!("by a second call of `{}`", scene.show(&outer.name)),
            None => "if this file were read twice".to_owned(),
        };
        let message = format!("the name `{}` would be expanded {second_time}", excerpt(word));
        let [open, close] = context.delimiters.quotes;
        let mistake = Mistake::new(&RULE, name.range.clone(), message).sure_if(false).about(word);
        scene.report(context, mistake.edit(scene.span(name.range.clone()), [open, word, close].concat()));
    }
}

/// Returns the letters, digits and underscores at the start of `text`.
fn first_word(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|&&byte| continues_word(byte)).count()]
}
