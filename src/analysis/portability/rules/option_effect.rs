use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::analysis::findings::Doubt;
use crate::engine::Outcome;
use crate::profile::{Original, Policies, Policy};
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "option-effect",
        title: "An option or a file argument that acts differently in some m4",
        reason: "If `-D` or `-U` follows a file, macOS applies it before all files, and the BSDs treat it \
            as a file. On the BSDs these options also have no effect on builtins. The m4 of macOS fails on \
            a second `-`. Each dialect lays out sync lines differently.",
        remedy: "Put `-D` and `-U` before the files, and use `define` and `undefine` for the rest.",
        bad: "$ m4 -Ulen\n\
            len(abc)",
        good: "undefine(`len')len(abc)",
    },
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

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (policy, text) = (inspection.policy, inspection.text());
    inspection.help = match policy {
        Policy::SyncLines => "Do not depend on where the `#line` directives stand, and allow this rule.",
        Policy::OptionOrder => {
            "Put the option before the files, or use `define` and `undefine` between them."
        }
        Policy::OptionBuiltins => "Change a builtin with `define` or `undefine`, and not with an option.",
        _ => "Name standard input only once.",
    };
    if policy == Policy::SyncLines {
        inspection.doubt = Some(Doubt::Policy(policy));
        // No profile copies the sync lines of System V m4, because the only available build of it cannot
        // write them.
        let layout = |policies: &Policies| (policies.sync_lines, policies.original == Original::Sysv);
        let (own, effects) =
            (layout(inspection.own), ["puts them in its own places", "puts them in other places"]);
        return inspection.report_effects(
            |target| layout(target) != own,
            effects,
            || "`-s` asks for sync lines".to_owned(),
        );
    }
    inspection.report(|| match policy {
        Policy::OptionOrder => format!("`{}` comes after a file", excerpt(text)),
        Policy::OptionBuiltins => format!("an option changes the builtin `{}`", excerpt(text)),
        _ => "`-` is among the operands twice".to_owned(),
    })
}
