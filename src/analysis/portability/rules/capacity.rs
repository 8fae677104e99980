use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::{Outcome, Subject, Topic};
use crate::profile::{Measure, Policy};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "capacity",
        title: "Input that exceeds a fixed limit of some m4",
        reason: "System V m4 allows 4,096 bytes of arguments, 4,096 bytes of text to rescan, 512 bytes in a \
            word, and a total of 99 open calls, names and arguments. System V m4 and BSD m4 allow 9 nested \
            includes, and the m4 of macOS allows 1,024 nested calls. Each program stops when a limit is \
            exceeded, so only the first such place is reported.",
        remedy: "Pass less text through one call, or nest less. Options raise the limits: `-B`, `-S` and \
            `-T` in System V m4, and `-L` on macOS.",
        bad: "define(`r', `ifelse($1, 0, 0, `incr(r(decr($1)))')')r(50)",
        good: "define(`r', `ifelse($1, 0, $2, `r(decr($1), incr($2))')')r(50, 0)",
    },
    stance: Stance::Stops,
    policy: Policy::NestingLimit,
    interests: &[Interest::Topic(Topic::Capacity)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let Subject::Amount(measure, amount, capacities) = inspection.subject() else { return Ok(()) };
    if measure != Measure::NestedCalls {
        inspection.policy = Policy::PortabilityWarnings;
    }
    inspection.help = match measure {
        Measure::ArgumentBytes | Measure::RescanBytes => {
            "Pass less text through one call, or give System V m4 larger buffers with `-B`."
        }
        Measure::StackItems => {
            "Nest less, pass fewer arguments, or give System V m4 a larger stack with `-S`."
        }
        Measure::WordBytes => "Split the word with a pair of empty quotes, or allow longer words with `-T`.",
        Measure::NestedCalls => "Nest less, or give `-L` a higher number. On macOS, `-L0` allows no call.",
        Measure::NestedIncludes => {
            "Include the inner files from a file further out. No option raises this limit."
        }
    };
    inspection.report_effects(
        |policies| policies.original.limit(measure, capacities) < amount,
        ["has room for it", "runs out of room"],
        || format!("this comes to {amount} {}", measure.unit()),
    )
}
