use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "multi-digit-parameter",
        title: "A parameter of more than one digit",
        reason: "GNU m4 and the m4 of macOS read `$10` as the tenth argument. POSIX, System V m4 and BSD m4 \
            read it as `$1` and then `0`.",
        remedy: "Reach later arguments with `shift`. For `$1` and then `0`, put empty quotes between \
            them.",
        bad: "define(`tenth', `$10')tenth(a, b, c, d, e, f, g, h, i, j)",
        good: "define(`ninth', `$9')define(`tenth', `ninth(shift($@))')tenth(a, b, c, d, e, f, g, h, i, j)",
    },
    stance: Stance::Defined,
    policy: Policy::Parameters,
    interests: &[Interest::Policy(Policy::Parameters)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.text();
    inspection.report(|| format!("`{}` is a parameter of more than one digit", excerpt(text)))
}
