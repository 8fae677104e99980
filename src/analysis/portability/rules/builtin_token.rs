use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Definition, Name, Outcome, Subject, Topic};
use crate::profile::{DefnBuiltins, Policies, Policy};
use crate::text::{contains, continues_word, excerpt};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "builtin-token",
        title: "The `defn` of a builtin is not the whole text of a definition",
        reason: "`defn` of a builtin expands to a builtin token, which is not text. POSIX specifies only \
            what that token does as the whole second argument of `define` or `pushdef`. Anywhere else, GNU \
            m4 drops the token or, before 1.4.21, the text after it. System V m4 keeps both, and BSD m4 \
            shows the token as `__builtin_NAME`. The m4 of macOS also drops a token that is passed through `indir` or \
            `builtin`.",
        remedy: "Give the builtin a second name with `define`, and call that name.",
        bad: "define(`a', `A')define(`both', defn(`a')defn(`divnum'))both",
        good: "define(`a', `A')define(`number', defn(`divnum'))define(`both', `a`'number')both",
    },
    stance: Stance::Open,
    policy: Policy::DefnBuiltins,
    interests: &[
        Interest::Policy(Policy::DefnBuiltins),
        Interest::Policy(Policy::IndirTokens),
        Interest::Topic(Topic::DroppedToken),
        Interest::Builtin("defn"),
        Interest::Builtin("define"),
        Interest::Builtin("pushdef"),
    ],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let spells_tokens = |policies: &Policies| policies.defn_builtins == DefnBuiltins::Spell;
    let describe = |name: &str| format!("the `defn` of {name} is not the whole text of a definition");
    let view = inspection.view;
    match (inspection.question.topic, inspection.subject()) {
        (Topic::Builtin(_), _) if inspection.is_call_of("defn") && would_join_next_word(inspection) => {
            inspection.stance = Stance::Settled;
            let describe = || "a word comes right after the `defn` of a builtin".to_owned();
            inspection.report_outcome(spells_tokens, describe)
        }
        (Topic::Builtin(_), _) if !spells_tokens(inspection.own) || !has_stray_spelling(inspection) => Ok(()),
        (Topic::Builtin(_), _) => {
            inspection.report_outcome(|policies| policies.defn_builtins, || describe("a builtin"))
        }
        (topic, Subject::BuiltinToken(builtin)) => {
            let describe = || describe(&format!("the builtin `{}`", view.builtins[builtin].name));
            if topic == Topic::DroppedToken {
                inspection.report_outcome(spells_tokens, describe)
            } else {
                inspection.report(describe)
            }
        }
        (_, Subject::Warning(_)) if !inspection.warnings_matter => Ok(()),
        (_, Subject::Warning(_)) => {
            inspection.stance = Stance::Settled;
            inspection.report(|| describe("a builtin"))
        }
        (Topic::Policy(Policy::IndirTokens), _) => inspection.report(|| describe("a builtin")),
        _ => {
            let text = inspection.argument(2);
            inspection.stance = Stance::Settled;
            inspection.report(|| format!("`{}` is how some dialects spell a builtin", excerpt(text)))
        }
    }
}

/// Returns whether a call of `defn` gives a builtin, whose spelling in some dialects would join the word after the call.
fn would_join_next_word(inspection: &Inspection) -> bool {
    let definition = || inspection.view.macros.definition(Name::new(inspection.argument(1)));
    inspection.view.next_byte().is_some_and(continues_word)
        && matches!(definition(), Definition::Builtin { .. })
}

/// Returns whether a call uses the text `__builtin_NAME` as anything other than the whole body of a
/// definition.
///
/// Some dialects use that text in place of a builtin token. A run under such a profile raises no question
/// about tokens, so the calls of `defn`, `define` and `pushdef` are inspected instead.
fn has_stray_spelling(inspection: &Inspection) -> bool {
    let view = inspection.view;
    let builtin = |definition: &Definition| match *definition {
        Definition::Builtin { id, .. } => Some(&*view.builtins[id].name),
        _ => None,
    };
    if !matches!(inspection.question.topic, Topic::Builtin(id) if view.builtins[id].name == "defn") {
        return contains(inspection.argument(2), b"__builtin_")
            && view.builtins.find(inspection.argument(2).get(10..).unwrap_or_default()).is_none();
    }
    let outer = view.history.links().iter().rev().find(|link| link.is_open());
    let is_definition = outer
        .and_then(|link| builtin(view.macros[link.symbol].definition()))
        .is_some_and(|name| ["define", "pushdef"].contains(&name));
    !is_definition
        && (1..=inspection.argument_count())
            .any(|index| builtin(view.macros.definition(Name::new(inspection.argument(index)))).is_some())
}
