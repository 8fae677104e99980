//! Files on the input stack. Each is read a chunk at a time, and its lines are counted only when
//! someone asks for a location.

use std::io::{self, Read};
use std::mem;
use std::ops::{Deref, DerefMut, Range};

use super::{Barrier, Input, Kind};
use crate::engine::base::{BLOCK, Budget, Charge, Location, Outcome};
use crate::host::{Reader, Stream};
use crate::text::count_newlines;

/// Room to read into, which starts at a cache line. On AMD processors the system copies five times more
/// slowly to just past the start of a page, which is where allocators put large blocks.
#[derive(Default)]
struct Chunk(Vec<u8>, Range<usize>);

impl Chunk {
    fn new(length: usize) -> Chunk {
        const LINE: usize = 64;
        let room = vec![0; length + LINE];
        let start = room.as_ptr().addr().wrapping_neg() % LINE;
        Chunk(room, start..start + length)
    }
}

impl Deref for Chunk {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0[self.1.clone()]
    }
}

impl DerefMut for Chunk {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.0[self.1.clone()]
    }
}

pub struct OpenFile<'a> {
    reader: Reader<'a>,
    /// The first `waiting` bytes are read, and not yet in the input buffer.
    chunk: Chunk,
    waiting: usize,
    /// How much has been read.
    offset: usize,
    ended: bool,
    /// The location of the byte before position `counted` of the input buffer.
    location: Location,
    counted: usize,
    after_newline: bool,
    /// The last line whose first byte a look ahead has reached.
    line_ahead: u32,
    open_calls: usize,
    _charge: Charge,
}

impl<'a> OpenFile<'a> {
    pub fn reader(&self) -> &Reader<'a> {
        &self.reader
    }

    /// How far its lines have been counted.
    pub fn location(&self) -> Location {
        self.location
    }

    /// The line that the byte after that would be on.
    pub fn next_location(&self) -> Location {
        Location { line: self.location.line.wrapping_add(self.after_newline.into()), ..self.location }
    }

    /// How many calls were open when it was opened.
    pub fn open_calls(&self) -> usize {
        self.open_calls
    }

    /// What is read and not yet in the buffer: nothing at the end, and `None` if it must be read first.
    pub fn waiting(&self) -> Option<&[u8]> {
        (self.waiting > 0 || self.ended).then(|| &self.chunk[..self.waiting])
    }

    /// Reads the next chunk, and gives it with its offset in the file. It may wait for input.
    pub fn read(&mut self) -> io::Result<(usize, &[u8])> {
        self.ended = true;
        self.waiting = self.reader.read(&mut self.chunk)?;
        self.ended = self.waiting == 0;
        self.offset += self.waiting;
        Ok((self.offset - self.waiting, &self.chunk[..self.waiting]))
    }

    /// The location of the byte before `position`. A newline belongs to the line that it ends.
    #[inline]
    pub(super) fn count_lines(&mut self, buffer: &[u8], position: usize) -> Location {
        if let Some([before @ .., last]) = buffer.get(self.counted..position) {
            let lines = count_newlines(before) + usize::from(self.after_newline);
            self.location.line = self.location.line.wrapping_add(lines as u32);
            self.after_newline = *last == b'\n';
            self.counted = position;
        }
        self.location
    }

    pub(super) fn move_up(&mut self, distance: usize) {
        self.counted += distance;
    }
}

impl<'a> Input<'a> {
    /// The open files, innermost last.
    #[inline(always)]
    pub fn files(&self) -> &[OpenFile<'a>] {
        &self.files
    }

    pub fn file_mut(&mut self, index: usize) -> &mut OpenFile<'a> {
        &mut self.files[index]
    }

    /// Makes the source numbered `file` the next input, to be read in chunks of at most `chunk` bytes.
    pub fn open_file(
        &mut self,
        reader: Reader<'a>,
        file: u32,
        chunk: usize,
        open_calls: usize,
        budget: &Budget,
    ) -> Outcome {
        let chunk = reader.size().map_or(chunk, |size| chunk.min(size.clamp(512, 1 << 30) as usize));
        let charge = budget.charge(chunk + size_of::<OpenFile>())?;
        self.pop_text_before(self.at + 1);
        self.push_layer(Kind::Barrier(Barrier::File))?;
        self.files.push(OpenFile {
            reader,
            chunk: Chunk::new(chunk),
            waiting: 0,
            offset: 0,
            ended: false,
            location: Location { file, line: 0 },
            counted: self.at,
            after_newline: true,
            line_ahead: 0,
            open_calls,
            _charge: charge,
        });
        Ok(())
    }

    /// Moves what is waiting in the innermost file, whose barrier was reached, into the buffer.
    pub fn load_chunk(&mut self) -> Outcome {
        let innermost = self.files.len() - 1;
        let file = &mut self.files[innermost];
        let (chunk, length) = (mem::take(&mut file.chunk), mem::take(&mut file.waiting));
        self.push(&chunk[..length])?;
        let file = &mut self.files[innermost];
        (file.chunk, file.counted) = (chunk, self.at);
        Ok(())
    }

    /// Pops the innermost file, which has ended.
    pub fn close_file(&mut self) -> Option<OpenFile<'a>> {
        self.last_place = self.place_ahead(false);
        self.pop_layer();
        self.files.pop()
    }

    /// The line of the byte last read from the innermost file.
    pub fn place_reached(&mut self) -> Location {
        self.files.last_mut().map_or(Location::NOWHERE, |file| file.count_lines(&self.buffer, self.at))
    }

    /// The line after the last newline that was read from that file, or looked at. If `assumes_look`,
    /// the next byte has been. After the last file, it is where that ended.
    pub fn place_ahead(&mut self, assumes_look: bool) -> Location {
        self.place_reached();
        let Some(file) = self.files.last() else { return self.last_place };
        let Location { line, .. } = file.next_location();
        let is_looked_at = assumes_look && self.buffer.get(file.counted) == Some(&b'\n');
        Location { line: line.wrapping_add(is_looked_at.into()).max(file.line_ahead), ..file.location }
    }

    /// Notes that the next byte was looked at, and is a newline.
    pub fn look_at_newline(&mut self) {
        self.place_reached();
        if let Some(file) = self.files.last_mut().filter(|file| file.counted == self.at) {
            file.line_ahead = file.next_location().line.wrapping_add(1);
        }
    }

    /// Whether the byte last read came straight from a file, and not from an expansion.
    pub fn is_in_file(&mut self) -> bool {
        self.location();
        self.at > self.text_end
    }

    /// The bytes of expansions that lie on the innermost file.
    #[inline(always)]
    pub fn pushed_back(&self) -> usize {
        self.files
            .last()
            .map_or(self.buffer.len().saturating_sub(BLOCK), |file| file.counted)
            .saturating_sub(self.at)
    }

    /// Whether the innermost file is known to end before the next byte.
    pub fn is_at_end_of_file(&self) -> bool {
        let barrier = self.layers.iter().rev().find(|layer| layer.location().is_none());
        self.ready().is_empty()
            && barrier.is_some_and(|layer| layer.is_file())
            && self.files.last().and_then(OpenFile::waiting).is_some_and(<[u8]>::is_empty)
    }

    /// Whether nothing at all is left, not even an open file.
    pub fn is_exhausted(&self) -> bool {
        self.layers.is_empty()
    }

    /// Leaves a seekable standard input at the first byte not used, for another process to read on.
    /// Gives the height under which bytes were taken out of the buffer, and how many.
    pub fn hand_back_stdin(&mut self) -> Option<(usize, usize)> {
        let number = self.files.iter().position(|file| matches!(file.reader, Reader::Stdin))?;
        let index = (0..self.layers.len()).filter(|&index| self.layers[index].is_file()).nth(number)?;
        let start = self.layers.get(index + 1).map_or(self.at, |above| above.end.max(self.at));
        let unused = start..self.layers[index].end;
        let file = &mut self.files[number];
        if !Stream::Input.unread(unused.len() + file.waiting) {
            return None;
        }
        file.count_lines(&self.buffer, start);
        file.offset -= unused.len() + mem::take(&mut file.waiting);
        (file.counted, file.ended) = (unused.end, false);
        self.buffer.copy_within(self.at..start, self.at + unused.len());
        self.move_up(index + 1, unused.len(), start);
        Some((self.buffer.len() - start, unused.len()))
    }
}
