use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "include-directory",
        title: "A directory is named as a file to read",
        reason: "GNU m4 treats a directory as a missing file. On macOS and the BSDs even `sinclude` fails. \
            System V m4 reads a directory as an empty file.",
        remedy: "Name a file.",
        bad: "sinclude(`lib')",
        good: "sinclude(`lib/local.m4')",
    },
    stance: Stance::Settled,
    policy: Policy::Directories,
    interests: &[Interest::Policy(Policy::Directories)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = if inspection.argument_count() > 0 { inspection.argument(1) } else { inspection.text() };
    inspection.report(|| format!("`{}` is a directory", excerpt(name)))
}
