//! The character lists of `translit`. Each character of the list `from` is replaced by the character at the
//! same index in the list `to`, or deleted if `to` is too short. If `from` repeats a character, the first
//! counts.

use std::iter::Take;

use crate::hash::{HashMap, cache_index};
use crate::profile::TranslitRanges;
use crate::text::{characters, first_char, same};

/// The flag of a table entry whose byte is not deleted. It makes the entry's high byte 1, the length of the
/// output.
const STAYS: u16 = 0x100;
/// The flag of a table entry whose byte has not yet been seen in `from`. A finished table has none.
const UNNAMED: u16 = 0x8000;
/// The number of tables that a [`Translator`] caches.
const CACHED_TABLES: usize = 64;
/// How many characters of a list count under [`TranslitRanges::Unchained`], once its ranges are expanded.
pub const MAX_UNCHAINED_MEMBERS: usize = 256;

/// A cached translation table, with the arguments that it was built from.
struct Table {
    from: Vec<u8>,
    to: Vec<u8>,
    ranges: TranslitRanges,
    /// For each byte, its replacement in the low 8 bits, and the flag `STAYS` unless it is deleted.
    entries: [u16; 256],
}

/// Translates text byte by byte, and caches the tables for the lists that were used most recently.
#[derive(Default)]
pub struct Translator {
    tables: Vec<Option<Box<Table>>>,
}

impl Translator {
    /// Appends the translation of `text` to `output`.
    pub fn translate(
        &mut self,
        text: &[u8],
        from: &[u8],
        to: &[u8],
        ranges: TranslitRanges,
        output: &mut Vec<u8>,
    ) {
        const MAX_CACHED_LENGTH: usize = 4096;
        if from.len() + to.len() > MAX_CACHED_LENGTH {
            return translate_bytes(text, &entries(from, to, ranges), output);
        }
        // The cache key is made of the length and three bytes of each list, which is quicker than a full
        // hash.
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
        self.tables.resize_with(CACHED_TABLES, || None);
        // Each key has two slots in the cache, and the newer table is in the first.
        let pair = &mut self.tables[cache_index(CACHED_TABLES, key) & !1..][..2];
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

/// Returns the translation of `text`, without using a cache. The text and the lists are read as UTF-8
/// characters if `in_characters` is true, and as bytes otherwise.
pub fn translate_uncached(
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

/// Returns the length of each byte of `text`, or with `in_characters` of each character, together with the length
/// of its translation.
pub fn output_lengths<'t>(
    text: &'t [u8],
    from: &[u8],
    to: &[u8],
    ranges: TranslitRanges,
    in_characters: bool,
) -> Box<dyn Iterator<Item = (usize, usize)> + 't> {
    if in_characters {
        let targets = character_targets(text, from, to, ranges);
        let length = |target: u32| char::from_u32(target).map_or(1, char::len_utf8);
        Box::new(
            characters(text)
                .zip(targets)
                .map(move |(original, target)| (original.len(), target.map_or(0, length))),
        )
    } else {
        let entries = entries(from, to, ranges);
        Box::new(text.iter().map(move |&byte| (1, usize::from(entries[usize::from(byte)] & STAYS != 0))))
    }
}

fn translate_bytes(text: &[u8], entries: &[u16; 256], output: &mut Vec<u8>) {
    // A `u8` index is always within this buffer, so the loop needs no bounds check.
    let mut translated = [0; 256];
    for part in text.chunks(u8::MAX.into()) {
        let mut length = 0u8;
        for &byte in part {
            let [target, output_length] = entries[usize::from(byte)].to_le_bytes();
            translated[usize::from(length)] = target;
            length += output_length;
        }
        output.extend_from_slice(&translated[..length.into()]);
    }
}

/// Builds the table that says what each byte becomes. See [`Table::entries`] for the format.
fn entries<'l>(from: &'l [u8], to: &'l [u8], ranges: TranslitRanges) -> [u16; 256] {
    let mut entries = std::array::from_fn(|byte| UNNAMED | STAYS | byte as u16);
    // With its top bit flipped, a byte sorts like a signed `char`. A range may then pass through NUL, which
    // ends the list.
    let flip = if ranges == TranslitRanges::Signed { 0x80 } else { 0 };
    let members = |list: &'l [u8]| {
        let members = Members::new(
            list.iter().map(move |&byte| u32::from(byte) ^ flip),
            ranges,
            u32::from(b'-') ^ flip,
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

/// Appends the translation of `text` to `output`, reading the text and the lists as UTF-8.
fn translate_characters(text: &[u8], from: &[u8], to: &[u8], ranges: TranslitRanges, output: &mut Vec<u8>) {
    for target in character_targets(text, from, to, ranges).flatten() {
        match char::from_u32(target) {
            Some(character) => output.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            None => output.push(target as u8),
        }
    }
}

/// Returns the code that each character of `text` becomes, or `None` for a character that is deleted.
fn character_targets<'t>(
    text: &'t [u8],
    from: &[u8],
    to: &[u8],
    ranges: TranslitRanges,
) -> impl Iterator<Item = Option<u32>> + use<'t> {
    /// A byte that is not valid UTF-8 gets this code plus its value: a surrogate, which no character can be.
    const STRAY: u32 = 0xdc00;
    let code = |character: &[u8]| first_char(character).map_or(STRAY + u32::from(character[0]), u32::from);
    // For each character of the text: `None` until `from` lists it, and then its replacement, if it has one.
    let mut table: HashMap<u32, Option<Option<u32>>> =
        characters(text).map(|character| (code(character), None)).collect();
    let mut targets = Members::new(characters(to).map(code), ranges, b'-'.into());
    for member in Members::new(characters(from).map(code), ranges, b'-'.into()) {
        let target = targets.next();
        if let Some(entry @ None) = table.get_mut(&member) {
            *entry = Some(target);
        }
    }
    characters(text).map(code).map(move |original| table[&original].unwrap_or(Some(original)))
}

/// An iterator over the characters of a list, which expands ranges such as `a-z`. A range may run backward.
struct Members<I> {
    list: I,
    /// The character that forms a range, or `None` if the dialect has no ranges.
    dash: Option<u32>,
    /// The character that was returned last.
    last: Option<u32>,
    /// The last character of the range that is being expanded. Outside a range, it equals `last`.
    range_end: u32,
    /// Whether the end of a range can start another, as the `c` of `a-c-e` does.
    chains_ranges: bool,
    /// Whether a dash that comes next forms a range.
    can_start_range: bool,
}

impl<I: Iterator<Item = u32>> Members<I> {
    /// Returns the members of `list` that the dialect reads. `dash` is the code of `-`.
    fn new(list: I, ranges: TranslitRanges, dash: u32) -> Take<Self> {
        let (dash, chains_ranges) =
            ((ranges != TranslitRanges::Literal).then_some(dash), ranges != TranslitRanges::Unchained);
        let members = Members { list, dash, last: None, range_end: 0, chains_ranges, can_start_range: false };
        members.take(if chains_ranges { usize::MAX } else { MAX_UNCHAINED_MEMBERS })
    }
}

impl<I: Iterator<Item = u32>> Iterator for Members<I> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        loop {
            if let Some(last) = self.last.filter(|&last| last != self.range_end) {
                self.last = Some(if last < self.range_end { last + 1 } else { last - 1 });
                return self.last;
            }
            self.range_end = self.list.next()?;
            let is_dash = self.dash == Some(self.range_end) && self.can_start_range;
            let end = is_dash.then(|| self.list.next()).flatten();
            self.can_start_range = self.chains_ranges || end.is_none();
            match end {
                Some(end) => self.range_end = end,
                None => return Some(*self.last.insert(self.range_end)),
            }
        }
    }
}
