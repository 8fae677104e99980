//! The input stack: one buffer that grows downward, so that pushing text back is a copy and
//! reading runs from an expansion into what follows it without a check.
//!
//! Layers say where each stretch of the buffer came from. A text layer only gives a location, and
//! is popped when someone asks for one. Every other layer is a barrier: `limit` is the end of the
//! topmost, and the scanner must come back here to get past it.

mod fence;
mod file;
mod sources;

use std::ops::Range;

pub use fence::Fence;
use file::OpenFile;
pub use sources::Sources;

use crate::engine::arguments::ListRef;
use crate::engine::base::{BLOCK, Charge, Location, Stop, block_mut, copy_before};
use crate::engine::macros::{BuiltinId, Mark};
use crate::engine::syntax::ByteQuotes;
use crate::text::decimal;

/// What the scanner cannot simply read on through.
pub enum Barrier {
    /// The end of what has been read of the innermost file.
    File,
    List(ListRef),
    Mark(Mark),
}

enum Kind {
    Text(Location),
    Barrier(Barrier),
}

struct Layer {
    end: usize,
    /// The `limit` to go back to.
    outer_limit: usize,
    kind: Kind,
}

/// What comes next, as far as can be told without reading.
pub enum Ahead {
    Byte(u8),
    /// The file with this index must be read to tell.
    File(usize),
    NoText,
}

pub struct Input<'a> {
    buffer: Vec<u8>,
    /// The next byte to read.
    at: usize,
    limit: usize,
    /// The end and location of the top layer if it is text. Otherwise the end is 0.
    text_end: usize,
    text_location: Location,
    layers: Vec<Layer>,
    /// One for each layer that is a file.
    files: Vec<OpenFile<'a>>,
    /// Where the file that was closed last ended.
    last_place: Location,
    barriers_met: usize,
    charge: Charge,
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
            last_place: Location::NOWHERE,
            barriers_met: 0,
            charge,
        }
    }

    /// The bytes up to the next barrier.
    #[inline(always)]
    pub fn ready(&self) -> &[u8] {
        &self.buffer[self.at..self.limit]
    }

    /// Reads `length` bytes that are ready.
    #[inline(always)]
    pub fn skip(&mut self, length: usize) {
        self.at += length;
    }

    /// All that is in the buffer from the next byte on, past any barrier and with the padding.
    #[inline(always)]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.at..]
    }

    /// For the fast paths: the buffer, with the next byte, the limit, and the end of the text that
    /// has [`Self::text_location`].
    #[inline(always)]
    pub fn window(&mut self) -> (&mut Vec<u8>, [usize; 3]) {
        (&mut self.buffer, [self.at, self.limit, self.text_end])
    }

    /// For the fast paths: where reading or pushing has got to in the window.
    #[inline(always)]
    pub fn move_to(&mut self, position: usize) {
        self.at = position;
    }

    #[inline(always)]
    pub fn text_location(&self) -> Location {
        self.text_location
    }

    /// How many times a barrier was reached.
    pub fn barriers_met(&self) -> usize {
        self.barriers_met
    }

    /// Takes the barrier that reading has reached, but leaves a file open. `None` at the end.
    pub fn take_barrier(&mut self) -> Option<Barrier> {
        self.barriers_met += 1;
        self.pop_text_before(self.at + 1);
        if self.layers.last()?.is_file() {
            return Some(Barrier::File);
        }
        if let Kind::Barrier(barrier) = self.pop_layer()? { Some(barrier) } else { None }
    }

    /// Looks past the ends of files, which stay open.
    #[inline]
    pub fn peek(&self) -> Ahead {
        let mut files = self.files.len();
        for layer in self.layers.iter().rev() {
            match &layer.kind {
                _ if self.at < layer.end => return Ahead::Byte(self.buffer[self.at]),
                Kind::Text(_) => {}
                Kind::Barrier(Barrier::List(list)) => return Ahead::Byte(list.spelled()[0]),
                Kind::Barrier(Barrier::Mark(_)) => break,
                Kind::Barrier(Barrier::File) => {
                    files -= 1;
                    match self.files[files].waiting() {
                        None => return Ahead::File(files),
                        Some([byte, ..]) => return Ahead::Byte(*byte),
                        Some([]) => {}
                    }
                }
            }
        }
        Ahead::NoText
    }

    /// The builtin tokens that are still to read, each with the number of bytes before it.
    pub fn tokens_ahead(&self) -> impl Iterator<Item = (usize, BuiltinId)> {
        self.layers.iter().rev().filter_map(|layer| match layer.kind {
            Kind::Barrier(Barrier::Mark(Mark::Token(builtin))) => Some((layer.end - self.at, builtin)),
            _ => None,
        })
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

    /// Where the next byte, which is ready, comes from.
    #[inline(always)]
    pub fn next_location(&mut self) -> Location {
        self.location_before(self.at + 1)
    }

    /// Where the byte before `position` came from. Positions asked about must not go back.
    #[inline(always)]
    fn location_before(&mut self, position: usize) -> Location {
        if position <= self.text_end { self.text_location } else { self.find_location(position) }
    }

    #[cold]
    #[inline(never)]
    fn find_location(&mut self, position: usize) -> Location {
        self.pop_text_before(position);
        match (self.layers.last().map(|layer| &layer.kind), self.files.last_mut()) {
            (Some(Kind::Text(location)), _) => *location,
            (Some(Kind::Barrier(Barrier::File)), Some(file)) => file.count_lines(&self.buffer, position),
            // A list or a mark lies on the text of the expansion that it is part of.
            _ => self.layers.iter().rev().find_map(Layer::location).unwrap_or(Location::NOWHERE),
        }
    }

    fn pop_text_before(&mut self, position: usize) {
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

    #[cold]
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

    fn push_layer(&mut self, kind: Kind) -> Result<(), Stop> {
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
    fn pop_layer(&mut self) -> Option<Kind> {
        let layer = self.layers.pop()?;
        self.limit = layer.outer_limit;
        self.cache_top();
        Some(layer.kind)
    }

    /// Pushes a barrier in the middle of an expansion.
    pub fn push_barrier(&mut self, barrier: Barrier) -> Result<(), Stop> {
        let location = self.text_location;
        self.push_layer(Kind::Barrier(barrier))?;
        self.push_layer(Kind::Text(location))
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
        self.move_up(0, if old == 0 { added - BLOCK } else { added }, usize::MAX);
        Ok(())
    }

    /// Adds `distance`, which may wrap around, to the positions of the layers from `first` up. Of their
    /// limits, those beyond `last` stay.
    fn move_up(&mut self, first: usize, distance: usize, last: usize) {
        let files = self.layers[first..].iter().filter(|layer| layer.is_file()).count();
        self.files.iter_mut().rev().take(files).for_each(|file| file.move_up(distance));
        let moved =
            |position: usize| if position <= last { position.wrapping_add(distance) } else { position };
        for layer in &mut self.layers[first..] {
            (layer.end, layer.outer_limit) = (moved(layer.end), moved(layer.outer_limit));
        }
        (self.at, self.limit) = (moved(self.at), moved(self.limit));
        self.cache_top();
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
        self.reserve(range.end - range.start)?;
        self.at = copy_before(&mut self.buffer, self.at, source, range);
        Ok(())
    }

    /// Pushes one or more parts of a padded `source`, `length` bytes in all, as a quoted list.
    #[inline(always)]
    pub fn push_items(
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
            at = copy_before(buffer, at - 1, source, item) - 2;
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
    fn is_file(&self) -> bool {
        matches!(self.kind, Kind::Barrier(Barrier::File))
    }

    #[inline]
    fn location(&self) -> Option<Location> {
        if let Kind::Text(location) = self.kind { Some(location) } else { None }
    }
}
