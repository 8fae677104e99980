use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::analysis::findings::Doubt;
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "line-number",
        title: "`__line__` or `__file__` expands to a different location in some m4",
        reason: "GNU m4 uses the location where the outermost call began. The m4s of macOS and the BSDs use \
            the location that reading has reached, and BSD m4 also counts a newline that directly follows \
            the name.",
        remedy: "Use these only in messages, or in a call that is all on one line with more text after \
            it.",
        bad: "line __line__",
        good: "line __line__.",
    },
    stance: Stance::Settled,
    policy: Policy::LineNumbers,
    interests: &[Interest::Policy(Policy::LineNumbers)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = inspection.argument(0);
    inspection.doubt = Some(Doubt::Policy(Policy::LineNumbers));
    inspection.report(|| format!("`{}` does not give the same place everywhere", excerpt(name)))
}
