//! The input stack: one buffer that grows downward, so that pushing text back is a copy and
//! reading runs from an expansion into what follows it without a check.
//!
//! Layers say where each stretch of the buffer came from. A text layer only gives a location, and
//! is popped when someone asks for one. Every other layer is a barrier: `limit` is the end of the
//! topmost, and the scanner must come back here to get past it.

use std::ops::Range;

use super::budget::Charge;
use super::file::OpenFile;
use super::list::ListRef;
use super::scan::{BLOCK, block_mut, try_copy_down};
use super::syntax::ByteQuotes;
use super::{BuiltinId, Location, Stop};
use crate::text::decimal;

pub(super) enum Kind {
    Text(Location),
    /// The innermost of `files` that no layer above stands for.
    File,
    List(ListRef),
    Token(BuiltinId),
}

pub(super) struct Layer {
    pub end: usize,
    /// The `limit` to go back to.
    outer_limit: usize,
    pub kind: Kind,
}

pub struct Input<'a> {
    pub(super) buffer: Vec<u8>,
    /// The next byte to read.
    pub(super) at: usize,
    pub(super) limit: usize,
    /// The end and location of the top layer if it is text. Otherwise the end is 0.
    pub(super) text_end: usize,
    pub(super) text_location: Location,
    pub(super) layers: Vec<Layer>,
    pub(super) files: Vec<OpenFile<'a>>,
    /// How many times a barrier was reached.
    pub(super) barriers_met: usize,
    pub(super) charge: Charge,
}

impl<'a> Input<'a> {
    pub fn new(charge: Charge) -> Self {
        Input {
            buffer: Vec::new(),
            at: 0,
            limit: 0,
            text_end: 0,
            text_location: Location::NOWHERE,
            layers: Vec::new(),
            files: Vec::new(),
            barriers_met: 0,
            charge,
        }
    }

    /// The bytes up to the next barrier.
    #[inline(always)]
    pub fn ready(&self) -> &[u8] {
        &self.buffer[self.at..self.limit]
    }

    /// The bytes in the buffer that are still to read. Unlike `at`, growth does not change it.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.buffer.len() - self.at
    }

    /// Where the byte last read came from.
    #[inline(always)]
    pub fn location(&mut self) -> Location {
        self.location_before(self.at)
    }

    /// Where the byte at `position` came from, if that takes no work to tell.
    #[inline(always)]
    pub fn known_location(&self, position: usize) -> Option<Location> {
        (position < self.text_end).then_some(self.text_location)
    }

    /// Where the byte before `position` came from. Positions asked about must not go back.
    #[inline(always)]
    pub fn location_before(&mut self, position: usize) -> Location {
        if position <= self.text_end { self.text_location } else { self.find_location(position) }
    }

    #[inline(never)]
    pub(super) fn find_location(&mut self, position: usize) -> Location {
        self.pop_text_before(position);
        match (self.layers.last().map(|layer| &layer.kind), self.files.last_mut()) {
            (Some(Kind::Text(location)), _) => *location,
            (Some(Kind::File), Some(file)) => file.count_lines(&self.buffer, position),
            // A list or a token lies on the text of the expansion that it is part of.
            _ => self.layers.iter().rev().find_map(Layer::location).unwrap_or(Location::NOWHERE),
        }
    }

    pub(super) fn pop_text_before(&mut self, position: usize) {
        while self.layers.pop_if(|layer| layer.end < position && layer.location().is_some()).is_some() {}
        self.cache_top();
    }

    #[inline]
    fn cache_top(&mut self) {
        (self.text_end, self.text_location) = match self.layers.last() {
            Some(&Layer { end, kind: Kind::Text(location), .. }) => (end, location),
            _ => (0, Location::NOWHERE),
        };
    }

    /// Starts an expansion. All that is pushed until the next read has this location.
    #[inline(always)]
    pub fn begin(&mut self, location: Location) -> Result<(), Stop> {
        if self.at <= self.text_end && self.text_location == location {
            Ok(())
        } else {
            self.begin_layer(location)
        }
    }

    #[inline(never)]
    fn begin_layer(&mut self, location: Location) -> Result<(), Stop> {
        self.pop_text_before(self.at + 1);
        // The text that was read is about to be overwritten, so its lines are counted now.
        self.find_location(self.at);
        if self.text_end != 0 && self.text_location == location {
            return Ok(());
        }
        self.push_layer(Kind::Text(location))
    }

    pub(super) fn push_layer(&mut self, kind: Kind) -> Result<(), Stop> {
        self.reserve(0)?;
        let layer = Layer { end: self.at, outer_limit: self.limit, kind };
        let is_barrier = layer.location().is_none();
        self.charge.push(&mut self.layers, layer)?;
        if is_barrier {
            self.limit = self.at;
        }
        self.cache_top();
        Ok(())
    }

    /// Pops the top layer, which has no bytes left.
    pub(super) fn pop_layer(&mut self) -> Option<Kind> {
        let layer = self.layers.pop()?;
        self.limit = layer.outer_limit;
        self.cache_top();
        Some(layer.kind)
    }

    /// Pushes a barrier in the middle of an expansion.
    fn push_within(&mut self, kind: Kind) -> Result<(), Stop> {
        let location = self.text_location;
        self.push_layer(kind)?;
        self.push_layer(Kind::Text(location))
    }

    pub fn push_list(&mut self, list: ListRef) -> Result<(), Stop> {
        self.push_within(Kind::List(list))
    }

    pub fn push_token(&mut self, builtin: BuiltinId) -> Result<(), Stop> {
        self.push_within(Kind::Token(builtin))
    }

    /// Makes room to push `length` bytes, with a block to spare.
    #[inline(always)]
    fn reserve(&mut self, length: usize) -> Result<(), Stop> {
        if self.at >= length + BLOCK { Ok(()) } else { self.grow(length) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, length: usize) -> Result<(), Stop> {
        let old = self.buffer.len();
        self.charge.reserve(&mut self.buffer, length.saturating_add(128 * BLOCK))?;
        self.buffer.resize(self.buffer.capacity(), 0);
        let added = self.buffer.len() - old;
        self.buffer.copy_within(self.at..old, self.at + added);
        self.move_up(0, if old == 0 { added - BLOCK } else { added });
        Ok(())
    }

    /// Adds `distance` to every position that belongs to the layers from `first` up.
    fn move_up(&mut self, first: usize, distance: usize) {
        let files = self.layers[first..].iter().filter(|layer| matches!(layer.kind, Kind::File)).count();
        self.files.iter_mut().rev().take(files).for_each(|file| file.counted += distance);
        let bottom = self.layers[..first].last().map_or(self.buffer.len() - BLOCK, |file| file.end);
        self.limit = self.layers[first..].iter_mut().fold(bottom, |limit, layer| {
            layer.end += distance;
            layer.outer_limit = limit;
            if layer.location().is_some() { limit } else { layer.end }
        });
        self.at += distance;
        self.cache_top();
    }

    /// Takes `range`, the unread part of the file at layer `index`, out of the buffer.
    pub(super) fn remove(&mut self, index: usize, range: Range<usize>) {
        self.buffer.copy_within(self.at..range.start, self.at + range.len());
        self.move_up(index + 1, range.len());
    }

    pub fn push(&mut self, text: &[u8]) -> Result<(), Stop> {
        self.claim(text.len())?.copy_from_slice(text);
        Ok(())
    }

    /// Pushes `length` bytes for the caller to fill in.
    #[inline(always)]
    pub fn claim(&mut self, length: usize) -> Result<&mut [u8], Stop> {
        self.reserve(length)?;
        self.at -= length;
        Ok(&mut self.buffer[self.at..self.at + length])
    }

    #[inline(always)]
    pub fn push_byte(&mut self, byte: u8) -> Result<(), Stop> {
        self.claim(1)?[0] = byte;
        Ok(())
    }

    /// Pushes part of a padded `source`.
    #[inline(always)]
    pub fn push_padded(&mut self, source: &[u8], range: Range<usize>) -> Result<(), Stop> {
        if range.end - range.start <= 4 * BLOCK
            && let Some(at) = try_copy_down(&mut self.buffer, self.at, source, range.clone())
        {
            self.at = at;
            return Ok(());
        }
        self.push(&source[range])
    }

    /// Pushes one or more parts of a padded `source`, `length` bytes in all, as a quoted list.
    #[inline(always)]
    pub(super) fn push_items(
        &mut self,
        source: &[u8],
        items: impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator,
        length: usize,
        quotes: ByteQuotes,
    ) -> Result<(), Stop> {
        self.reserve(length + 3 * items.len())?;
        let (buffer, mut at) = (&mut self.buffer[..], self.at);
        for item in items.rev() {
            buffer[at - 1] = quotes.close;
            at = try_copy_down(buffer, at - 1, source, item).expect("there is room") - 2;
            buffer[at..at + 2].copy_from_slice(&[b',', quotes.open]);
        }
        // The first item needs no comma.
        self.at = at + 1;
        Ok(())
    }

    #[inline]
    pub fn push_number(&mut self, value: i64) -> Result<(), Stop> {
        self.reserve(BLOCK)?;
        self.at -= BLOCK - decimal(value, block_mut(&mut self.buffer, self.at - BLOCK));
        Ok(())
    }
}

impl Layer {
    #[inline]
    fn location(&self) -> Option<Location> {
        if let Kind::Text(location) = self.kind { Some(location) } else { None }
    }
}
