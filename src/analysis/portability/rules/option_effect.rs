use super::{Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "option-effect",
    title: "An option or an operand that acts differently",
    reason: "After a file, `-D` and `-U` act before all files on macOS, and are taken for files on the BSDs. \
        There they also leave builtins alone. The m4 of macOS fails on a second `-`. Each dialect lays \
        out sync lines in its own way.",
    remedy: "Put `-D` and `-U` before the files, and use `define` and `undefine` for the rest.",
    bad: "$ m4 -Ulen\n\
        len(abc)",
    good: "undefine(`len')len(abc)",
    stance: Stance::Settled,
    policy: Policy::OptionOrder,
    interests: &[
        Interest::Policy(Policy::OptionOrder),
        Interest::Policy(Policy::OptionBuiltins),
        Interest::Policy(Policy::StdinTwice),
        Interest::Policy(Policy::SyncLines),
    ],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let (policy, text) = (it.policy, it.text());
    it.report(|| match policy {
        Policy::OptionOrder => format!("`{}` comes after a file", excerpt(text)),
        Policy::OptionBuiltins => format!("an option changes the builtin `{}`", excerpt(text)),
        Policy::StdinTwice => "`-` is among the operands twice".to_owned(),
        _ => "`-s` puts sync lines in other places".to_owned(),
    })
}
