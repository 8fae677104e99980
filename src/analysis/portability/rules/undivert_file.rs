use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "undivert-file",
        title: "`undivert` of a file",
        reason: "Copying a file without expanding it is a GNU extension. System V m4 and BSD m4 copy \
            nothing. With `-g`, BSD m4 copies the file, but does not search `-I` for it.",
        remedy: "Use `include` if the file is safe to expand, or else `syscmd` with `cat`.",
        bad: "undivert(`whole.m4')",
        good: "syscmd(`cat whole.m4')",
    },
    stance: Stance::Disputed,
    policy: Policy::UndivertFiles,
    interests: &[Interest::Policy(Policy::UndivertFiles)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.text();
    inspection.report(|| format!("`{}` is not the number of a diversion", excerpt(text)))
}
