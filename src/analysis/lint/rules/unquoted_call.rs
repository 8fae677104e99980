use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::Context;
use crate::written::{Call, Node};

pub const RULE: Rule = Rule {
    name: "unquoted-call",
    title: "A call in an argument is expanded too early",
    reason: "m4 expands an unquoted call while it collects the argument. So the call runs whichever branch is taken, \
        a macro that wants a name gets an expansion, and each comma in the expansion starts another argument.",
    remedy: "Put the whole argument in quotes.",
    bad: "ifelse(a, b, define(`broken', 1))",
    good: "ifelse(a, b, `define(`broken', 1)')",
};

pub fn inspect(scene: &Scene, node: &Node, call: &Call, context: &Context) {
    let Some((outer, index)) = context.argument_of.filter(|_| context.is_unquoted && call.is_closed) else {
        return;
    };
    let (name, outer_name) = (scene.at(&call.name), scene.at(&outer.name));
    let (shown, outer_shown) = (|| scene.show(&call.name), || scene.show(&outer.name));
    let is_shell_code = || {
        has_role(name, Role::ShellCode)
            && has_role(outer_name, Role::ShellCode)
            && !has_role(name, Role::TakesWords)
    };
    let is_split =
        scene.fate.call(outer.name.start).is_some_and(|facts| facts.most_arguments > outer.arguments.len());
    let (message, is_sure) = if index == 0
        && context.is_alone
        && has_role(outer_name, Role::TakesName)
        && call.arguments.is_empty()
    {
        (
            format!(
                "`{}` is expanded here, so `{}` gets its expansion in place of its name",
                shown(),
                outer_shown()
            ),
            scene.is_text_macro(name) && has_role(name, Role::ShellCode),
        )
    } else if index > 0
        && !call.arguments.is_empty()
        && has_role(name, Role::Acts)
        && has_role(outer_name, Role::Branches)
    {
        (
            format!(
                "`{}` runs while the arguments of `{}` are read, whichever branch is taken",
                shown(),
                outer_shown()
            ),
            true,
        )
    } else if is_split && is_shell_code() && !call.arguments.is_empty() {
        (
            format!(
                "`{}` is expanded here, and a comma in its expansion cuts the argument of `{}`",
                shown(),
                outer_shown()
            ),
            true,
        )
    } else if has_role(name, Role::TakesProgram) && has_role(outer_name, Role::MakesFunction) {
        let message = format!(
            "`{}` is expanded here, so `{}` reads the program once more as m4",
            shown(),
            outer_shown()
        );
        (message, true)
    } else if has_role(name, Role::MakesFunction) && is_shell_code() {
        (
            format!(
                "`{}` is expanded before `{}`, so what it needs may land in the wrong place",
                shown(),
                outer_shown()
            ),
            false,
        )
    } else {
        return;
    };
    let mistake =
        Mistake::new(&RULE, call.name.clone(), message).sure_if(is_sure).about(name).about(outer_name);
    let mistake = if is_sure && is_split { mistake.explaining(outer.name.clone()) } else { mistake };
    scene.report(context, scene.enclose(mistake, [&node.range; 2], context.delimiters.quotes));
}
