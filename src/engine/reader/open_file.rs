//! One file on the input stack. It is read a chunk at a time, and its lines are counted only when a
//! location is asked for.

use std::io::{self, Read};
use std::mem;
use std::ops::{Deref, DerefMut, Range};

use crate::engine::base::{Budget, Charge, Location, Outcome};
use crate::engine::origins::{Origin, SourceId, Sources};
use crate::host::{InputStream, Stream};
use crate::text::count_newlines;

/// A buffer to read into, which starts at a cache line. On AMD processors the kernel copies five times
/// more slowly to an address just past the start of a page, which is where allocators put large blocks.
#[derive(Default)]
pub(super) struct Chunk {
    allocation: Vec<u8>,
    aligned: Range<usize>,
}

impl Chunk {
    fn new(size: usize) -> Chunk {
        const CACHE_LINE: usize = 64;
        let allocation = vec![0; size + CACHE_LINE];
        let start = allocation.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        Chunk { allocation, aligned: start..start + size }
    }
}

impl Deref for Chunk {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.allocation[self.aligned.clone()]
    }
}

impl DerefMut for Chunk {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.allocation[self.aligned.clone()]
    }
}

pub struct OpenFile<'a> {
    stream: InputStream<'a>,
    chunk: Chunk,
    /// How many bytes at the start of `chunk` have been read, but are not yet in the input buffer.
    waiting: usize,
    /// How many bytes have been read from the stream.
    offset: usize,
    /// The source that holds the text of the last chunk, if the run records origins.
    source: SourceId,
    has_ended: bool,
    /// The position in the input buffer up to which the file's lines have been counted.
    counted: usize,
    /// The location of the byte before `counted`.
    location: Location,
    /// Whether the byte before `counted` is a newline.
    is_after_newline: bool,
    /// The line after the last newline that the scanner has looked at without reading it.
    line_ahead: u32,
    open_calls: usize,
    _charge: Charge,
}

impl<'a> OpenFile<'a> {
    /// `file` is its number among the sources, and `position` is where its text ends in the input buffer.
    pub(super) fn new(
        stream: InputStream<'a>,
        file: u32,
        position: usize,
        max_chunk_size: usize,
        open_calls: usize,
        budget: &Budget,
    ) -> Outcome<Self> {
        let useful_size = stream.size().map_or(usize::MAX, |size| size.clamp(512, 1 << 30) as usize);
        let chunk_size = max_chunk_size.min(useful_size);
        Ok(OpenFile {
            _charge: budget.charge(chunk_size + size_of::<OpenFile>())?,
            stream,
            chunk: Chunk::new(chunk_size),
            waiting: 0,
            offset: 0,
            source: SourceId::UNKNOWN,
            has_ended: false,
            counted: position,
            location: Location { file, line: 0 },
            is_after_newline: true,
            line_ahead: 0,
            open_calls,
        })
    }

    pub fn stream(&self) -> &InputStream<'a> {
        &self.stream
    }

    /// Returns the location of the last byte whose line has been counted.
    pub fn location(&self) -> Location {
        self.location
    }

    /// Returns the location of the byte after [`Self::location`].
    pub fn next_location(&self) -> Location {
        Location { line: self.location.line.wrapping_add(self.is_after_newline.into()), ..self.location }
    }

    /// Returns how many calls were open when the file was opened. This is 0 in a plain run.
    pub fn open_calls(&self) -> usize {
        self.open_calls
    }

    /// Returns the text that has been read but is not yet in the input buffer. It is empty at the end of
    /// the file, and `None` if the next chunk has to be read first.
    pub fn waiting(&self) -> Option<&[u8]> {
        (self.waiting > 0 || self.has_ended).then(|| &self.chunk[..self.waiting])
    }

    /// Returns the position in the input buffer up to which lines have been counted. Every expansion lies
    /// before it, and the file's unread text after it.
    pub(super) fn counted(&self) -> usize {
        self.counted
    }

    /// Reads the next chunk, which may wait for input. Returns the chunk's offset in the file, and its text.
    pub(super) fn read(&mut self) -> io::Result<(usize, &[u8])> {
        // A file that cannot be read counts as ended.
        self.has_ended = true;
        self.waiting = self.stream.read(&mut self.chunk)?;
        self.has_ended = self.waiting == 0;
        self.offset += self.waiting;
        Ok((self.offset - self.waiting, &self.chunk[..self.waiting]))
    }

    /// Adds the text that is waiting to the `sources`, and returns its origin.
    pub(super) fn record_waiting(&mut self, sources: &mut Sources) -> Outcome<Origin> {
        let (offset, text) = (self.offset - self.waiting, &self.chunk[..self.waiting]);
        let origin = sources.record_chunk(self.location.file, self.source, offset, text)?;
        self.source = origin.source;
        Ok(origin)
    }

    /// Lends out the chunk, with the length of the text that is waiting in it.
    pub(super) fn take_chunk(&mut self) -> (Chunk, usize) {
        (mem::take(&mut self.chunk), mem::take(&mut self.waiting))
    }

    /// Takes the chunk back, once its text has been copied to `position` in the input buffer.
    pub(super) fn return_chunk(&mut self, chunk: Chunk, position: usize) {
        (self.chunk, self.counted) = (chunk, position);
    }

    /// Returns the location of the byte before `position` in the input `buffer`. A newline belongs to the
    /// line that it ends.
    #[inline]
    pub(super) fn count_lines(&mut self, buffer: &[u8], position: usize) -> Location {
        if let Some([before @ .., last]) = buffer.get(self.counted..position) {
            let lines = count_newlines(before) + usize::from(self.is_after_newline);
            self.location.line = self.location.line.wrapping_add(lines as u32);
            self.is_after_newline = *last == b'\n';
            self.counted = position;
        }
        self.location
    }

    /// Returns the line after the last newline that has been read or looked at. With `assumes_look`, the
    /// file's next byte counts as looked at.
    pub(super) fn location_ahead(&self, buffer: &[u8], assumes_look: bool) -> Location {
        let sees_newline = assumes_look && buffer.get(self.counted) == Some(&b'\n');
        let line = self.next_location().line.wrapping_add(sees_newline.into());
        Location { line: line.max(self.line_ahead), ..self.location }
    }

    /// Records that the scanner has looked at the file's next byte, which is a newline.
    pub(super) fn look_at_newline(&mut self) {
        self.line_ahead = self.next_location().line.wrapping_add(1);
    }

    /// Records that the file's text has moved up in the input buffer.
    pub(super) fn move_up(&mut self, distance: usize) {
        self.counted += distance;
    }

    /// Seeks this file, which is the standard input, back over the waiting text and over the `unused` part
    /// of the input `buffer`. Returns false, and changes nothing, if it cannot seek.
    pub(super) fn unread_stdin(&mut self, buffer: &[u8], unused: Range<usize>) -> bool {
        if !Stream::Input.unread(unused.len() + self.waiting) {
            return false;
        }
        self.count_lines(buffer, unused.start);
        self.offset -= unused.len() + mem::take(&mut self.waiting);
        (self.counted, self.has_ended) = (unused.end, false);
        true
    }
}
