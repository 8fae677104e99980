use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::languages::eval::Evaluator;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "eval-overflow",
        title: "Overflow in `eval`",
        reason: "POSIX guarantees at least 32 bits, and leaves the result of an overflow unspecified. All \
            our profiles wrap around at 32 bits, but an m4 with wider numbers does not.",
        remedy: "Keep every intermediate result between -2147483648 and 2147483647.",
        bad: "eval(65536 * 65536 / 65536)",
        good: "eval(65536 / 65536 * 65536)",
    },
    stance: Stance::Open,
    policy: Policy::PortabilityWarnings,
    interests: &[Interest::Builtin("eval")],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.argument(1);
    // An expression of fewer than ten bytes can overflow only by multiplying, raising to a power or
    // shifting.
    if text.len() < 10 && !text.contains(&b'*') && !text.contains(&b'<') {
        return Ok(());
    }
    let usage = Evaluator::default().evaluate(text, inspection.own, 0).usage;
    if !usage.overflow || usage.shift_out_of_range {
        return Ok(());
    }
    inspection.report(|| format!("`{}` overflows 32 bits", excerpt(text)))
}
