use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::written::Call;

pub const RULE: Rule = Rule {
    name: "pushdef-leak",
    title: "A macro pushes a definition and never pops it",
    reason: "The definition stays after the macro has ended, and changes each later use of that word.",
    remedy: "End the macro with a `popdef` of the name. If the definition is meant to stay, use `define`.",
    bad: "define(`tool', `pushdef(`VAR', `$1')VAR=yes')tool(`SED') kind=VAR",
    good: "define(`tool', `pushdef(`VAR', `$1')VAR=yes`'popdef(`VAR')')tool(`SED') kind=VAR",
};

pub fn inspect(scene: &Scene, call: &Call, context: &Context) {
    let Some(definition) = context.definition.filter(|_| has_role(scene.at(&call.name), Role::Pushes)) else {
        return;
    };
    let Some(name) = call.arguments.first().and_then(|argument| argument.literal(scene.text)) else { return };
    let word = scene.at(&name);
    // A name with an underscore is unlikely to be in later text by chance.
    if word.contains(&b'_')
        || word.is_empty()
        || scene.survey.popped.contains(word)
        || !scene.fate.was_called(call.name.start)
        || !scene.is_text_macro(word)
    {
        return;
    }
    let later = &scene.text[definition.body.end..scene.text.len().min(definition.body.end + (64 << 10))];
    let mut uses = memchr::memmem::find_iter(later, word).map(|offset| definition.body.end + offset);
    let is_whole_word =
        |start: usize| !scene.text.get(start + word.len()).copied().is_some_and(crate::text::continues_word);
    if let Some(start) = uses.find(|&start| scene.fate.was_called(start) && is_whole_word(start)) {
        let message = format!("`{}` is pushed and never popped, so it changes later text", scene.show(&name));
        let mistake = Mistake::new(&RULE, name, message).about(word);
        scene.report(context, mistake.label(scene.span(start..start + word.len()), "it is expanded here"));
    }
}
