use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::indentation::Line;
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::survey::Arity;
use crate::analysis::lint::walk::Context;
use crate::written::Call;

pub const RULE: Rule = Rule {
    name: "unexpanded-macro",
    title: "A macro reaches the output by name, since it is quoted once too often",
    reason: "Each time that m4 reads a text, it removes one pair of quotes. A call that is still in quotes at the last \
        reading is never expanded. Some macros of Autoconf, such as `AC_DEFINE`, add a pair of their own.",
    remedy: "Take away one pair of quotes, or end the string before the macro and start another after it.",
    bad: "changequote([, ])define([AC_SET], [$1=1])define([AS_IF], [$2])AS_IF([true], [[AC_SET(a)]])",
    good: "changequote([, ])define([AC_SET], [$1=1])define([AS_IF], [$2])AS_IF([true], [AC_SET(a)])",
};

pub fn inspect(scene: &Scene, call: &Call, context: &Context) {
    let (name, start) = (scene.at(&call.name), call.name.start);
    if !scene.fate.was_output(start)
        || scene.fate.was_called(start)
        || context.depth == 0
        || !scene.is_argument_of(context, Role::ShellCode)
        || !name.contains(&b'_')
        || scene.survey.popped.contains(name)
    {
        return;
    }
    let is_sure = if call.arguments.is_empty() {
        // A name that is all of its string is quoted on purpose.
        let is_value = scene.is_users_macro(name)
            && scene.arity(name) == Arity::None
            && !has_role(name, Role::ShellCode);
        if context.is_alone || !is_value || !scene.survey.values.contains(name) {
            return;
        }
        false
    } else if context.is_alone || Line::starting_at(scene, start).is_some() {
        // A message may show how a macro is called.
        !scene.is_argument_of(context, Role::TakesWords)
    } else {
        return;
    };
    let message = format!(
        "`{}` is still in quotes when it is read for the last time, so its name reaches the output",
        scene.show(&call.name)
    );
    scene.report(context, Mistake::new(&RULE, call.name.clone(), message).sure_if(is_sure).about(name));
}
