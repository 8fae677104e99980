use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::languages::eval::Evaluator;
use crate::profile::Policy;
use crate::text::excerpt;

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "eval-shift",
        title: "A shift out of range, or of a negative number",
        reason: "C, and therefore POSIX, does not specify a shift by a negative count or by the whole width \
            of a number, nor any shift of a negative number. GNU m4 takes the count modulo 32, and \
            keeps the sign.",
        remedy: "Shift by 0 to 31 bits. Multiply or divide a negative number instead of shifting it.",
        bad: "eval(1 << 33)",
        good: "eval(1 << 1)",
    },
    stance: Stance::Open,
    policy: Policy::PortabilityWarnings,
    interests: &[Interest::Builtin("eval")],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let text = inspection.cite_argument(1);
    if !text.windows(2).any(|pair| pair == b"<<" || pair == b">>") {
        return Ok(());
    }
    let fault = match Evaluator::default().evaluate(text, inspection.own, 0).usage {
        usage if usage.shift_out_of_range => "shifts by less than 0 or more than 31",
        usage if usage.shift_of_negative => "shifts a negative number",
        _ => return Ok(()),
    };
    inspection.report(|| format!("`{}` {fault}", excerpt(text)))
}
