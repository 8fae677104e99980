//! The query of `--why-line`: finds line N of the output.
//!
//! A diversion can only move further down the output, so nothing after its first N lines can end up on line N. Those
//! lines are kept of each diversion. Of the output itself, only line N is kept.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, LinkedList};

use super::answer::Explainer;
use super::sample::{FindProvenance, Provenance, Sample};
use crate::engine::{Budget, Charge, Outcome, size_in_table};
use crate::text::{count_newlines, counted, printable};

/// How many bytes of a line are explained.
const MAX_LINE_LENGTH: usize = 4096;

pub struct LineQuery {
    /// The number of the wanted line, counted from 1.
    line: u64,
    output: OutputLine,
    diversions: BTreeMap<i32, Stream>,
}

/// The search in the output itself.
#[derive(Default)]
struct OutputLine {
    newlines: u64,
    /// Whether the output ends in a line that has no newline yet.
    has_unfinished_line: bool,
    /// The wanted line so far.
    sample: Option<Sample>,
}

/// The first lines of one diversion.
struct Stream {
    newlines: u64,
    /// The text, in a list so that a diversion can be moved without copying.
    samples: LinkedList<Sample>,
    /// The length of the unfinished last line. Only the start of a long line is kept.
    line_length: usize,
    charge: Charge,
}

/// The memory that a node of [`Stream::samples`] takes.
const NODE_SIZE: usize = size_of::<Sample>() + 32;

impl LineQuery {
    pub fn new(line: u64) -> LineQuery {
        LineQuery { line, output: OutputLine::default(), diversions: BTreeMap::new() }
    }

    /// Adds text to a diversion. `provenance` is called only if the text may be on the wanted line.
    pub fn write(
        &mut self,
        budget: &Budget,
        diversion: i32,
        text: &[u8],
        provenance: FindProvenance,
    ) -> Outcome {
        if diversion == 0 {
            return self.output.write(budget, self.line, text, provenance);
        }
        let stream = match self.diversions.entry(diversion) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Stream::new(budget)?),
        };
        if stream.newlines < self.line { stream.write(self.line, text, &provenance()?) } else { Ok(()) }
    }

    /// Moves a diversion to the end of `target`, or discards it if there is no target.
    pub fn undivert(&mut self, budget: &Budget, diversion: i32, target: Option<i32>) -> Outcome {
        let Some((mut moved, target)) = self.diversions.remove(&diversion).zip(target) else { return Ok(()) };
        if target == 0 {
            let mut parts = moved.samples.iter().flat_map(Sample::all_parts);
            return parts.try_for_each(|(text, from)| {
                self.output.write(budget, self.line, text, &mut || Ok(from.clone()))
            });
        }
        match self.diversions.entry(target) {
            Entry::Vacant(entry) => drop(entry.insert(moved)),
            Entry::Occupied(entry) if entry.get().newlines < self.line => {
                let stream = entry.into_mut();
                stream.charge.add(moved.samples.len() * NODE_SIZE)?;
                stream.samples.append(&mut moved.samples);
                (stream.newlines, stream.line_length) = (stream.newlines + moved.newlines, moved.line_length);
            }
            Entry::Occupied(_) => {}
        }
        Ok(())
    }

    pub fn answer(self, explainer: &Explainer) -> String {
        const MAX_SHOWN: usize = 200;
        let OutputLine { newlines, has_unfinished_line, sample } = self.output;
        let Some(sample) = sample else {
            let lines = newlines + u64::from(has_unfinished_line);
            return format!("the output has no line {}; it has {}\n", self.line, counted(lines, "line"));
        };
        let text = sample.text().trim_ascii_end();
        let (shown, ellipsis) =
            (printable(&text[..text.len().min(MAX_SHOWN)]), if text.len() > MAX_SHOWN { "..." } else { "" });
        format!(
            "line {} of the output, `{shown}{ellipsis}', comes from\n{}",
            self.line,
            explainer.explain(&sample)
        )
    }
}

impl OutputLine {
    fn write(&mut self, budget: &Budget, line: u64, text: &[u8], provenance: FindProvenance) -> Outcome {
        let newlines_before = self.newlines;
        self.newlines += count_newlines(text) as u64;
        self.has_unfinished_line = text.last().map_or(self.has_unfinished_line, |&last| last != b'\n');
        if !(newlines_before..=self.newlines).contains(&(line - 1)) {
            return Ok(());
        }
        let mut lines = text.split_inclusive(|&byte| byte == b'\n');
        let start = lines.by_ref().take((line - 1 - newlines_before) as usize).map(<[u8]>::len).sum();
        let Some(part) = lines.next() else { return Ok(()) };
        let sample = self.sample.get_or_insert_with(|| Sample::new(budget));
        match part.len().min(MAX_LINE_LENGTH - sample.text().len()) {
            0 => Ok(()),
            length => sample.push(&part[..length], provenance()?.after(start)),
        }
    }
}

impl Stream {
    fn new(budget: &Budget) -> Outcome<Stream> {
        let charge = budget.charge(size_in_table::<Stream>() + NODE_SIZE)?;
        Ok(Stream { newlines: 0, samples: LinkedList::from([Sample::new(budget)]), line_length: 0, charge })
    }

    /// Appends `text`, as far as it lies in the first `max_lines` lines.
    fn write(&mut self, max_lines: u64, text: &[u8], provenance: &Provenance) -> Outcome {
        let Some(sample) = self.samples.back_mut() else { return Ok(()) };
        let mut offset = 0;
        for line in text
            .split_inclusive(|&byte| byte == b'\n')
            .take((max_lines - self.newlines).try_into().unwrap_or(usize::MAX))
        {
            let content = line.strip_suffix(b"\n").unwrap_or(line);
            let kept = content.len().min(MAX_LINE_LENGTH.saturating_sub(self.line_length));
            sample.push(&content[..kept], provenance.after(offset))?;
            self.line_length += content.len();
            if content.len() < line.len() {
                sample.push(b"\n", provenance.after(offset + content.len()))?;
                (self.newlines, self.line_length) = (self.newlines + 1, 0);
            }
            offset += line.len();
        }
        Ok(())
    }
}
