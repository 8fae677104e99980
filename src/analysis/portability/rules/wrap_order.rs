use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "wrap-order",
        title: "Several pieces of text saved by `m4wrap`",
        reason: "GNU m4 reads the text saved by `m4wrap` last in, first out. POSIX, System V m4 and BSD m4 \
            read it first in, first out. BSD m4 also does not let a token or a call continue from one piece \
            into the next. With `-g` it acts as GNU m4 does in both.",
        remedy: "Call `m4wrap` once, with a macro to which each piece is added.",
        bad: "m4wrap(`one ')m4wrap(`two ')",
        good: "m4wrap(`at_end')define(`at_end', `one ')define(`at_end', defn(`at_end')`two ')",
    },
    stance: Stance::Defined,
    policy: Policy::WrapOrder,
    interests: &[
        Interest::Builtin("m4wrap"),
        Interest::Policy(Policy::WrapOrder),
        Interest::Policy(Policy::WrapPieces),
    ],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    match (inspection.policy, inspection.subject()) {
        (Policy::WrapPieces, _) => inspection
            .report_at_remembered_site(|| "wrapped text may run from one piece into the next".to_owned()),
        (_, Subject::Number(count)) => inspection.report_at_remembered_site(|| {
            format!("{count} pieces of wrapped text are read in an order that varies")
        }),
        _ => {
            // If the order turns out to matter, the finding points at the call that saves the second piece.
            if inspection.view.writer.wrapped().count() == 1 {
                inspection.remember_site()?;
            }
            Ok(())
        }
    }
}
