//! `translit`.

use super::push_built;
use super::text::counts_characters;
use crate::engine::{Args, Engine, Outcome};
use crate::profile::{Hazard, Policies, TranslitRanges};
use crate::text::{characters, excerpt};
use crate::translit::{Translator, translate_characters};

pub fn translit(engine: &mut Engine, args: &Args) -> Outcome {
    let (text, from, to) = (args.get(1), args.get(2), args.get(3));
    if !engine.check_count(args, 2, 3)? || from.is_empty() || text.is_empty() && !engine.is_observed() {
        return engine.input.push(text);
    }
    let has_ranges = |policies: &Policies| policies.translit_ranges == TranslitRanges::Range;
    let ranges = has_ranges(&engine.policies);
    let result = |in_characters| {
        let mut output = Vec::new();
        translate(&mut Translator::default(), args, ranges, in_characters, &mut output);
        output
    };
    let in_characters = counts_characters(engine, args, &[from, to], result)?;
    if engine.is_observed() {
        let has_inner_dash = |list: &&[u8]| {
            list.get(1..list.len().saturating_sub(1)).is_some_and(|inner| inner.contains(&b'-'))
        };
        if let Some(list) = [from, to].into_iter().find(has_inner_dash) {
            let [ranged, literal] = [true, false].map(|ranges| {
                let mut output = Vec::new();
                translate(&mut engine.translator, args, ranges, in_characters, &mut output);
                output
            });
            let matters = ranged != literal;
            let describe = || format!("the list `{}` has a `-` inside it", excerpt(list));
            engine.observe(
                Hazard::TranslitRange,
                args.site(),
                |policies| matters && has_ranges(policies),
                describe,
            )?;
        } else if has_repeat(from, to, !from.is_ascii() && engine.host.locale.utf8().is_some()) {
            let describe = || format!("the list `{}` names a character twice", excerpt(from));
            engine.observe(Hazard::TranslitRepeat, args.site(), |_| (), describe)?;
        }
    }
    push_built(engine, |engine, output| {
        translate(&mut engine.translator, args, ranges, in_characters, output);
        Ok(())
    })
}

/// Whether a character is in `from` twice, with two different fates.
fn has_repeat(from: &[u8], to: &[u8], in_characters: bool) -> bool {
    if in_characters {
        let (mut fates, mut targets) = (foldhash::HashMap::default(), characters(to));
        return characters(from)
            .map(|character| (character, targets.next()))
            .any(|(character, fate)| *fates.entry(character).or_insert(fate) != fate);
    }
    let mut fates = [None; 256];
    from.iter().enumerate().any(|(at, &byte)| {
        *fates[usize::from(byte)].get_or_insert(to.get(at).copied()) != to.get(at).copied()
    })
}

fn translate(
    translator: &mut Translator,
    args: &Args,
    ranges: bool,
    in_characters: bool,
    output: &mut Vec<u8>,
) {
    let (text, from, to) = (args.get(1), args.get(2), args.get(3));
    if in_characters {
        translate_characters(text, from, to, ranges, output);
    } else {
        translator.translate(text, from, to, ranges, output);
    }
}
