//! The query of `--why`: finds a text in the output.
//!
//! Each diversion is searched as it grows. Its first and last few bytes are kept, because a match can also form
//! where one diversion is appended to another.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;

use memchr::memmem::Finder;

use super::answer::Explainer;
use super::quadrigraphs;
use super::sample::{FindProvenance, Sample};
use crate::engine::{Budget, Charge, Outcome, size_in_table};
use crate::text::{count_newlines, counted, excerpt};

/// The maximum number of matches that are explained. Any further ones are only counted.
const MAX_MATCHES: usize = 3;
/// How many bytes of a diversion are gathered before they are searched.
const BATCH_SIZE: usize = 2048;

pub struct TextQuery<'q> {
    wanted: Wanted<'q>,
    streams: BTreeMap<i32, Stream>,
}

struct Wanted<'q> {
    finder: Finder<'q>,
    /// The maximum length of a match: every byte may be a quadrigraph, and a few more may stand for nothing.
    max_length: usize,
}

/// What is kept of one diversion.
struct Stream {
    /// The start of the diversion, or `None` if `window` still holds the whole diversion.
    head: Option<Box<Sample>>,
    /// The end of the diversion.
    window: Sample,
    /// How many newlines come before the window.
    newlines: u64,
    /// How many bytes of the window have been searched. Every match that ends in them has been counted.
    searched: usize,
    /// The offset in the window at which the last match ended. Matches do not overlap.
    end_of_match: usize,
    /// How many of the bytes that are written next may be part of a match that starts before them. Any diversion
    /// may come to follow the start of a match, so its first bytes are within reach.
    reach: usize,
    /// The first few matches, each with the number of newlines before it.
    matches: Vec<(u64, Sample)>,
    count: u64,
    _charge: Charge,
}

impl<'q> TextQuery<'q> {
    /// Makes a query for `text`, which must not be empty.
    pub fn new(text: &'q [u8]) -> Self {
        let wanted =
            Wanted { finder: Finder::new(text), max_length: (text.len() + 8) * quadrigraphs::LENGTH };
        TextQuery { wanted, streams: BTreeMap::new() }
    }

    pub fn write(
        &mut self,
        budget: &Budget,
        diversion: i32,
        text: &[u8],
        provenance: FindProvenance,
    ) -> Outcome {
        let stream = match self.streams.entry(diversion) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Stream::new(budget, &self.wanted)?),
        };
        let new_reach = self.wanted.reach_after(text);
        if stream.matches.len() < MAX_MATCHES && (stream.reach > 0 || new_reach.is_some()) {
            stream.window.push(text, provenance()?)?;
        } else {
            stream.window.push_unexplained(text)?;
        }
        stream.reach = stream.reach.saturating_sub(text.len()).max(new_reach.unwrap_or(0));
        stream.shorten_if_over(BATCH_SIZE, &self.wanted)
    }

    /// Moves a diversion to the end of `target`, or discards it if there is no target.
    pub fn undivert(&mut self, diversion: i32, target: Option<i32>) -> Outcome {
        let Some((mut moved, target)) = self.streams.remove(&diversion).zip(target) else { return Ok(()) };
        match self.streams.entry(target) {
            Entry::Vacant(entry) => drop(entry.insert(moved)),
            Entry::Occupied(entry) => {
                moved.shorten_if_over(0, &self.wanted)?;
                let stream = entry.into_mut();
                stream.reach = self.wanted.max_length;
                stream.append(moved, &self.wanted)?;
            }
        }
        Ok(())
    }

    pub fn answer(mut self, explainer: &Explainer) -> String {
        let (needle, mut output) = (self.wanted.finder.needle(), self.streams.remove(&0));
        let (wanted, mut text) = (excerpt(needle), String::new());
        if output.as_mut().is_some_and(|output| output.search(usize::MAX, &self.wanted).is_err()) {
            return format!("the memory limit left no space to search for `{wanted}'\n");
        }
        let Some(output) = output.filter(|output| output.count > 0) else {
            return format!("`{wanted}' does not appear in the output\n");
        };
        for (newlines, sample) in &output.matches {
            let spelling =
                (sample.text() != needle).then(|| format!(", spelled `{}',", excerpt(sample.text())));
            let (line, spelling) = (newlines + 1, spelling.unwrap_or_default());
            text += &format!("`{wanted}' on line {line} of the output{spelling} comes from\n");
            text += &explainer.explain(sample);
        }
        let more = output.count - output.matches.len() as u64;
        if more > 0 {
            text += &format!("`{wanted}' appears {}\n", counted(more, "more time"));
        }
        text
    }
}

impl Wanted<'_> {
    /// If a match may start in `text`, returns how many of the bytes after the text may be part of that match.
    fn reach_after(&self, text: &[u8]) -> Option<usize> {
        let needle = self.finder.needle();
        if memchr::memchr(quadrigraphs::MARK, text).is_some() {
            return Some(self.max_length);
        }
        let last_starts = text.len().saturating_sub(needle.len() - 1)..text.len();
        if last_starts.into_iter().any(|start| text[start] == needle[0] && needle.starts_with(&text[start..]))
        {
            return Some(needle.len());
        }
        self.finder.find(text).map(|_| 0)
    }

    /// Returns the ranges of `text` that match, in order.
    fn find_all(&self, text: &[u8]) -> Vec<Range<usize>> {
        let mut ranges = quadrigraphs::find_spelled(text, &self.finder);
        ranges.extend(self.finder.find_iter(text).map(|start| start..start + self.finder.needle().len()));
        ranges.sort_by_key(|range| range.start);
        ranges
    }
}

impl Stream {
    fn new(budget: &Budget, wanted: &Wanted) -> Outcome<Stream> {
        let _charge = budget.charge(size_in_table::<Stream>())?;
        let window = Sample::new(budget);
        Ok(Stream {
            head: None,
            window,
            newlines: 0,
            searched: 0,
            end_of_match: 0,
            reach: wanted.max_length,
            matches: Vec::new(),
            count: 0,
            _charge,
        })
    }

    /// Records the new matches in the window that start before the offset `limit`.
    fn search(&mut self, limit: usize, wanted: &Wanted) -> Outcome {
        let (text, from) = (self.window.text(), self.end_of_match);
        for range in
            wanted.find_all(&text[from..]).into_iter().map(|range| from + range.start..from + range.end)
        {
            if range.end > self.searched && (self.end_of_match..limit).contains(&range.start) {
                (self.count, self.end_of_match) = (self.count + 1, range.end);
                if self.matches.len() < MAX_MATCHES {
                    let newlines = self.newlines + count_newlines(&text[..range.start]) as u64;
                    self.matches.push((newlines, self.window.copy(range)?));
                }
            }
        }
        self.searched = text.len();
        Ok(())
    }

    /// If the window has more than `spare` bytes that no later match can reach, searches it and drops those.
    fn shorten_if_over(&mut self, spare: usize, wanted: &Wanted) -> Outcome {
        let length = self.window.text().len();
        if length <= 2 * wanted.max_length + spare {
            return Ok(());
        }
        self.search(usize::MAX, wanted)?;
        if self.head.is_none() {
            self.head = Some(Box::new(self.window.copy(0..wanted.max_length)?));
        }
        let dropped = length - wanted.max_length;
        self.newlines += count_newlines(&self.window.text()[..dropped]) as u64;
        (self.searched, self.end_of_match) = (wanted.max_length, self.end_of_match.saturating_sub(dropped));
        self.window = self.window.copy(dropped..length)?;
        Ok(())
    }

    fn append(&mut self, other: Stream, wanted: &Wanted) -> Outcome {
        let Some(other_head) = &other.head else {
            self.window.append(&other.window)?;
            return self.shorten_if_over(BATCH_SIZE, wanted);
        };
        // The other diversion has counted the matches that start in it.
        let seam = self.window.text().len();
        let newlines = self.newlines + count_newlines(self.window.text()) as u64;
        self.window.append(other_head)?;
        self.search(seam, wanted)?;
        if self.head.is_none() {
            self.head = Some(Box::new(self.window.copy(0..wanted.max_length)?));
        }
        let later = other.matches.into_iter().map(|(before, sample)| (newlines + before, sample));
        self.matches.extend(later.take(MAX_MATCHES - self.matches.len()));
        (self.count, self.newlines) = (self.count + other.count, newlines + other.newlines);
        (self.window, self.searched, self.end_of_match) = (other.window, other.searched, other.end_of_match);
        Ok(())
    }
}
