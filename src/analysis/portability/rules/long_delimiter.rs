use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::{count_characters, excerpt};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "long-delimiter",
        title: "A delimiter longer than five bytes",
        reason: "POSIX guarantees only five characters. The real programs count bytes. For more than five, \
            the System V m4 of Heirloom stops with an error, and BSD m4 drops the extra bytes. The m4 of \
            illumos counts characters.",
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
    if inspection.view.host.utf8().is_some() && count_characters(text) <= 5 {
        inspection.stance = Stance::Settled;
    }
    inspection.report(|| format!("the delimiter `{}` is longer than 5 bytes", excerpt(text)))
}
