use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "long-delimiter",
        title: "A delimiter longer than five bytes",
        reason: "POSIX guarantees only five bytes. For a longer delimiter, System V m4 stops with an error, \
            and BSD m4 drops the extra bytes.",
        remedy: "Use delimiters of at most five bytes.",
        bad: "changequote(`<<<<<<', `>>>>>>')<<<<<<text>>>>>>",
        good: "changequote(`<<<', `>>>')",
    },
    stance: Stance::Open,
    policy: Policy::DelimiterLength,
    interests: &[Interest::Policy(Policy::DelimiterLength)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.text();
    inspection.report(|| format!("the delimiter `{}` is longer than 5 bytes", excerpt(text)))
}
