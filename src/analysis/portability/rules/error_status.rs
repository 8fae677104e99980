use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject};
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "error-status",
        title: "An error that dialects handle differently",
        reason: "After most errors, GNU m4 continues and exits with status 0. POSIX requires a nonzero \
            status, and System V m4 and BSD m4 stop at once. Some dialects accept input that is an error in \
            GNU m4, such as a malformed expression.",
        remedy: "Fix the error.",
        bad: "eval(1 +)",
        good: "eval(1 + 1)",
    },
    stance: Stance::Settled,
    policy: Policy::Errors,
    interests: &[
        Interest::Policy(Policy::Errors),
        Interest::Policy(Policy::EvalSigns),
        Interest::Policy(Policy::EvalExponents),
        Interest::Policy(Policy::EvalDigits),
        Interest::Policy(Policy::EvalNumbers),
        Interest::Policy(Policy::EvalSyntax),
        Interest::Policy(Policy::EvalMessages),
        Interest::Policy(Policy::MissingInclude),
        Interest::Policy(Policy::MissingOperand),
        Interest::Policy(Policy::ExitStatus),
        Interest::Policy(Policy::ExitAfterError),
        Interest::Policy(Policy::FatalWarnings),
    ],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (text, name, argument) = (inspection.text(), inspection.argument(0), inspection.argument(1));
    match (inspection.policy, inspection.subject()) {
        // A missing operand keeps the check from finishing, and that has already been reported.
        (Policy::MissingOperand, _) => Ok(()),
        (_, Subject::Warning(_)) if !inspection.warnings_matter => Ok(()),
        (_, Subject::Warning(_)) => inspection
            .report(|| format!("`{}` causes a different message in some dialects", excerpt(argument))),
        (Policy::FatalWarnings, _) => {
            inspection.report(|| format!("under `-E`, there is a message here: {}", excerpt(text)))
        }
        (_, Subject::Text(_)) => {
            inspection.report(|| format!("an error is reported here: {}", excerpt(text)))
        }
        _ => inspection.report(|| {
            format!("`{}` of `{}` is an error in some dialects", excerpt(name), excerpt(argument))
        }),
    }
}
