use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{NameUse, Native, Outcome, Subject, Topic};
use crate::profile::{PlatformMacros, Policies, Policy};
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "platform-macro",
        title: "A word that some systems define",
        reason: "System V m4 and `m4 -G` define `unix`, and GNU m4 defines `__gnu__` and `__unix__`. Where \
            such a word is defined, it vanishes from the output. BSD m4 leaves `unix` in the output, but \
            drops any arguments after it.",
        remedy: "Quote the word, or `undefine` it first.",
        bad: "Runs on unix systems.",
        good: "Runs on `unix' systems.",
    },
    stance: Stance::Open,
    policy: Policy::PlatformMacros,
    interests: &[Interest::Topic(Topic::Name)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let Subject::Name(name, definition, how @ (NameUse::Used | NameUse::Bare)) = inspection.subject() else {
        return Ok(());
    };
    let Some(native @ Native::Platform(_)) = definition.native() else { return Ok(()) };
    let (builtins, is_output) = (inspection.view.builtins, !inspection.is_word_discarded());
    let outcome = |policies: &Policies| {
        let keeps_word = policies.platform_macros == PlatformMacros::UnixWord;
        (is_output && builtins.is_present(native, policies) && !(keeps_word && how == NameUse::Bare))
            .then_some(keeps_word)
    };
    inspection.report_outcome(outcome, || {
        format!("`{}` is a macro on some systems, and a plain word on others", excerpt(name))
    })
}
