use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "exit-pending",
        title: "`m4exit` with text still diverted or wrapped",
        reason: "GNU m4 discards diverted text at `m4exit`, and System V m4 writes it. POSIX does not \
            specify which happens, nor whether the text saved by `m4wrap` is read.",
        remedy: "Before `m4exit`, write the text with `divert(0)undivert` or discard it with \
            `divert(-1)undivert`.",
        bad: "divert(1)late\n\
            m4exit(0)",
        good: "divert(1)late\n\
            divert(-1)undivert`'m4exit(0)",
    },
    stance: Stance::Open,
    policy: Policy::ExitDiversions,
    interests: &[Interest::Policy(Policy::ExitDiversions)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let state =
        match (inspection.view.writer.has_diverted_text(), inspection.view.writer.wrapped().is_empty()) {
            (true, _) => "diverted",
            (false, false) => "wrapped",
            (false, true) => return Ok(()),
        };
    inspection.report(|| format!("this exits with text still {state}"))
}
