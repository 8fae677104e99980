//! A short stand-in for all that a run prints, to tell whether a second run prints the same.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};

use crate::engine::{Diagnostic, DiagnosticKind};
use crate::hash::HashSet;

/// Text is hashed in blocks of this size, so that a second run can stop at the first block that differs.
const BLOCK_SIZE: usize = 64 << 10;

/// The hashes of one stream of text. They do not depend on the pieces in which the text was written.
#[derive(Default)]
struct Hashes {
    whole_blocks: Vec<u64>,
    last_block: DefaultHasher,
    last_length: usize,
}

impl Hashes {
    fn add(&mut self, mut text: &[u8]) {
        while let Some((end_of_block, rest)) = text.split_at_checked(BLOCK_SIZE - self.last_length) {
            self.last_block.write(end_of_block);
            self.whole_blocks.push(std::mem::take(&mut self.last_block).finish());
            (self.last_length, text) = (0, rest);
        }
        self.last_block.write(text);
        self.last_length += text.len();
    }

    /// Whether the last whole block differs from the block of `other` at that position.
    fn departs_from(&self, other: &Hashes) -> bool {
        let last = self.whole_blocks.len().checked_sub(1);
        last.is_some_and(|last| other.whole_blocks.get(last) != self.whole_blocks.last())
    }

    fn is_same_as(&self, other: &Hashes) -> bool {
        self.whole_blocks == other.whole_blocks && self.last_block.finish() == other.last_block.finish()
    }
}

/// The output, the messages and the exit status of one run.
#[derive(Default)]
pub struct Fingerprint {
    output: Hashes,
    /// The text of `errprint` and of traces.
    printed: Hashes,
    /// The hash of each warning and error, without its location.
    faults: HashSet<u64>,
    pub status: u8,
}

impl Fingerprint {
    pub fn add_diagnostic(&mut self, diagnostic: &Diagnostic) {
        /// The set does not count against the memory limit, so its size is bounded.
        const MAX_FAULTS: usize = 1 << 16;
        match diagnostic.kind() {
            DiagnosticKind::Print | DiagnosticKind::Debug => self.printed.add(diagnostic.message()),
            _ if self.faults.len() == MAX_FAULTS => {}
            _ => {
                let mut hasher = DefaultHasher::new();
                hasher.write(diagnostic.message());
                self.faults.insert(hasher.finish());
            }
        }
    }

    /// Whether the output so far is already known to differ from that of the `earlier` run.
    pub fn departs_from(&self, earlier: &Fingerprint) -> bool {
        self.output.departs_from(&earlier.output)
    }

    /// Whether this run printed what the `earlier` run did, and ended alike. It may lack some of the warnings and errors.
    pub fn repeats(&self, earlier: &Fingerprint) -> bool {
        self.status == earlier.status
            && self.output.is_same_as(&earlier.output)
            && self.printed.is_same_as(&earlier.printed)
            && self.faults.is_subset(&earlier.faults)
    }
}

/// Takes the output of the run.
impl Write for Fingerprint {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.output.add(text);
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_text_counts_and_not_its_pieces() {
        let text: Vec<_> = (0..3 * BLOCK_SIZE + 5).map(|index| (index % 251) as u8).collect();
        let of = |text: &[u8], piece_size| {
            let mut fingerprint = Fingerprint::default();
            text.chunks(piece_size).for_each(|piece| fingerprint.output.add(piece));
            fingerprint
        };
        let whole = of(&text, text.len());
        for piece_size in [1, 7, BLOCK_SIZE, BLOCK_SIZE + 1] {
            assert!(of(&text, piece_size).repeats(&whole) && !of(&text, piece_size).departs_from(&whole));
        }
        for offset in [0, BLOCK_SIZE, text.len() - 1] {
            let mut changed = text.clone();
            changed[offset] ^= 1;
            assert!(!of(&changed, 100).repeats(&whole) && !of(&text[..offset], 100).repeats(&whole));
        }
        assert!(of(&text[1..=BLOCK_SIZE], 100).departs_from(&whole));
    }
}
