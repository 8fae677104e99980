//! Keeps the origins of the input, in a run that records them.
//!
//! Text that is copied from a [`Passage`] brings its origins along. Any other text, such as a number or the
//! quotes of `$@`, is *new text*. [`Reader::push_as`] says what its source is.

use super::Reader;
use crate::engine::base::{Charge, Outcome};
use crate::engine::origins::{Origin, Passage, Runs, SourceId, Sources, Span};

impl Reader<'_> {
    #[inline(always)]
    pub fn records_origins(&self) -> bool {
        self.config.records_origins
    }

    #[inline(always)]
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub fn sources_mut(&mut self) -> &mut Sources {
        &mut self.sources
    }

    /// Makes `source` the source of the new text that is pushed next.
    pub fn push_as(&mut self, source: SourceId) -> Outcome {
        self.new_text_source = source;
        self.runs.set_above(self.height(), source.start())
    }

    /// Pushes a copy of some text in a padded buffer, with its origins.
    #[inline(always)]
    pub fn push_passage(&mut self, passage: Passage) -> Outcome {
        if self.records_origins() {
            self.runs.push(self.height(), passage.spans_backward())?;
        }
        self.push_padded(passage.buffer, passage.range)
    }

    /// Goes back to pushing new text, after a passage.
    #[inline(always)]
    pub(super) fn resume_new_text(&mut self) -> Outcome {
        if self.records_origins() { self.push_as(self.new_text_source) } else { Ok(()) }
    }

    /// Pushes `text`, whose origins are `spans`. Their lengths must add up to that of the text.
    pub fn push_with_origins(
        &mut self,
        text: &[u8],
        spans: impl DoubleEndedIterator<Item = Span>,
    ) -> Outcome {
        self.runs.push(self.height(), spans.rev())?;
        self.push(text)
    }

    /// Gives `target` the origins of `length` ready bytes, which lie `offset` bytes on and are copied to `position`
    /// in the target's buffer. No later call may ask about the bytes before those.
    #[inline(always)]
    pub(in crate::engine) fn copy_origins(
        &mut self,
        (offset, length): (usize, usize),
        target: &mut Runs,
        position: usize,
        charge: &Charge,
    ) -> Outcome {
        self.runs.copy_to(self.height() - offset, length, target, position, charge)
    }

    /// Returns the origin of the byte that was read last, if nothing has been pushed since.
    pub(in crate::engine) fn origin_of_last_byte(&self) -> Origin {
        self.runs.origin_at(self.height() + 1)
    }
}
