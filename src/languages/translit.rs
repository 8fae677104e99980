//! The lists of `translit`: which character becomes which, and which are dropped.

use crate::hash::HashMap;

use crate::profile::TranslitRanges;
use crate::text::{characters, first_char, same};

const KEEP: u16 = 0x100;
const DROP: u16 = 0x200;

struct Table {
    from: Vec<u8>,
    to: Vec<u8>,
    ranges: TranslitRanges,
    /// What each byte becomes, or `DROP`.
    entries: [u16; 256],
}

/// Translates bytes, and keeps the tables of the lists that it saw last.
#[derive(Default)]
pub struct Translator {
    tables: Vec<Table>,
    turn: usize,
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
        const KEPT: usize = 16;
        const LONGEST_KEPT: usize = 4096;
        let built;
        let entries = match self
            .tables
            .iter()
            .position(|it| same(&it.from, from) && same(&it.to, to) && it.ranges == ranges)
        {
            Some(index) => &self.tables[index].entries,
            None => {
                built = entries(from, to, ranges);
                if from.len() + to.len() <= LONGEST_KEPT {
                    self.tables.push(Table { from: from.to_vec(), to: to.to_vec(), ranges, entries: built });
                }
                if self.tables.len() > KEPT {
                    self.turn = (self.turn + 1) % KEPT;
                    self.tables.swap_remove(self.turn);
                }
                &built
            }
        };
        translate_bytes(text, entries, output);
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

#[inline]
fn translate_bytes(text: &[u8], entries: &[u16; 256], output: &mut Vec<u8>) {
    output.resize(text.len(), 0);
    let mut length = 0;
    for &byte in text {
        let entry = entries[usize::from(byte)];
        output[length] = entry as u8;
        length += usize::from(entry != DROP);
    }
    output.truncate(length);
}

fn entries<'l>(from: &'l [u8], to: &'l [u8], ranges: TranslitRanges) -> [u16; 256] {
    let mut entries = std::array::from_fn(|byte| KEEP | byte as u16);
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
        if *entry & KEEP != 0 {
            *entry = target.map_or(DROP, |target| target as u16);
        }
    }
    entries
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
