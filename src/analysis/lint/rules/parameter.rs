use crate::analysis::findings::Rule;
use crate::analysis::knowledge::{Role, has_role};
use crate::analysis::lint::scene::{Mistake, Scene};
use crate::analysis::lint::walk::{Context, Definition};
use crate::text::{contains, plain_number};
use crate::written::{self, Call};

pub const RULE: Rule = Rule {
    name: "stray-parameter",
    title: "A `$1` that is meant for another language is replaced by m4",
    reason: "In the body of a macro, m4 replaces each `$` and digit with an argument, even inside quotes. A field of \
        awk then becomes nothing, and the `$0` of `$0x11` in assembly becomes the name of the macro.",
    remedy: "Put empty quotes between the `$` and the digit.",
    bad: "define(`field', `awk \"{print $3}\"')field",
    good: "define(`field', `awk \"{print $`'3}\"')field",
};

pub fn inspect(scene: &Scene, call: &Call, context: &Context) {
    let Some(Definition { name, body }) =
        Definition::made_by(scene.text, call).filter(|_| context.definition.is_none())
    else {
        return;
    };
    let given = scene.fate.most_arguments_of_macro(name.start);
    for range in
        written::parameters(scene.at(&body)).map(|range| body.start + range.start..body.start + range.end)
    {
        let Some(number) = plain_number(&scene.text[range.start + 1..range.end]) else { continue };
        let (before, after) = (scene.line_before(range.start), scene.line_after(range.end));
        let is_hexadecimal = number == 0 && matches!(after, [b'x', digit, ..] if digit.is_ascii_hexdigit());
        let is_awk = || {
            let program = before
                .windows(3)
                .rposition(|word| word.eq_ignore_ascii_case(b"awk"))
                .map(|start| &before[start..]);
            program.is_some_and(|program| program.iter().rfind(|byte| b"{}".contains(byte)) == Some(&b'{'))
                && (number == 0 || given.is_none_or(|given| given < number as usize))
        };
        let is_comment = || contains(before, b"dnl ") || before.trim_ascii_start().starts_with(b"#");
        if (is_hexadecimal || is_awk()) && !is_comment() && !has_role(scene.at(&name), Role::Defines) {
            let value = if number == 0 {
                "the name of the macro"
            } else {
                "nothing, since no call has that argument"
            };
            let message = format!(
                "`{}` is a parameter of `{}`, and becomes {value}",
                scene.show(&range),
                scene.show(&name)
            );
            let after_dollar = scene.span(range.start + 1..range.start + 1);
            let mistake = Mistake::new(&RULE, range, message)
                .sure_if(given.is_some() || is_hexadecimal)
                .about(scene.at(&name));
            scene.report(context, mistake.edit(after_dollar, context.delimiters.quotes.concat()));
        }
    }
}
