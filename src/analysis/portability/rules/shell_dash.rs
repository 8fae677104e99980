use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "shell-dash",
        title: "A shell command that starts with `-` or `+`",
        reason: "GNU m4 1.4.20 runs such a command. Every other m4 passes it to the shell in a form that \
            the shell mistakes for an option.",
        remedy: "Put a space before the command.",
        bad: "syscmd(`-x')",
        good: "syscmd(` -x')",
    },
    stance: Stance::Settled,
    policy: Policy::ShellDash,
    interests: &[Interest::Policy(Policy::ShellDash)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let command = inspection.argument(1);
    inspection.report(|| format!("the command `{}` starts like an option", excerpt(command)))
}
