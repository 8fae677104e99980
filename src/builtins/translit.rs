//! `translit`.

use foldhash::HashMap;

use super::push_built;
use super::text::counts_characters;
use crate::engine::{Args, Engine, Outcome};
use crate::profile::{Hazard, Policies, TranslitRanges};
use crate::text::{characters, excerpt, first_char};

pub fn translit(engine: &mut Engine, args: &Args) -> Outcome {
    let (text, from, to) = (args.get(1), args.get(2), args.get(3));
    if !engine.check_count(args, 2, 3)? || from.is_empty() || text.is_empty() && !engine.is_observed() {
        return engine.input.push(text);
    }
    let has_ranges = |policies: &Policies| policies.translit_ranges == TranslitRanges::Range;
    let ranges = has_ranges(&engine.policies);
    let result = |ranges, in_characters| {
        let mut output = Vec::new();
        translate(args, ranges, in_characters, &mut output);
        output
    };
    let in_characters =
        counts_characters(engine, args, &[from, to], |in_characters| result(ranges, in_characters))?;
    if engine.is_observed() {
        let has_inner_dash = |list: &&[u8]| {
            list.get(1..list.len().saturating_sub(1)).is_some_and(|inner| inner.contains(&b'-'))
        };
        if let Some(list) = [from, to].into_iter().find(has_inner_dash) {
            let matters = result(true, in_characters) != result(false, in_characters);
            let describe = || format!("the list `{}` has a `-` inside it", excerpt(list));
            engine.observe(
                Hazard::TranslitRange,
                args.site(),
                |policies| matters && has_ranges(policies),
                describe,
            )?;
        } else if has_repeat(from, !from.is_ascii() && engine.host.locale.utf8().is_some()) {
            let describe = || format!("the list `{}` names a character twice", excerpt(from));
            engine.observe(Hazard::TranslitRepeat, args.site(), |_| (), describe)?;
        }
    }
    push_built(engine, |_, output| {
        translate(args, ranges, in_characters, output);
        Ok(())
    })
}

fn has_repeat(list: &[u8], in_characters: bool) -> bool {
    if in_characters {
        let mut seen = foldhash::HashSet::default();
        return characters(list).any(|character| !seen.insert(character));
    }
    let mut seen = [false; 256];
    list.iter().any(|&byte| std::mem::replace(&mut seen[usize::from(byte)], true))
}

fn translate(args: &Args, ranges: bool, in_characters: bool, output: &mut Vec<u8>) {
    let (text, from, to) = (args.get(1), args.get(2), args.get(3));
    if in_characters {
        return translate_characters(text, from, to, ranges, output);
    }
    const KEEP: u16 = 0x100;
    const DROP: u16 = 0x200;
    let mut table = [KEEP; 256];
    let mut assign = |from: u32, to: Option<u32>| {
        let entry = &mut table[from as usize % 256];
        *entry = if *entry == KEEP { to.map_or(DROP, |to| to as u16) } else { *entry };
    };
    let mut targets = Members::new(to.iter().copied().map(u32::from), ranges);
    Members::new(from.iter().copied().map(u32::from), ranges)
        .for_each(|member| assign(member, targets.next()));
    output.resize(text.len(), 0);
    let mut length = 0;
    for &byte in text {
        let entry = table[usize::from(byte)];
        output[length] = if entry == KEEP { byte } else { entry as u8 };
        length += usize::from(entry != DROP);
    }
    output.truncate(length);
}

fn translate_characters(text: &[u8], from: &[u8], to: &[u8], ranges: bool, output: &mut Vec<u8>) {
    /// A byte that is no character gets a number among the surrogates, which no character has.
    const STRAY: u32 = 0xdc00;
    let code = |character: &[u8]| first_char(character).map_or(STRAY + u32::from(character[0]), u32::from);
    let mut table: HashMap<u32, Option<Option<u32>>> =
        characters(text).map(|character| (code(character), None)).collect();
    let mut targets = Members::new(characters(to).map(code), ranges);
    for member in Members::new(characters(from).map(code), ranges) {
        let target = targets.next();
        table.entry(member).and_modify(|entry| _ = entry.get_or_insert(target));
    }
    for target in characters(text).map(code).filter_map(|own| table[&own].unwrap_or(Some(own))) {
        match char::from_u32(target) {
            Some(character) => output.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            None => output.push(target as u8),
        }
    }
}

/// The members of a list, with any ranges in it written out. A range may run backward.
struct Members<I> {
    list: I,
    ranges: bool,
    last: Option<u32>,
    /// The end of the range that is being written out.
    goal: u32,
}

impl<I: Iterator<Item = u32>> Members<I> {
    fn new(list: I, ranges: bool) -> Self {
        Members { list, ranges, last: None, goal: 0 }
    }
}

impl<I: Iterator<Item = u32>> Iterator for Members<I> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        loop {
            if let Some(last) = self.last.filter(|&last| last != self.goal) {
                self.last = Some(if last < self.goal { last + 1 } else { last - 1 });
                return self.last;
            }
            self.goal = self.list.next()?;
            let is_dash = self.ranges && self.goal == u32::from(b'-') && self.last.is_some();
            match is_dash.then(|| self.list.next()).flatten() {
                Some(end) => self.goal = end,
                None => return Some(*self.last.insert(self.goal)),
            }
        }
    }
}
