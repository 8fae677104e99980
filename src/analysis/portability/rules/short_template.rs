use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "short-template",
        title: "A template for a temporary file with fewer than six `X`s",
        reason: "GNU m4 adds the missing `X`s. FreeBSD's m4 replaces only the `X`s that are there, and the \
            m4s of macOS and OpenBSD report an error. POSIX leaves the result unspecified.",
        remedy: "End the template in six `X`s.",
        bad: "define(`scratch', mkstemp(`tmpXX'))",
        good: "define(`scratch', mkstemp(`tmpXXXXXX'))",
    },
    stance: Stance::Open,
    policy: Policy::Templates,
    interests: &[Interest::Policy(Policy::Templates)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let template = inspection.argument(1);
    if template.ends_with(b"XXXXXX") {
        return Ok(());
    }
    inspection.report(|| format!("the template `{}` does not end in six `X`s", excerpt(template)))
}
