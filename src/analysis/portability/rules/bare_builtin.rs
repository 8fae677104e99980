use super::{Inspection, Interest, Rule, Stance};
use crate::engine::{NameUse, Native, Outcome, Subject, Topic};
use crate::profile::{BareBuiltins, Builtins, Policies, Policy};
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "bare-builtin",
    title: "A builtin that needs arguments is named without any",
    reason: "GNU m4 leaves such a name as text. System V m4 calls the builtin with empty arguments, so \
        words like `index`, `len` and `define` vanish from prose or turn into numbers. POSIX leaves \
        the result open.",
    remedy: "Quote the word.",
    bad: "See the index for more.",
    good: "See the `index' for more.",
    stance: Stance::Open,
    policy: Policy::BareBuiltins,
    interests: &[Interest::Topic(Topic::Name)],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let Subject::Name(name, definition, NameUse::Bare) = it.subject() else { return Ok(()) };
    let (native, builtins) = (definition.native(), it.view.builtins);
    let is_called = |policies: &Policies| {
        native.is_none_or(|native| builtins.is_present(native, policies))
            && policies.bare_builtins == BareBuiltins::Call
    };
    // To POSIX, the name of a GNU extension is a word like any other.
    if matches!(native, Some(Native::Builtin(id)) if builtins[id].set == Some(Builtins::All)) {
        it.stance = Stance::Settled;
    }
    it.report_outcome(is_called, || format!("the builtin `{}` stands here without arguments", excerpt(name)))
}
