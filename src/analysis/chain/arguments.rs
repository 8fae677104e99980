//! Keeps the first bytes of the arguments of each call in the call history, and shows them.

use crate::engine::{Args, Argument, BLOCK, Link, Passage};
use crate::text::{excerpt, is_space, printable};

/// How many arguments of a call are kept.
const MAX_ARGUMENTS: usize = 9;
/// Each of the outermost calls has a record of its own, and deeper calls share a ring of records.
const OUTERMOST_CALLS: u64 = 64;
const RING_SIZE: u64 = 512;
/// The flag in the length of an argument's start which says that the argument goes on.
const CUT: u8 = 0x80;

#[derive(Clone, Default)]
struct Record {
    /// The number of the call.
    call: u64,
    count: usize,
    /// For each argument, how many of its bytes are kept, with the flag [`CUT`], and the block that holds them.
    starts: [(u8, [u8; BLOCK]); MAX_ARGUMENTS],
}

/// The arguments of the calls that have been expanded lately, by the depth of the call.
#[derive(Default)]
pub struct ArgumentLog(Vec<Record>);

impl ArgumentLog {
    /// Records the arguments of the call `link`. This happens for every call, so it copies whole blocks.
    #[inline]
    pub fn record(&mut self, link: &Link, args: &Args) {
        let index = index_of(link);
        if self.0.len() <= index {
            self.0.resize(index + 1, Record::default());
        }
        let record = &mut self.0[index];
        (record.call, record.count) = (link.number, args.count);
        let keep = |kept: &mut (u8, [u8; BLOCK]), padded: &[u8], length: usize, is_cut: bool| {
            kept.0 = length.min(BLOCK) as u8 | if is_cut || length > BLOCK { CUT } else { 0 };
            kept.1.copy_from_slice(&padded[..BLOCK]);
        };
        if args.is_all_text() {
            for (kept, slot) in record.starts.iter_mut().zip(args.bounds()[1..].windows(2)) {
                keep(kept, &args.source()[slot[0]..], slot[1] - slot[0], false);
            }
            return;
        }
        for (kept, number) in record.starts.iter_mut().zip(1..=args.count) {
            // An argument with an embed is kept only up to that embed.
            let Argument { passage: Passage { buffer, range, .. }, embeds } = args.argument(number);
            let end = embeds.first().map_or(range.end, |embed| embed.offset);
            keep(kept, &buffer[range.start..], end - range.start, !embeds.is_empty());
        }
    }

    /// Returns the arguments of the call `link`. There are none if the call is open, or its record has been reused.
    pub fn save(&self, link: &Link) -> SavedArguments {
        let record =
            self.0.get(index_of(link)).filter(|record| record.call == link.number && !link.is_open());
        let Some(Record { count, starts, .. }) = record else { return SavedArguments::default() };
        let starts = &starts[..MAX_ARGUMENTS.min(*count)];
        let mut packed =
            Vec::with_capacity(starts.iter().map(|&(length, _)| 1 + usize::from(length & !CUT)).sum());
        for (length, start) in starts {
            packed.push(*length);
            packed.extend_from_slice(&start[..usize::from(length & !CUT)]);
        }
        SavedArguments { packed: packed.into(), has_more: *count > MAX_ARGUMENTS }
    }
}

fn index_of(link: &Link) -> usize {
    (if link.depth < OUTERMOST_CALLS { link.depth } else { OUTERMOST_CALLS + link.depth % RING_SIZE })
        as usize
}

/// The first bytes of the first arguments of one call.
#[derive(Default)]
pub struct SavedArguments {
    /// For each argument, a byte with its length and the flag [`CUT`], and then that many bytes.
    packed: Box<[u8]>,
    has_more: bool,
}

impl SavedArguments {
    pub fn size(&self) -> usize {
        self.packed.len()
    }

    /// Returns the arguments in parentheses, or `None` if there are none.
    pub fn show(&self) -> Option<String> {
        let (mut shown, mut rest) = (Vec::new(), &self.packed[..]);
        while let Some(&length) = rest.split_off_first() {
            shown.push(show_argument(rest.split_off(..usize::from(length & !CUT))?, length & CUT != 0));
        }
        shown.extend(self.has_more.then(|| "...".to_owned()));
        (!shown.is_empty()).then(|| format!("({})", shown.join(", ")))
    }
}

/// Returns the start of an argument. It is in double quotes if a reader could otherwise not see where it ends.
fn show_argument(text: &[u8], is_cut: bool) -> String {
    // The cut may have split a character.
    let split_bytes = text.utf8_chunks().last().filter(|_| is_cut).map_or(0, |chunk| chunk.invalid().len());
    let text = &text[..text.len() - split_bytes];
    let depth = text.iter().try_fold(0u32, |depth, byte| match byte {
        b'(' => Some(depth + 1),
        b')' => depth.checked_sub(1),
        b',' | b'"' => None,
        _ => Some(depth),
    });
    let has_space_at_edge =
        [text.first(), text.last()].into_iter().any(|byte| byte.is_none_or(|&byte| is_space(byte)));
    let ellipsis = if is_cut { "..." } else { "" };
    if is_cut && text.is_empty() || depth == Some(0) && !has_space_at_edge && text != b"..." {
        excerpt(text) + ellipsis
    } else {
        let escaped =
            text.iter().flat_map(|&byte| b"\"\\".contains(&byte).then_some(b'\\').into_iter().chain([byte]));
        format!("\"{}\"{ellipsis}", printable(&escaped.collect::<Vec<_>>()).replace('\t', "\\t"))
    }
}
