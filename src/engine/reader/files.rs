//! The files on the input stack: opening and closing them, loading their chunks, and how far reading has
//! got in them.

use std::io;

use super::open_file::OpenFile;
use super::{Barrier, LayerKind, Reader};
use crate::engine::base::{BLOCK, Location, Outcome};
use crate::host::InputStream;

impl<'a> Reader<'a> {
    /// Returns the open files, innermost last.
    #[inline(always)]
    pub fn files(&self) -> &[OpenFile<'a>] {
        &self.files
    }

    /// Makes a file the next input.
    pub(in crate::engine) fn push_file(
        &mut self,
        stream: InputStream<'a>,
        name: &[u8],
        open_calls: usize,
    ) -> Outcome {
        let number = self.sources.number(name)?;
        self.reserve(0)?;
        let file = OpenFile::new(
            stream,
            number,
            self.position,
            self.config.chunk_size,
            open_calls,
            self.charge.budget(),
        )?;
        self.pop_text_before(self.position + 1);
        self.push_layer(LayerKind::Barrier(Barrier::File))?;
        self.files.push(file);
        Ok(())
    }

    /// Reads the next chunk of the open file with this index, which may wait for input. Returns the chunk's
    /// offset in the file, and its text.
    pub(in crate::engine) fn read_chunk(&mut self, index: usize) -> io::Result<(usize, &[u8])> {
        self.files[index].read()
    }

    /// Moves the waiting text of the innermost file into the buffer. Reading must have come to its barrier.
    pub(in crate::engine) fn load_chunk(&mut self) -> Outcome {
        let innermost = self.files.len() - 1;
        if self.records_origins() {
            let file = &mut self.files[innermost];
            let end = file.record_waiting(&mut self.sources)?.after(file.waiting().map_or(0, <[u8]>::len));
            self.runs.set_above(self.height(), end)?;
        }
        let (chunk, length) = self.files[innermost].take_chunk();
        self.push(&chunk[..length])?;
        self.files[innermost].return_chunk(chunk, self.position);
        Ok(())
    }

    /// Pops the innermost file, which has ended.
    pub(in crate::engine) fn close_file(&mut self) -> Option<OpenFile<'a>> {
        self.end_of_last_file = self.location_ahead();
        self.pop_layer();
        self.files.pop()
    }

    /// Returns the location of the byte that was last read from the innermost file, ignoring expansions.
    pub fn location_reached(&mut self) -> Location {
        self.files.last_mut().map_or(Location::NOWHERE, |file| file.count_lines(&self.buffer, self.position))
    }

    /// Returns the line after the last newline that was read from the innermost file, or looked at there.
    /// After the last file, it returns the location where that file ended.
    pub(in crate::engine) fn location_ahead(&mut self) -> Location {
        self.location_reached();
        self.files.last().map_or(self.end_of_last_file, |file| file.location_ahead(&self.buffer, false))
    }

    /// Like [`Self::location_ahead`], but also for a run that does not track what was looked at. Such a run
    /// assumes that the next byte was, so that a watcher is told of the largest possible difference.
    pub fn furthest_location_ahead(&mut self) -> Location {
        self.location_reached();
        let assumes_look = !self.config.tracks_lookahead;
        self.files
            .last()
            .map_or(self.end_of_last_file, |file| file.location_ahead(&self.buffer, assumes_look))
    }

    /// Records that the scanner has looked at the next byte, which is a newline.
    pub(in crate::engine) fn look_at_newline(&mut self) {
        self.location_reached();
        if let Some(file) = self.files.last_mut().filter(|file| file.counted() == self.position) {
            file.look_at_newline();
        }
    }

    /// Whether the byte that was read last came straight from a file, and not from an expansion.
    pub(in crate::engine) fn is_in_file(&mut self) -> bool {
        self.location();
        self.position > self.text_end
    }

    /// Returns how many bytes of expansions lie in front of the innermost file's unread text.
    #[inline(always)]
    pub fn pushed_back(&self) -> usize {
        let file_start = self.files.last().map_or(self.buffer.len() - BLOCK, OpenFile::counted);
        file_start.saturating_sub(self.position)
    }

    /// Whether the innermost file is known to end before the next byte.
    pub(in crate::engine) fn is_at_end_of_file(&self) -> bool {
        self.ready().is_empty()
            && self.layers.iter().rev().find(|layer| layer.is_barrier()).is_some_and(|layer| layer.is_file())
            && self.files.last().and_then(OpenFile::waiting).is_some_and(<[u8]>::is_empty)
    }

    /// Whether nothing at all is left, not even an open file.
    pub(in crate::engine) fn is_exhausted(&self) -> bool {
        self.layers.is_empty()
    }

    /// Returns how many bytes [`Self::hand_back_stdin`] has taken out of the buffer in the whole run.
    pub(in crate::engine) fn bytes_handed_back(&self) -> usize {
        self.bytes_handed_back
    }

    /// Seeks the standard input back to the first byte that was not used, if it is open and can seek, and
    /// takes the unused bytes out of the buffer. Returns the height just above those bytes, and their number.
    pub(in crate::engine) fn hand_back_stdin(&mut self) -> Option<(usize, usize)> {
        let file_index = self.files.iter().position(|file| matches!(file.stream(), InputStream::Stdin))?;
        let layer_index =
            (0..self.layers.len()).filter(|&index| self.layers[index].is_file()).nth(file_index)?;
        let start =
            self.layers.get(layer_index + 1).map_or(self.position, |above| above.end.max(self.position));
        let unused = start..self.layers[layer_index].end;
        if !self.files[file_index].unread_stdin(&self.buffer, unused.clone()) {
            return None;
        }
        self.buffer.copy_within(self.position..start, self.position + unused.len());
        self.move_layers_up(layer_index + 1, unused.len(), start);
        self.bytes_handed_back += unused.len();
        let height = self.buffer.len() - start;
        self.runs.remove(height, unused.len());
        Some((height, unused.len()))
    }
}
