use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject, Topic};
use crate::profile::{Fault, Policy};
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "crash",
        title: "Input that makes some m4 crash, or print garbage",
        reason: "If a macro loses its definition while its own arguments are being read, System V m4 \
            crashes and BSD m4 prints freed memory. The m4 of macOS aborts if a file ends in the name of a \
            macro. System V m4 crashes on division by zero, and all of these programs crash on dividing the \
            minimum integer by -1. OpenBSD's m4 cannot print the minimum integer. No profile copies any of \
            these faults.",
        remedy: "Remove a macro only outside its calls, end each file with a newline, and test a divisor \
            first.",
        bad: "define(`once', `[$1]')once(undefine(`once')a)",
        good: "define(`once', `[$1]')once(a)undefine(`once')",
    },
    stance: Stance::Breaks,
    policy: Policy::PortabilityWarnings,
    interests: &[Interest::Topic(Topic::Fault)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let Subject::Fault(fault, text) = inspection.subject() else { return Ok(()) };
    let (what, effect) = match fault {
        Fault::RemovedInCall => {
            ("loses its definition while its arguments are being read", "crashes or prints freed memory")
        }
        Fault::NameAtEnd => ("is a macro whose name is the last thing in its file", "crashes"),
        Fault::DivisionByZero => ("divides by zero", "crashes"),
        Fault::DivisionOverflow => ("divides the minimum integer by -1", "crashes"),
        Fault::MinimumInteger => ("is the minimum integer", "prints garbage"),
    };
    inspection.report_effects(
        |policies| policies.original.has(fault),
        ["goes on", effect],
        || format!("`{}` {what}", excerpt(text)),
    )
}
