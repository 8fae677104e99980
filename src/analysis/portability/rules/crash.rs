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
            minimum integer by -1. OpenBSD's m4 cannot print the minimum integer. System V m4 may repeat a byte \
            if the closing quote starts with the opening one, and may take old text for the missing second \
            argument of `define`. No profile copies any of these faults.",
        remedy: "Remove a macro only outside its calls, end each file with a newline, and test a divisor \
            first.",
        bad: "define(`once', `[$1]')once(undefine(`once')a)",
        good: "define(`once', `[$1]')once(a)undefine(`once')",
    },
    stance: Stance::Breaks,
    policy: Policy::PortabilityWarnings,
    interests: &[
        Interest::Topic(Topic::Fault),
        Interest::Builtin("define"),
        Interest::Builtin("changequote"),
    ],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let Some((fault, text)) = fault_of(inspection) else { return Ok(()) };
    let (what, effect, help) = match fault {
        Fault::RemovedInCall => (
            "loses its definition while its arguments are being read",
            "crashes or prints freed memory",
            "Remove the macro before or after its call.",
        ),
        Fault::NameAtEnd => {
            ("is a macro whose name is the last thing in its file", "crashes", "End the file with a newline.")
        }
        Fault::DivisionByZero => (
            "divides by zero",
            "crashes",
            "Test the divisor with `ifelse`, and keep the division in a quoted branch.",
        ),
        Fault::DivisionOverflow => {
            ("divides the minimum integer by -1", "crashes", "Keep every number above -2147483648.")
        }
        Fault::MinimumInteger => {
            ("is the minimum integer", "prints garbage", "Keep every number above -2147483648.")
        }
        Fault::LeftoverArgument => (
            "is defined without a text, where an earlier call has left this name",
            "stops with \"macro defined as itself\"",
            "Give `define` an empty second argument.",
        ),
        Fault::OverlappingQuotes => (
            "closes a string, and starts with the opening quote",
            "may repeat a byte inside a string",
            "Choose quotes of which neither starts with the other.",
        ),
    };
    inspection.help = help;
    inspection.report_effects(
        |policies| policies.original.has(fault),
        ["goes on", effect],
        || format!("`{}` {what}", excerpt(text)),
    )
}

/// Returns the fault that the question shows, and the text that causes it.
fn fault_of<'i>(inspection: &Inspection<'i, '_>) -> Option<(Fault, &'i [u8])> {
    if let Subject::Fault(fault, text) = inspection.subject() {
        return Some((fault, text));
    }
    let (first, second) = (inspection.argument(1), inspection.argument(2));
    if first.is_empty() {
        None
    } else if inspection.is_call_of("define") {
        let is_leftover = inspection.argument_count() == 1 && inspection.leftover_argument() == Some(first);
        is_leftover.then_some((Fault::LeftoverArgument, first))
    } else {
        (second.len() > first.len() && second.starts_with(first))
            .then_some((Fault::OverlappingQuotes, second))
    }
}
