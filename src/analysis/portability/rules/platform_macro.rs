use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{NameUse, Native, Outcome, Subject, Topic};
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "platform-macro",
    title: "A word that some systems define as empty",
    reason: "System V m4 and `m4 -G` define `unix`, and GNU m4 defines `__gnu__` and `__unix__`. Where one \
        is defined, the word vanishes from the output.",
    remedy: "Quote the word, or `undefine` it first.",
    bad: "Runs on unix systems.",
    good: "Runs on `unix' systems.",
    stance: Stance::Open,
    policy: Policy::PlatformMacros,
    interests: &[Interest::Topic(Topic::Name)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let builtins = it.view.builtins;
    match it.subject() {
        Subject::Name(name, definition, NameUse::Used)
            if let Some(native @ Native::Platform(_)) = definition.native() =>
        {
            it.report_outcome(
                |policies| builtins.is_present(native, policies),
                || {
                    format!(
                        "`{}` is an empty macro on some systems, and a plain word on others",
                        excerpt(name)
                    )
                },
            )
        }
        _ => Ok(()),
    }
}
