use super::{Detector, Inspection, Interest, Rule, Stance};
use crate::engine::Outcome;
use crate::profile::Policy;
use crate::text::{characters, excerpt};

pub const DETECTOR: Detector = Detector {
    rule: Rule {
        name: "translit-repeat",
        title: "A character named twice in `translit`",
        reason: "POSIX does not say which of the character's two replacements is used. All our profiles use \
            the first. Nothing is reported if the two replacements are the same.",
        remedy: "Name each character once.",
        bad: "translit(`abc', `aa', `XY')",
        good: "translit(`abc', `a', `X')",
    },
    stance: Stance::Open,
    policy: Policy::PortabilityWarnings,
    interests: &[Interest::Builtin("translit")],
    inspect,
};

fn inspect(inspection: &mut Inspection) -> Outcome {
    let (from, to) = (inspection.argument(2), inspection.argument(3));
    let in_characters = !from.is_ascii() && inspection.view.host.utf8().is_some();
    if [from, to].into_iter().any(super::translit_range::has_inner_dash)
        || !has_repeat(from, to, in_characters)
    {
        return Ok(());
    }
    inspection.report(|| format!("the list `{}` names a character twice", excerpt(from)))
}

/// Returns whether some character occurs twice in `from`, with two different replacements in `to`. Deletion
/// counts as a replacement. The lists are read as UTF-8 if `in_characters`, and otherwise as bytes.
fn has_repeat(from: &[u8], to: &[u8], in_characters: bool) -> bool {
    if in_characters {
        let (mut replacements, mut targets) = (crate::hash::HashMap::default(), characters(to));
        return characters(from).map(|character| (character, targets.next())).any(
            |(character, replacement)| *replacements.entry(character).or_insert(replacement) != replacement,
        );
    }
    let mut replacements = [None; 256];
    from.iter().enumerate().any(|(at, &byte)| {
        *replacements[usize::from(byte)].get_or_insert(to.get(at).copied()) != to.get(at).copied()
    })
}
