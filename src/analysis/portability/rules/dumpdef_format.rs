use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Name, Outcome};
use crate::profile::{Original, Policies, Policy};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "dumpdef-format",
        title: "`dumpdef` prints different text in each m4",
        reason: "No standard specifies the layout of what `dumpdef` writes to standard error, and each \
            dialect has different macros to list. Standard output is not affected.",
        remedy: "To show a definition in a known form, pass its `defn` to `errprint`.",
        bad: "define(`a', `A')dumpdef(`a')",
        good: "define(`a', `A')errprint(defn(`a'))",
    },
    stance: Stance::Note,
    policy: Policy::Builtins,
    interests: &[Interest::Builtin("dumpdef")],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (view, count, own) = (inspection.view, inspection.argument_count(), inspection.own);
    let natives: Vec<_> = (1..=count)
        .filter_map(|index| view.macros.definition(Name::new(inspection.argument(index))).native())
        .collect();
    let printed = |policies: &Policies| {
        let layout = if policies.original == Original::Macos { Original::Gnu } else { policies.original };
        let all = (count == 0).then_some((policies.builtins, policies.platform_macros));
        (
            layout,
            all,
            natives.iter().map(|&native| view.builtins.is_present(native, policies)).collect::<Vec<_>>(),
        )
    };
    inspection.report_effects(
        |target| printed(target) != printed(own),
        ["prints it in one way", "may list other macros, or use another layout"],
        || "what this prints is not the same in every dialect".to_owned(),
    )
}
