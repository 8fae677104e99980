//! The lists of `translit`: which character becomes which, and which are dropped.

use crate::hash::{HashMap, place_among};
use crate::profile::TranslitRanges;
use crate::text::{characters, first_char, same};

/// In an entry: the byte stays in the text, and no list has named it yet.
const STAYS: u16 = 0x100;
const UNNAMED: u16 = 0x8000;
const KEPT: usize = 64;

struct Table {
    from: Vec<u8>,
    to: Vec<u8>,
    ranges: TranslitRanges,
    /// What each byte becomes.
    entries: [u16; 256],
}

/// Translates bytes, and keeps the tables of the lists that it saw last.
#[derive(Default)]
pub struct Translator {
    tables: Vec<Option<Box<Table>>>,
}

impl Translator {
    pub fn translate(
        &mut self,
        text: &[u8],
        from: &[u8],
        to: &[u8],
        ranges: TranslitRanges,
        output: &mut Vec<u8>,
    ) {
        const LONGEST_KEPT: usize = 4096;
        if from.len() + to.len() > LONGEST_KEPT {
            return translate_bytes(text, &entries(from, to, ranges), output);
        }
        let sample = |list: &[u8]| {
            let byte = |at: usize| list.get(at).copied().unwrap_or_default();
            u32::from_le_bytes([
                list.len() as u8,
                byte(0),
                byte(list.len() / 2),
                byte(list.len().wrapping_sub(1)),
            ])
        };
        let key = u64::from(sample(from)) << 32 | u64::from(sample(to));
        self.tables.resize_with(KEPT, || None);
        // Each has two places, and the newer table is in the first.
        let pair = &mut self.tables[place_among(KEPT, key) & !1..][..2];
        let is_wanted =
            |table: &&Table| same(&table.from, from) && same(&table.to, to) && table.ranges == ranges;
        if let Some(table) = pair.iter().filter_map(Option::as_deref).find(is_wanted) {
            return translate_bytes(text, &table.entries, output);
        }
        let table =
            Table { from: from.to_vec(), to: to.to_vec(), ranges, entries: entries(from, to, ranges) };
        translate_bytes(text, &table.entries, output);
        pair[1] = pair[0].replace(Box::new(table));
    }
}

/// Translates by bytes or by characters, and keeps nothing.
pub fn translate_once(
    text: &[u8],
    from: &[u8],
    to: &[u8],
    ranges: TranslitRanges,
    in_characters: bool,
) -> Vec<u8> {
    let mut output = Vec::new();
    if in_characters {
        translate_characters(text, from, to, ranges, &mut output);
    } else {
        translate_bytes(text, &entries(from, to, ranges), &mut output);
    }
    output
}

fn translate_bytes(text: &[u8], entries: &[u16; 256], output: &mut Vec<u8>) {
    // No index of one byte can be outside this.
    let mut translated = [0; 256];
    for part in text.chunks(u8::MAX.into()) {
        let mut length = 0u8;
        for &byte in part {
            let [target, flags] = entries[usize::from(byte)].to_le_bytes();
            translated[usize::from(length)] = target;
            length += flags;
        }
        output.extend_from_slice(&translated[..length.into()]);
    }
}

fn entries<'l>(from: &'l [u8], to: &'l [u8], ranges: TranslitRanges) -> [u16; 256] {
    let mut entries = std::array::from_fn(|byte| UNNAMED | STAYS | byte as u16);
    // With its top bit flipped, a byte sorts as a signed one does. A range may then run through NUL.
    let flip = if ranges == TranslitRanges::Signed { 0x80 } else { 0 };
    let members = |list: &'l [u8]| {
        let members = Members::new(
            list.iter().map(move |&byte| u32::from(byte) ^ flip),
            dash(ranges).map(|dash| dash ^ flip),
        );
        members.map(move |member| member ^ flip).take_while(move |&member| flip == 0 || member != 0).fuse()
    };
    let mut targets = members(to);
    for member in members(from) {
        let (entry, target) = (&mut entries[member as usize % 256], targets.next());
        if *entry & UNNAMED != 0 {
            *entry = target.map_or(0, |target| STAYS | target as u16);
        }
    }
    entries.map(|entry| entry & !UNNAMED)
}

fn translate_characters(text: &[u8], from: &[u8], to: &[u8], ranges: TranslitRanges, output: &mut Vec<u8>) {
    /// A byte that is no character gets a number among the surrogates, which no character has.
    const STRAY: u32 = 0xdc00;
    let code = |character: &[u8]| first_char(character).map_or(STRAY + u32::from(character[0]), u32::from);
    let mut table: HashMap<u32, Option<Option<u32>>> =
        characters(text).map(|character| (code(character), None)).collect();
    let mut targets = Members::new(characters(to).map(code), dash(ranges));
    for member in Members::new(characters(from).map(code), dash(ranges)) {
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

fn dash(ranges: TranslitRanges) -> Option<u32> {
    (ranges != TranslitRanges::Literal).then_some(b'-'.into())
}

/// The members of a list, with any ranges in it written out. A range may run backward.
struct Members<I> {
    list: I,
    /// What makes a range, if anything does.
    dash: Option<u32>,
    last: Option<u32>,
    /// The end of the range that is being written out.
    goal: u32,
}

impl<I: Iterator<Item = u32>> Members<I> {
    fn new(list: I, dash: Option<u32>) -> Self {
        Members { list, dash, last: None, goal: 0 }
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
            let is_dash = self.dash == Some(self.goal) && self.last.is_some();
            match is_dash.then(|| self.list.next()).flatten() {
                Some(end) => self.goal = end,
                None => return Some(*self.last.insert(self.goal)),
            }
        }
    }
}
