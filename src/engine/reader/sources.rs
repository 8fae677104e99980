//! The names of the files read, and their text when reports need to quote it.

use std::ops::Range;
use std::rc::Rc;

use crate::hash::HashMap;

use crate::engine::base::{Charge, Location, Outcome, Span};

#[derive(Default)]
struct Source {
    name: Rc<[u8]>,
    text: Vec<u8>,
    /// The offset of each newline in `text`.
    newlines: Vec<u32>,
}

/// The files of a run, by the numbers that locations hold. Number 0 has an empty name, and means no file.
pub struct Sources {
    sources: Vec<Source>,
    numbers: HashMap<Rc<[u8]>, u32>,
    /// How many more bytes of text may be kept. Once this runs out, reports omit the source line.
    text_allowance: usize,
    charge: Charge,
}

impl Sources {
    pub fn new(keeps_text: bool, charge: Charge) -> Sources {
        let text_allowance = if keeps_text { 64 << 20 } else { 0 };
        Sources { sources: vec![Source::default()], numbers: HashMap::default(), text_allowance, charge }
    }

    /// Returns the number of the file `name`, and assigns one if the name is new.
    pub fn number(&mut self, name: &[u8]) -> Outcome<u32> {
        if let Some(&number) = self.numbers.get(name) {
            return Ok(number);
        }
        let (name, number) = (Rc::<[u8]>::from(name), self.sources.len() as u32);
        self.charge.add(name.len() + 64)?;
        self.charge.push(&mut self.sources, Source { name: Rc::clone(&name), ..Source::default() })?;
        self.numbers.insert(name, number);
        Ok(number)
    }

    #[inline]
    pub fn name(&self, file: u32) -> &[u8] {
        &self.sources[file as usize].name
    }

    /// Returns the text of a file, as far as it was kept.
    pub fn text(&self, file: u32) -> &[u8] {
        &self.sources[file as usize].text
    }

    /// Keeps the part of `chunk` that has not been kept before. `chunk` was read from `offset` in the file.
    pub fn record(&mut self, file: u32, offset: usize, chunk: &[u8]) {
        let Source { text, newlines, .. } = &mut self.sources[file as usize];
        if let Some(new_text) = text.len().checked_sub(offset).and_then(|known| chunk.get(known..))
            && let Some(text_allowance) = self.text_allowance.checked_sub(new_text.len())
        {
            self.text_allowance = text_allowance;
            newlines.extend(memchr::memchr_iter(b'\n', new_text).map(|at| (text.len() + at) as u32));
            text.extend_from_slice(new_text);
        }
    }

    /// Returns the range of the lines of `span` in the file's text, as far as the text was kept.
    pub fn range(&self, span: Span) -> Range<usize> {
        let Source { text, newlines, .. } = &self.sources[span.file as usize];
        let end_of = |line: u32| newlines.get(line.wrapping_sub(1) as usize).map(|&newline| newline as usize);
        let start =
            if span.first <= 1 { 0 } else { end_of(span.first - 1).map_or(text.len(), |end| end + 1) };
        start..end_of(span.last).unwrap_or(text.len()).max(start)
    }

    /// Returns a line without its newline. The result is empty if the line was not kept.
    pub fn line(&self, Location { file, line }: Location) -> &[u8] {
        &self.text(file)[self.range(Span { file, first: line, last: line })]
    }

    /// Returns the location of the byte at `offset`, and how many bytes precede that byte on its line.
    pub fn locate(&self, file: u32, offset: usize) -> (Location, usize) {
        let line = self.sources[file as usize]
            .newlines
            .partition_point(|&newline| (newline as usize) < offset) as u32
            + 1;
        (Location { file, line }, offset - self.range(Span { file, first: line, last: line }).start)
    }
}
