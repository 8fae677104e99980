//! Stores text of any length in a bounded amount of memory.

use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

use super::ScratchFile;

const MAX_IN_MEMORY: usize = 1 << 20;
const PIECE_SIZE: u64 = 64 << 10;

/// A buffer that moves its text to an unnamed temporary file once the text is long.
#[derive(Debug, Default)]
pub struct Spool {
    memory: Vec<u8>,
    file: Option<ScratchFile>,
    length: u64,
}

/// The output that a run is compared with. A run that has departed from this output is sure to differ, so it need not
/// run to its end.
#[derive(Clone, Copy)]
pub struct Expected<'e> {
    pub output: &'e Spool,
    /// How long after its start a run that has departed is stopped.
    pub patience: Duration,
}

impl Expected<'_> {
    /// Returns whether the expected output has `piece` at `offset`.
    pub fn has(&self, offset: u64, piece: &[u8]) -> io::Result<bool> {
        let end = offset + piece.len() as u64;
        Ok(end <= self.output.length && self.output.read(offset..end)? == piece)
    }
}

impl Spool {
    #[cfg(not(target_family = "wasm"))]
    pub(super) fn of_scratch(file: ScratchFile, length: u64) -> Spool {
        Spool { memory: Vec::new(), file: Some(file), length }
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    /// Returns the bytes in `range`, which must lie within the text.
    pub fn read(&self, range: Range<u64>) -> io::Result<Vec<u8>> {
        let Some(file) = &self.file else {
            return Ok(self.memory[range.start as usize..range.end as usize].to_vec());
        };
        let mut text = vec![0; (range.end - range.start) as usize];
        file.read_at(&mut text, range.start).map(|()| text)
    }

    /// Calls `take` on the bytes in `range`, one small piece at a time, with the offset of each piece.
    #[cfg(not(target_family = "wasm"))]
    pub fn each_piece(
        &self,
        range: Range<u64>,
        mut take: impl FnMut(u64, &[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut starts = range.clone().step_by(PIECE_SIZE as usize);
        starts.try_for_each(|start| take(start, &self.read(start..range.end.min(start + PIECE_SIZE))?))
    }

    /// Returns the length of the common prefix of this text and `other`.
    pub fn common_start(&self, other: &Spool) -> io::Result<u64> {
        let (mut common, shorter_length) = (0, self.length.min(other.length));
        while common < shorter_length {
            let piece = common..shorter_length.min(common + PIECE_SIZE);
            let (own, other) = (self.read(piece.clone())?, other.read(piece.clone())?);
            if own != other {
                return Ok(
                    common + own.iter().zip(&other).take_while(|(own, other)| own == other).count() as u64
                );
            }
            common = piece.end;
        }
        Ok(common)
    }

    pub fn is_same_as(&self, other: &Spool) -> io::Result<bool> {
        Ok(self.length == other.length && self.common_start(other)? == self.length)
    }
}

impl Write for Spool {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        if self.file.is_none() && self.memory.len() + text.len() > MAX_IN_MEMORY {
            let file = ScratchFile::new()?;
            file.write_at(&self.memory, 0)?;
            (self.memory, self.file) = (Vec::new(), Some(file));
        }
        match &self.file {
            Some(file) => file.write_at(text, self.length)?,
            None => self.memory.extend_from_slice(text),
        }
        self.length += text.len() as u64;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
