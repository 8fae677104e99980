//! The code that is shared by the rules about names which only some dialects define.

use super::branches::{Exit, OtherBranch};
use super::hazard::Stance;
use super::inspection::Inspection;
use crate::analysis::findings::Doubt;
use crate::engine::{Builtin, Definition, Name, NameUse, Native, Outcome, Subject, Topic};
use crate::text::excerpt;

/// The builtins that expand to where or what m4 is. Input often only compares their text.
const SELF_DESCRIPTIONS: [&str; 3] = ["__file__", "__line__", "__program__"];

/// Reports the use of a builtin for which `is_covered` is true, with the words `fault` after its name.
///
/// To copy the builtin with `defn` does no harm until the copy is used. So a rule that calls this function must be
/// interested in names, and in each call of the builtins that it covers.
pub fn report_use(inspection: &mut Inspection, is_covered: fn(&Builtin) -> bool, fault: &str) -> Outcome {
    let (builtins, macros) = (inspection.view.builtins, inspection.view.macros);
    let caller = || macros.definition(Name::new(inspection.argument(0)));
    let (name, definition) = match (inspection.question.topic, inspection.subject()) {
        (Topic::Builtin(_), _) if caller().native().is_none() => (inspection.argument(0), caller()),
        (_, Subject::Name(name, definition, NameUse::Used)) => (name, definition),
        (_, Subject::Name(name, copy, NameUse::Bare))
            if copy.native().is_none() && !inspection.is_word_discarded() =>
        {
            (name, copy)
        }
        _ => return Ok(()),
    };
    let (Definition::Builtin { id, .. } | Definition::Absent(Native::Builtin(id))) = *definition else {
        return Ok(());
    };
    if !is_covered(&builtins[id]) {
        return Ok(());
    }
    let is_copied = matches!(caller(), Definition::Builtin { id, .. } if builtins[*id].name == "defn");
    let (original, mut remark) = (&builtins[id].name, String::new());
    if definition.native().is_none() {
        if !inspection.copied_builtins().contains(&id) {
            return Ok(());
        }
        remark = format!("is a copy of `{original}`, which ");
    } else if is_copied && definition.is_defined() {
        inspection.copied_builtins().insert(id);
        inspection.stance = Stance::Note;
        inspection.help = "Copying the builtin does no harm. Each use of the copy is reported.";
    } else if definition.is_defined() {
        inspection.doubt = SELF_DESCRIPTIONS.into_iter().find(|known| known == original).map(Doubt::Missing);
    }
    inspection.report_outcome(
        |policies| builtins.is_present(Native::Builtin(id), policies),
        || format!("`{}` {remark}{fault}", excerpt(name)),
    )
}

/// Reports a call of `ifdef` that tests `name`, whose `definition` is that of the predefined macro `native`.
pub fn report_test(
    inspection: &mut Inspection,
    name: &[u8],
    definition: &Definition,
    native: Native,
) -> Outcome {
    let view = inspection.view;
    let exit = inspection.question.about.args.and_then(|args| OtherBranch::of(view, args, definition).exit);
    let outcome = match exit {
        None => "take the other branch",
        Some(Exit::Other) => "stop here with `m4exit`",
        Some(Exit::Failure) => "refuse this file with `m4exit`",
    };
    if exit.is_some() {
        inspection.help = "If that is meant, leave those dialects out of the check. Otherwise remove the test, \
            and check again.";
    }
    inspection.report_outcome(
        |policies| view.builtins.is_present(native, policies),
        || format!("this tests for `{}`, so other dialects {outcome}", excerpt(name)),
    )
}
