use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::languages::translit::{MAX_UNCHAINED_MEMBERS, translate_uncached};
use crate::profile::{Characters, Policies, Policy, TranslitRanges};
use crate::text::{excerpt, has_multibyte};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "translit-range",
        title: "A `-` inside a list of characters for `translit`",
        reason: "GNU m4 reads `a-z` as a range, and System V m4 and BSD m4 read it as three characters. \
            POSIX leaves the meaning of `-` unspecified, except at either end of the list. With `-g`, BSD m4 \
            has ranges, but does not chain them as in `a-c-e`, and reads only 256 characters of a list.",
        remedy: "Write the characters out, and put a literal `-` first or last.",
        bad: "translit(`cab', `a-c', `A-C')",
        good: "translit(`cab', `abc', `ABC')",
    },
    stance: Stance::Open,
    policy: Policy::TranslitRanges,
    interests: &[Interest::Policy(Policy::TranslitRanges)],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let [text, from, to] = [1, 2, 3].map(|index| inspection.argument(index));
    let may_differ = |list: &[u8]| has_inner_dash(list) || list.len() > MAX_UNCHAINED_MEMBERS;
    let Some(index) = (2..=3).find(|&index| may_differ(inspection.argument(index))) else {
        return Ok(());
    };
    let list = inspection.cite_argument(index);
    let mut fault = "has a `-` inside it";
    if !has_inner_dash(list) {
        (fault, inspection.stance) = ("is very long", Stance::Settled);
    }
    let describe = || format!("the list `{}` {fault}", excerpt(list));
    if inspection.view.host.utf8().is_some() && [from, to].into_iter().any(has_multibyte) {
        let result = |policies: &Policies| {
            translate_uncached(
                text,
                from,
                to,
                policies.translit_ranges,
                policies.characters != Characters::Bytes,
            )
        };
        return inspection.report_outcome(result, describe);
    }
    let mut result = |ranges| {
        let mut output = Vec::new();
        inspection.translator().translate(text, from, to, ranges, &mut output);
        output
    };
    let (ranged, literal) = (result(TranslitRanges::Range), result(TranslitRanges::Literal));
    let signed = (!from.is_ascii() || !to.is_ascii()).then(|| result(TranslitRanges::Signed));
    let unchained = result(TranslitRanges::Unchained);
    inspection.report_outcome(
        |policies| match policies.translit_ranges {
            TranslitRanges::Literal => &literal,
            TranslitRanges::Unchained => &unchained,
            TranslitRanges::Signed if let Some(signed) = &signed => signed,
            _ => &ranged,
        },
        describe,
    )
}

/// Returns whether `list` has a `-` that is neither its first byte nor its last.
pub fn has_inner_dash(list: &[u8]) -> bool {
    list.get(1..list.len().saturating_sub(1)).is_some_and(|inner| inner.contains(&b'-'))
}
