//! The origins of a buffer that grows at its end, such as the arena or a body.

use std::ops::Range;

use super::span::{Origin, Span};
use crate::engine::base::{Charge, Outcome};

/// A run, which lasts until the next one starts.
#[derive(Clone, Copy)]
struct Run {
    /// The position of the run's first byte in the buffer.
    start: usize,
    origin: Origin,
}

impl Run {
    #[inline(always)]
    fn origin_at(self, position: usize) -> Origin {
        self.origin.after(position - self.start)
    }
}

/// The runs of one buffer, in order. The list is empty if origins are not recorded.
///
/// Nothing needs doing when text is dropped from the end of the buffer. Its runs are removed when new text
/// takes its place.
#[derive(Default)]
pub struct Runs(Vec<Run>);

impl Runs {
    /// The runs of a buffer whose origins are not recorded.
    pub const NONE: &Runs = &Runs(Vec::new());

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Records that the text from `position` to the end of the buffer starts at `origin`.
    #[inline(always)]
    pub fn set_from(&mut self, position: usize, origin: Origin, charge: &Charge) -> Outcome {
        while self.0.pop_if(|run| run.start >= position).is_some() {}
        if self.0.last().is_some_and(|run| run.origin_at(position) == origin) {
            return Ok(());
        }
        self.add(position, origin, charge)
    }

    /// Like [`Self::set_from`], where `position` is after the start of the last run, and `origin` does not
    /// continue that run.
    #[inline(always)]
    pub(super) fn add(&mut self, position: usize, origin: Origin, charge: &Charge) -> Outcome {
        while self.0.len() == self.0.capacity() {
            make_space(&mut self.0, |run| run.origin = Origin::UNKNOWN, charge)?;
        }
        self.0.push(Run { start: position, origin });
        Ok(())
    }

    /// Returns the runs that start at or before `position`. Most positions are in the last run.
    #[inline(always)]
    fn up_to(&self, position: usize) -> &[Run] {
        match self.0.last() {
            Some(last) if last.start > position => {
                &self.0[..self.0.partition_point(|run| run.start <= position)]
            }
            _ => &self.0,
        }
    }

    /// Records that the text from `position` to the end of the buffer is a copy of `passage`.
    #[inline]
    pub fn copy_from(&mut self, mut position: usize, passage: &Passage, charge: &Charge) -> Outcome {
        for span in passage.spans() {
            self.set_from(position, span.start, charge)?;
            position += span.length;
        }
        Ok(())
    }

    /// Returns the origins of the bytes in `range`, as spans that are not empty.
    #[inline(always)]
    pub fn spans(&self, range: Range<usize>) -> impl DoubleEndedIterator<Item = Span> + use<'_> {
        let Range { start, end } = range;
        let first = self.up_to(start).len().saturating_sub(1);
        let later = if start < end { &self.0[first..] } else { &[] };
        let runs = &later[..later.iter().take_while(|run| run.start < end).count()];
        (0..runs.len()).map(move |index| {
            let from = runs[index].start.max(start);
            runs[index].origin_at(from).span(runs.get(index + 1).map_or(end, |next| next.start) - from)
        })
    }
}

/// Makes space in a full list of runs. A list may take an eighth of the memory limit. Beyond that, the runs in its
/// middle are merged into one, to which `forget` gives an unknown origin. So a runaway recursion keeps the
/// origins at both of its ends, and is not refused much earlier than in a plain run.
#[cold]
#[inline(never)]
pub(super) fn make_space<R>(runs: &mut Vec<R>, forget: fn(&mut R), charge: &Charge) -> Outcome {
    const MIN_LENGTH: usize = 64;
    if runs.len() < MIN_LENGTH || size_of_val(&runs[..]) < charge.budget().limit() / 8 {
        return charge.reserve(runs, 1);
    }
    let kept = runs.len() / 4;
    forget(&mut runs[kept]);
    runs.drain(kept + 1..runs.len() - kept);
    Ok(())
}

/// Some text in a buffer, with the origins of that buffer.
#[derive(Clone)]
pub struct Passage<'p> {
    pub buffer: &'p [u8],
    pub range: Range<usize>,
    pub runs: &'p Runs,
}

impl<'p> Passage<'p> {
    #[inline(always)]
    pub fn text(&self) -> &'p [u8] {
        &self.buffer[self.range.clone()]
    }

    /// Returns the part of the passage at `range`, which counts from the passage's start.
    #[inline(always)]
    pub fn part(&self, range: Range<usize>) -> Passage<'p> {
        Passage { range: self.range.start + range.start..self.range.start + range.end, ..*self }
    }

    /// Returns the origins of the text, in order. There are none if origins are not recorded.
    #[inline(always)]
    pub fn spans(&self) -> impl DoubleEndedIterator<Item = Span> + use<'p> {
        self.runs.spans(self.range.clone())
    }

    /// Returns the origin of as much of the start of the text as came from one place.
    #[inline(always)]
    pub fn first_span(&self) -> Span {
        let (Range { start, end }, earlier) = (self.range.clone(), self.runs.up_to(self.range.start));
        let end = self.runs.0.get(earlier.len()).map_or(end, |next| next.start.min(end));
        earlier
            .last()
            .filter(|_| start < end)
            .map_or(Span::UNKNOWN, |run| run.origin_at(start).span(end - start))
    }

    /// Returns the same spans as [`Self::spans`], last first. This is the faster way.
    #[inline(always)]
    pub fn spans_backward(&self) -> impl Iterator<Item = Span> + use<'p> {
        let Range { start, mut end } = self.range;
        let runs = if start < end { self.runs.up_to(end - 1) } else { &[] };
        runs.iter().rev().map_while(move |run| {
            let from = run.start.max(start);
            (from < end).then(|| run.origin_at(from).span(std::mem::replace(&mut end, from) - from))
        })
    }

    /// Returns the text in stretches that each came from one place, with the origin of each.
    pub fn stretches(&self) -> impl Iterator<Item = (&'p [u8], Origin)> + use<'p> {
        let (mut rest, mut spans) = (self.text(), self.spans());
        std::iter::from_fn(move || {
            let span = spans.next().unwrap_or(Origin::UNKNOWN.span(rest.len()));
            rest.split_off(..span.length).filter(|text| !text.is_empty()).map(|text| (text, span.start))
        })
    }
}
