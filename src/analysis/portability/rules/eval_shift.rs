use super::{Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::languages::eval::Evaluator;
use crate::profile::Policy;
use crate::text::excerpt;

pub const RULE: Rule = Rule {
    name: "eval-shift",
    title: "A shift out of range",
    reason: "C, and so POSIX, leaves a shift by a negative count or by the whole width open. GNU m4 takes \
        the count modulo 32.",
    remedy: "Shift by 0 to 31.",
    bad: "eval(1 << 33)",
    good: "eval(1 << 1)",
    stance: Stance::Open,
    policy: Policy::PortabilityWarnings,
    interests: &[Interest::Builtin("eval")],
    inspect,
};

fn inspect(it: &mut Inspection) -> Outcome {
    let text = it.argument(1);
    let has_shift = text.windows(2).any(|pair| pair == b"<<" || pair == b">>");
    if !(has_shift && Evaluator::default().evaluate(text, it.own).usage.shift_out_of_range) {
        return Ok(());
    }
    it.report(|| format!("`{}` shifts by less than 0 or more than 31", excerpt(text)))
}
