use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Definition, NameUse, Native, Outcome, Subject, Topic};
use crate::profile::{Builtins, Policies, Policy};
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "bare-builtin",
        title: "The name of a builtin that needs arguments appears without any",
        reason: "GNU m4 leaves such a name as text. System V m4 calls the builtin with empty arguments, so \
            words like `index`, `len` and `define` vanish from prose or turn into numbers. BSD m4 does the \
            same for `shift`, `errprint` and `m4wrap`, and with `-g` for `format`. POSIX leaves the \
            result unspecified.",
        remedy: "Quote the word.",
        bad: "See the index for more.",
        good: "See the `index' for more.",
    },
    stance: Stance::Open,
    policy: Policy::BareBuiltins,
    interests: &[Interest::Topic(Topic::Name)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let Subject::Name(name, definition, NameUse::Bare) = inspection.subject() else { return Ok(()) };
    let (Definition::Builtin { id, .. } | Definition::Absent(Native::Builtin(id))) = *definition else {
        return Ok(());
    };
    let (native, builtins, is_output) =
        (definition.native(), inspection.view.builtins, !inspection.is_word_discarded());
    let is_called = |policies: &Policies| {
        is_output
            && native.is_none_or(|native| builtins.is_present(native, policies))
            && builtins[id].is_called_bare(policies.bare_builtins)
    };
    // POSIX has no extensions, so under POSIX the name of one is an ordinary word with a specified result.
    if native.is_some() && !builtins[id].sets.contains(&Builtins::Posix) {
        inspection.stance = Stance::Settled;
    }
    inspection.report_outcome(is_called, || {
        format!("the builtin `{}` stands here without arguments", excerpt(name))
    })
}
