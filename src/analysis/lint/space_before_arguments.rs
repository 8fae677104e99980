use super::collector::Collector;
use crate::analysis::rule_text::RuleText;
use crate::engine::{Body, Link, Outcome, Parameter, View};
use crate::text::excerpt;

pub const RULE: RuleText = RuleText {
    name: "space-before-arguments",
    title: "A space keeps a macro from its arguments",
    reason: "A macro has arguments only if a parenthesis follows its name at once. After a space it is called \
        with none, and the parentheses are text.",
    remedy: "Take out the space. If the text is not meant as arguments, put empty quotes after the name.",
    bad: "define(`twice', `$1$1')twice (x)",
    good: "define(`twice', `$1$1')twice(x)",
};

pub fn inspect(collector: &mut Collector, view: &View, body: &Body, link: &Link) -> Outcome {
    let takes_arguments =
        |(_, parameter)| matches!(parameter, Parameter::Number(1..) | Parameter::Joined | Parameter::Quoted);
    if !is_spaced(&link.after) || !body.parts().any(takes_arguments) {
        return Ok(());
    }
    let name = view.symbols[link.symbol].name();
    match collector.spot_of_call(view).filter(|spot| is_spaced(&spot.text(view)[name.len()..])) {
        Some(spot) => collector.report(view, &RULE, (spot, name.len()), name, || {
            format!("the space after `{}` leaves it with no arguments", excerpt(name))
        }),
        None => Ok(()),
    }
}

#[inline]
fn is_spaced(after: &[u8]) -> bool {
    let spaces = after.iter().take_while(|byte| b" \t".contains(byte)).count();
    spaces > 0 && after.get(spaces) == Some(&b'(')
}
