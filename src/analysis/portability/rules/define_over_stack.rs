use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "define-over-stack",
        title: "`define` of a macro that has several definitions from `pushdef`",
        reason: "After `pushdef`, GNU m4 lets `define` replace only the top definition. System V m4 \
            replaces the whole stack, so a later `popdef` leaves nothing. POSIX allows both.",
        remedy: "Use `popdef` and then `pushdef` to replace the top definition.",
        bad: "pushdef(`x', 1)pushdef(`x', 2)define(`x', 3)popdef(`x')x",
        good: "pushdef(`x', 1)pushdef(`x', 2)popdef(`x')pushdef(`x', 3)popdef(`x')x",
    },
    stance: Stance::Open,
    policy: Policy::DefineStack,
    interests: &[Interest::Policy(Policy::DefineStack)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = inspection.argument(1);
    inspection.report(|| format!("`{}` is redefined over definitions that `pushdef` stacked", excerpt(name)))
}
