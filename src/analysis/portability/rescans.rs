//! Follows text that did not run through several readings, each of which removes one level of quotes.

use std::ops::Range;

use crate::written::{Delimiters, Kind, Meaning, Parser};

/// Some text of a file, as it is after one or more readings.
pub struct Rescanned {
    text: Vec<u8>,
    /// The offset in the file of each byte of `text`.
    offsets: Vec<usize>,
}

impl Rescanned {
    /// Returns the text at `range` of a file, as it is written.
    pub fn of(file: &[u8], range: Range<usize>) -> Rescanned {
        Rescanned { text: file[range.clone()].to_vec(), offsets: range.collect() }
    }

    /// Reads the text once. Returns what that leaves, and the range in the file of each word without arguments that it
    /// meets, apart from one at the very end. `meaning` is given the text of a word.
    pub fn read(
        &self,
        delimiters: Delimiters,
        meaning: &dyn Fn(&[u8]) -> Meaning,
    ) -> (Rescanned, Vec<Range<usize>>) {
        let (mut left, mut words) = (Rescanned { text: Vec::new(), offsets: Vec::new() }, Vec::new());
        for node in Parser::new(&self.text, 0..self.text.len(), delimiters, &|word| meaning(&self.text[word]))
        {
            let kept = match node.kind {
                Kind::String { content, .. } => content,
                Kind::Dnl => continue,
                // The expansion of the call is not known, so only its `)` stays, to keep the words around it apart.
                Kind::Call(call) if !call.arguments.is_empty() => node.range.end - 1..node.range.end,
                Kind::Call(_) | Kind::Word => {
                    let in_file = self.offsets[node.range.start]..self.offsets[node.range.end - 1] + 1;
                    let is_bare = self.text.get(node.range.end).is_some_and(|next| !b"($".contains(next));
                    words.extend((is_bare && in_file.len() == node.range.len()).then_some(in_file));
                    node.range
                }
                _ => node.range,
            };
            left.text.extend_from_slice(&self.text[kept.clone()]);
            left.offsets.extend_from_slice(&self.offsets[kept]);
        }
        (left, words)
    }
}
