use super::collector::Collector;
use crate::analysis::rule_text::RuleText;
use crate::engine::{Body, Link, Outcome, Parameter, View};
use crate::text::excerpt;

pub const RULE: RuleText = RuleText {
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
    if !has_space_before_parenthesis(&link.after) || !body.parts().any(takes_arguments) {
        return Ok(());
    }
    let name = view.macros[link.symbol].name();
    match collector
        .spot_of_call(view)
        .filter(|spot| has_space_before_parenthesis(&spot.text(view)[name.len()..]))
    {
        Some(spot) => collector.report(view, &RULE, (spot, name.len()), name, || {
            format!("the space after `{}` leaves it with no arguments", excerpt(name))
        }),
        None => Ok(()),
    }
}

/// Returns whether the text `after` a name starts with spaces or tabs and then a `(`.
#[inline]
fn has_space_before_parenthesis(after: &[u8]) -> bool {
    let spaces = after.iter().take_while(|byte| b" \t".contains(byte)).count();
    spaces > 0 && after.get(spaces) == Some(&b'(')
}
