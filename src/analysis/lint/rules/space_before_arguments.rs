use crate::analysis::findings::{Collector, Description, Rule};
use crate::analysis::lint::mistakes::{report, source_after_name};
use crate::engine::{Body, Link, Outcome, Parameter, View};
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "space-before-arguments",
    title: "A space separates a macro's name from its arguments",
    reason: "A call has arguments only if a parenthesis comes directly after the macro's name. If a space \
        comes between them, the macro is called with no arguments, and the parentheses are plain text.",
    remedy: "Take out the space. If the text is not meant as arguments, put empty quotes after the name.",
    bad: "define(`twice', `$1$1')twice (x)",
    good: "define(`twice', `$1$1')twice(x)",
};

/// Reports a call without arguments if the macro uses parameters, and its name is followed by a space and a
/// `(`.
pub fn inspect(collector: &mut Collector, view: &View, body: &Body, link: &Link) -> Outcome {
    let takes_arguments =
        |(_, parameter)| matches!(parameter, Parameter::Number(1..) | Parameter::Joined | Parameter::Quoted);
    let Some(spaces) = source_after_name(view, link).and_then(spaces_before_parenthesis) else {
        return Ok(());
    };
    if spaces_before_parenthesis(view.reader.ready()).is_none() || !body.parts().any(takes_arguments) {
        return Ok(());
    }
    let name = view.macros[link.symbol].name();
    report(collector, view, &RULE, (link, link.name), name, || {
        let message = format!("the space after `{}` leaves it with no arguments", excerpt(name));
        Description { edits: vec![(link.name.end().span(spaces), Vec::new())], ..message.into() }
    })
}

/// Returns how many spaces and tabs the text `after` a name starts with, if it has some and a `(` follows them.
#[inline]
fn spaces_before_parenthesis(after: &[u8]) -> Option<usize> {
    let spaces = after.iter().take_while(|byte| b" \t".contains(byte)).count();
    (spaces > 0 && after.get(spaces) == Some(&b'(')).then_some(spaces)
}
