//! The input stack: all the text that is yet to be scanned, from files and from expansions.
//!
//! The text lies in one buffer that grows downward. Pushing an expansion copies it in front of what is
//! left, so scanning runs from an expansion into the text after it without a check, and tail recursion
//! needs no memory. The buffer is padded: it has a spare block at each end.
//!
//! A stack of *layers* says where each stretch of the buffer came from. A text layer only records a
//! location, and is popped lazily, when a location is asked for. Every other layer is a [`Barrier`],
//! which the scanner cannot read through on its own. The bytes before the first barrier are *ready*.

mod expansions;
mod files;
mod open_file;
mod origins;

use std::ops::Range;

use open_file::OpenFile;

use crate::engine::arguments::ListRef;
use crate::engine::base::{BLOCK, Budget, Charge, Location, Outcome, Settings, block_mut, copy_before};
use crate::engine::macros::Mark;
use crate::engine::origins::{InputRuns, SourceId, Sources};
use crate::engine::syntax::Syntax;
use crate::profile::LineNumbers;
use crate::text::decimal;

/// Something in the input that is not simply more text.
pub enum Barrier {
    /// The end of the chunk that has been loaded from the innermost file.
    File,
    List(ListRef),
    Mark(Mark),
}

/// What comes next in the input, as far as that is known without reading from a file.
pub enum Lookahead {
    Byte(u8),
    /// The next chunk of the open file with this index must be read first.
    File(usize),
    /// A mark comes next, or the end of the input.
    NoText,
}

struct Layer {
    /// The position in the buffer at which the layer ends.
    end: usize,
    /// The `limit` to restore when the layer is popped.
    outer_limit: usize,
    kind: LayerKind,
}

enum LayerKind {
    /// An expansion, with the location of the call that made it.
    Text(Location),
    Barrier(Barrier),
}

pub struct Reader<'a> {
    buffer: Vec<u8>,
    /// The position of the next byte to read.
    position: usize,
    /// The position of the first barrier.
    limit: usize,
    /// The end of the top layer if that is a text layer, and otherwise 0.
    text_end: usize,
    /// The location of the top layer if that is a text layer.
    text_location: Location,
    layers: Vec<Layer>,
    /// The open files, one for each file barrier among the layers.
    files: Vec<OpenFile<'a>>,
    /// Where the file that was closed last ended.
    end_of_last_file: Location,
    barriers_reached: usize,
    bytes_handed_back: usize,
    syntax: Syntax,
    sources: Sources,
    /// The origins of the buffer.
    runs: InputRuns,
    /// The source of the text that is pushed without origins of its own. See `origins.rs`.
    new_text_source: SourceId,
    config: Config,
    charge: Charge,
}

/// What the settings of the run mean for the reader.
struct Config {
    /// Whether a builtin token is lost when the argument that holds it is pushed.
    drops_builtin_tokens: bool,
    /// Whether the scanner calls [`Reader::look_at_newline`].
    tracks_lookahead: bool,
    records_origins: bool,
    chunk_size: usize,
    growth: usize,
    shortest_list: usize,
}

impl<'a> Reader<'a> {
    pub(in crate::engine) fn new(settings: &Settings, records_origins: bool, budget: &Budget) -> Self {
        Reader {
            buffer: vec![0; BLOCK],
            position: 0,
            limit: 0,
            text_end: 0,
            text_location: Location::NOWHERE,
            layers: Vec::new(),
            files: Vec::new(),
            end_of_last_file: Location::NOWHERE,
            barriers_reached: 0,
            bytes_handed_back: 0,
            syntax: Syntax::new(settings.policies()),
            sources: Sources::new(budget.account()),
            runs: InputRuns::new(budget.account()),
            new_text_source: SourceId::UNKNOWN,
            config: Config {
                drops_builtin_tokens: settings.policies().defn_builtins.drops_tokens(),
                tracks_lookahead: settings.policies().line_numbers == LineNumbers::Ahead,
                records_origins,
                chunk_size: settings.tuning.chunk_size,
                growth: settings.tuning.input_growth,
                shortest_list: settings.tuning.shortest_list,
            },
            charge: budget.account(),
        }
    }

    #[inline(always)]
    pub fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    pub fn syntax_mut(&mut self) -> &mut Syntax {
        &mut self.syntax
    }
}

/// Reading.
impl Reader<'_> {
    /// Returns the bytes up to the first barrier.
    #[inline(always)]
    pub fn ready(&self) -> &[u8] {
        &self.buffer[self.position..self.limit]
    }

    /// Returns the ready bytes and `padding` more, which may be up to a block.
    #[inline(always)]
    pub(in crate::engine) fn ready_and(&self, padding: usize) -> &[u8] {
        &self.buffer[self.position..self.limit + padding]
    }

    /// Returns the whole buffer from the next byte on, without regard to barriers and with the padding.
    #[inline(always)]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.position..]
    }

    /// Moves past `length` bytes, which must be ready.
    #[inline(always)]
    pub(in crate::engine) fn skip(&mut self, length: usize) {
        self.position += length;
    }

    /// Returns the input height: how many bytes of the buffer are unread, counting the padding at its end.
    /// Unlike a position, a height stays valid when the buffer grows.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.buffer.len() - self.position
    }

    /// Returns how many times reading has come to a barrier.
    pub(in crate::engine) fn barriers_reached(&self) -> usize {
        self.barriers_reached
    }

    /// Takes the barrier that reading has come to, or returns `None` at the end of the input. A file's
    /// barrier stays until the file is closed.
    pub(in crate::engine) fn take_barrier(&mut self) -> Option<Barrier> {
        self.barriers_reached += 1;
        self.pop_text_before(self.position + 1);
        if self.layers.last()?.is_file() {
            return Some(Barrier::File);
        }
        if let LayerKind::Barrier(barrier) = self.pop_layer()? { Some(barrier) } else { None }
    }

    /// Looks at what comes next. This looks past the ends of files, which stay open.
    #[inline]
    pub(in crate::engine) fn look_ahead(&self) -> Lookahead {
        let mut file_index = self.files.len();
        for layer in self.layers.iter().rev() {
            match &layer.kind {
                _ if self.position < layer.end => return Lookahead::Byte(self.buffer[self.position]),
                LayerKind::Text(_) => {}
                LayerKind::Barrier(Barrier::List(list)) => return Lookahead::Byte(list.spelled().text()[0]),
                LayerKind::Barrier(Barrier::Mark(_)) => break,
                LayerKind::Barrier(Barrier::File) => {
                    file_index -= 1;
                    match self.files[file_index].waiting() {
                        None => return Lookahead::File(file_index),
                        Some([byte, ..]) => return Lookahead::Byte(*byte),
                        Some([]) => {}
                    }
                }
            }
        }
        Lookahead::NoText
    }

    /// Returns the builtin tokens that are yet to be read, each with the number of bytes before it.
    #[cfg(feature = "playground")]
    pub(in crate::engine) fn builtin_tokens_ahead(
        &self,
    ) -> impl Iterator<Item = (usize, crate::engine::macros::BuiltinId)> {
        self.layers.iter().rev().filter_map(|layer| match layer.kind {
            LayerKind::Barrier(Barrier::Mark(Mark::BuiltinToken(builtin))) => {
                Some((layer.end - self.position, builtin))
            }
            _ => None,
        })
    }
}

/// Locations.
impl Reader<'_> {
    /// Returns the location of the byte that was read last.
    #[inline(always)]
    pub(in crate::engine) fn location(&mut self) -> Location {
        self.location_before(self.position)
    }

    /// Returns the location of the next byte, which must be ready.
    #[inline(always)]
    pub(in crate::engine) fn next_location(&mut self) -> Location {
        self.location_before(self.position + 1)
    }

    /// Returns the location of the byte `offset` bytes on, if that takes no work to find out.
    #[inline(always)]
    pub(in crate::engine) fn cached_location_at(&self, offset: usize) -> Option<Location> {
        (self.position + offset < self.text_end).then_some(self.text_location)
    }

    /// Returns the location of the byte before `position`. This pops the layers that end before it, so
    /// no later call may ask about an earlier position.
    #[inline(always)]
    fn location_before(&mut self, position: usize) -> Location {
        if position <= self.text_end { self.text_location } else { self.find_location(position) }
    }

    #[cold]
    #[inline(never)]
    fn find_location(&mut self, position: usize) -> Location {
        self.pop_text_before(position);
        match (self.layers.last().map(|layer| &layer.kind), self.files.last_mut()) {
            (Some(LayerKind::Text(location)), _) => *location,
            (Some(LayerKind::Barrier(Barrier::File)), Some(file)) => file.count_lines(&self.buffer, position),
            // A list or a mark lies on the text layer of the expansion that it is part of.
            _ => self.layers.iter().rev().find_map(Layer::location).unwrap_or(Location::NOWHERE),
        }
    }
}

/// Pushing. Text is pushed in front of the input, so an expansion is pushed last part first.
impl Reader<'_> {
    /// Starts an expansion. Everything that is pushed from now until the next read has this location.
    #[inline(always)]
    pub(in crate::engine) fn begin_expansion(&mut self, location: Location) -> Outcome {
        if self.position <= self.text_end && self.text_location == location {
            Ok(())
        } else {
            self.begin_text_layer(location)
        }
    }

    #[inline(never)]
    pub fn push(&mut self, text: &[u8]) -> Outcome {
        self.push_unfilled(text.len())?.copy_from_slice(text);
        Ok(())
    }

    /// Pushes `length` bytes, and returns them for the caller to fill in.
    #[inline(always)]
    pub fn push_unfilled(&mut self, length: usize) -> Outcome<&mut [u8]> {
        self.reserve(length)?;
        self.position -= length;
        Ok(&mut self.buffer[self.position..self.position + length])
    }

    #[inline(always)]
    pub(in crate::engine) fn push_byte(&mut self, byte: u8) -> Outcome {
        self.push_unfilled(1)?[0] = byte;
        Ok(())
    }

    /// Pushes part of a padded buffer.
    #[inline(always)]
    pub(in crate::engine) fn push_padded(&mut self, source: &[u8], range: Range<usize>) -> Outcome {
        match copy_before(&mut self.buffer, self.position, source, range.clone()) {
            Some(start) => self.position = start,
            None => {
                std::hint::cold_path();
                self.push(&source[range])?;
            }
        }
        Ok(())
    }

    /// Pushes a number in decimal.
    #[inline]
    pub fn push_number(&mut self, value: i64) -> Outcome {
        self.reserve(BLOCK)?;
        self.position -= BLOCK - decimal(value, block_mut(&mut self.buffer, self.position - BLOCK));
        Ok(())
    }

    /// Pushes a mark, which applies to the text that was pushed just before.
    pub fn push_mark(&mut self, mark: Mark) -> Outcome {
        self.push_barrier(Barrier::Mark(mark))
    }

    /// Pushes a barrier in the middle of an expansion.
    fn push_barrier(&mut self, barrier: Barrier) -> Outcome {
        let location = self.text_location;
        self.push_layer(LayerKind::Barrier(barrier))?;
        self.push_layer(LayerKind::Text(location))
    }

    /// Makes sure that `length` bytes can be pushed, with a block to spare.
    #[inline(always)]
    fn reserve(&mut self, length: usize) -> Outcome {
        if self.position >= length + BLOCK { Ok(()) } else { self.grow(length) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, length: usize) -> Outcome {
        let old_size = self.buffer.len();
        self.charge.reserve(&mut self.buffer, length.saturating_add(BLOCK + self.config.growth))?;
        self.buffer.resize(self.buffer.capacity(), 0);
        let added = self.buffer.len() - old_size;
        self.buffer.copy_within(self.position..old_size, self.position + added);
        self.move_layers_up(0, added, usize::MAX);
        Ok(())
    }
}

/// The stack of layers.
impl Reader<'_> {
    #[cold]
    #[inline(never)]
    fn begin_text_layer(&mut self, location: Location) -> Outcome {
        self.pop_text_before(self.position + 1);
        // The text that was read is about to be overwritten, so its lines are counted now.
        self.find_location(self.position);
        if self.text_end != 0 && self.text_location == location {
            return Ok(());
        }
        self.push_layer(LayerKind::Text(location))
    }

    fn push_layer(&mut self, kind: LayerKind) -> Outcome {
        self.reserve(0)?;
        let layer = Layer { end: self.position, outer_limit: self.limit, kind };
        let is_barrier = layer.is_barrier();
        self.charge.push(&mut self.layers, layer)?;
        if is_barrier {
            self.limit = self.position;
        }
        self.cache_top_layer();
        Ok(())
    }

    /// Pops the top layer, which has no bytes left.
    fn pop_layer(&mut self) -> Option<LayerKind> {
        let layer = self.layers.pop()?;
        self.limit = layer.outer_limit;
        self.cache_top_layer();
        Some(layer.kind)
    }

    /// Pops the text layers that end before `position`.
    fn pop_text_before(&mut self, position: usize) {
        while self.layers.pop_if(|layer| layer.end < position && !layer.is_barrier()).is_some() {}
        self.cache_top_layer();
    }

    #[inline]
    fn cache_top_layer(&mut self) {
        (self.text_end, self.text_location) = match self.layers.last() {
            Some(&Layer { end, kind: LayerKind::Text(location), .. }) => (end, location),
            _ => (0, Location::NOWHERE),
        };
    }

    /// Records that the bytes up to position `last_moved` were moved up by `distance`. They belong to the
    /// layers from index `first_layer` on.
    fn move_layers_up(&mut self, first_layer: usize, distance: usize, last_moved: usize) {
        let files = self.layers[first_layer..].iter().filter(|layer| layer.is_file()).count();
        self.files.iter_mut().rev().take(files).for_each(|file| file.move_up(distance));
        let moved = |position: usize| if position <= last_moved { position + distance } else { position };
        for layer in &mut self.layers[first_layer..] {
            (layer.end, layer.outer_limit) = (moved(layer.end), moved(layer.outer_limit));
        }
        (self.position, self.limit) = (moved(self.position), moved(self.limit));
        self.cache_top_layer();
    }
}

impl Layer {
    #[inline]
    fn is_barrier(&self) -> bool {
        matches!(self.kind, LayerKind::Barrier(_))
    }

    fn is_file(&self) -> bool {
        matches!(self.kind, LayerKind::Barrier(Barrier::File))
    }

    fn location(&self) -> Option<Location> {
        if let LayerKind::Text(location) = self.kind { Some(location) } else { None }
    }
}
