use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::survey::Arity;
use crate::analysis::lint::walk::Context;
use crate::written::Call;

pub const RULE: Rule = Rule {
    name: "data-is-macro",
    title: "A word that is passed as data is called as a macro",
    reason: "The quotes of an argument are gone by the time that it replaces `$1`. Unless the body quotes `$1` again, \
        a word in it that names a macro is called, and its expansion takes the place of the word.",
    remedy: "Quote the parameter in the body, or give the argument a second pair of quotes.",
    bad: "define(`member', `<$1>')define(`label', `name=$1;')label(`member')",
    good: "define(`member', `<$1>')define(`label', `name=`$1';')label(`member')",
};

/// Reports a macro that needs arguments, if it is quoted alone in an argument and was then called without any.
pub fn inspect(scene: &Scene, call: &Call, context: &Context) {
    let Some((outer, _)) = context.argument_of.filter(|_| context.is_alone && !context.is_unquoted) else {
        return;
    };
    let (name, outer_name) = (scene.at(&call.name), scene.at(&outer.name));
    if scene.fate.call(call.name.start).is_some_and(|facts| facts.most_arguments == 0)
        && name.iter().all(u8::is_ascii_lowercase)
        && matches!(scene.arity(name), Arity::UpTo(_))
        && scene.is_users_macro(outer_name)
        && !has_role(outer_name, Role::Defines)
    {
        let (name_shown, outer_shown) = (scene.show(&call.name), scene.show(&outer.name));
        let message = format!(
            "`{outer_shown}` leaves `{name_shown}` unquoted, so that macro is called with no arguments"
        );
        scene.report(context, Mistake::new(&RULE, call.name.clone(), message).about(name).about(outer_name));
    }
}
