use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;
use crate::text::{excerpt, leading_integer};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "non-numeric",
        title: "Text where a number is expected",
        reason: "GNU m4 reports an error and ignores the call. System V m4 silently uses the leading \
            digits, or 0. BSD m4 stops, except in `substr`, `m4exit` and `undivert`. POSIX treats white \
            space as not numeric, and OpenBSD's m4 also treats empty text as not numeric.",
        remedy: "Pass only digits, with a sign if need be.",
        bad: "incr(`12pt')",
        good: "incr(`12')pt",
    },
    stance: Stance::Settled,
    policy: Policy::Numbers,
    interests: &[Interest::Policy(Policy::Numbers)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let name = inspection.argument(0);
    match inspection.subject() {
        Subject::Text([]) => {
            inspection.report(|| format!("`{}` is given empty text for a number", excerpt(name)))
        }
        Subject::Text(text) if leading_integer(text).length < text.len() => {
            inspection.report(|| format!("`{}` is not a number", excerpt(text)))
        }
        Subject::Text(text) => {
            inspection.report(|| format!("`{}` is not a plain number of 32 bits", excerpt(text)))
        }
        Subject::Warning(warning) if inspection.warnings_matter => {
            inspection.report(|| format!("{warning} in `{}`", excerpt(name)))
        }
        _ => Ok(()),
    }
}
