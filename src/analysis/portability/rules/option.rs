use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject, Topic};
use crate::profile::Policy;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "option",
        title: "An option that not every m4 accepts",
        reason: "POSIX has only `-D`, `-U` and `-s`, and System V m4 adds few others. OpenBSD's m4 has no \
            long options, and the BSDs treat an option that follows a file as another file. All our \
            profiles accept every option, so only `--check` and `--compare` reveal this problem.",
        remedy: "Write the short form of an option, before any file. To do without `-I`, write the \
            directory in each name.",
        bad: "$ m4 --prefix-builtins\n\
            m4_len(abc)",
        good: "$ m4 -DSIZE=3\n\
            SIZE",
    },
    stance: Stance::Stops,
    policy: Policy::PortabilityWarnings,
    interests: &[Interest::Topic(Topic::Option)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let Subject::Option(option) = inspection.subject() else { return Ok(()) };
    let short = option.short.map(|letter| format!("-{}", char::from(letter)));
    let written = short.clone().filter(|_| !option.is_long).unwrap_or_else(|| format!("--{}", option.long));
    inspection.help = match option.short {
        _ if option.follows_operand => "Write the option before any file.",
        Some(_) if option.is_long => "Write the short form of the option.",
        Some(b'I') => "To do without `-I`, write the directory in the name of each included file.",
        _ => "Pass this option only to the programs that take it, or do without it.",
    };
    inspection.report_effects(
        |policies| !policies.original.takes(option),
        ["takes it", "does not take it as it is written"],
        || match &short {
            _ if option.follows_operand => format!(
                "`{written}` comes after a file; write `{}` before the files",
                short.as_ref().unwrap_or(&written)
            ),
            Some(short) if option.is_long => {
                format!("not every m4 takes `{written}`; write `{short}`, which more of them do")
            }
            _ => format!("not every m4 takes `{written}`"),
        },
    )
}
