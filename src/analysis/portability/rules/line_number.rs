use super::{Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "line-number",
    title: "`__line__` or `__file__` gives another place",
    reason: "GNU m4 gives the place where the outermost call began. The m4s of macOS and the BSDs give where \
        reading has got to, and BSD m4 has already counted a newline that follows a name.",
    remedy: "Use these only in messages, or in a call that is all on one line with more text after it.",
    bad: "line __line__",
    good: "line __line__.",
    stance: Stance::Settled,
    policy: Policy::LineNumbers,
    interests: &[Interest::Policy(Policy::LineNumbers)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let name = it.argument(0);
    it.report(|| format!("`{}` does not give the same place everywhere", excerpt(name)))
}
