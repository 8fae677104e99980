//! Diverted text on disk. All diversions share one nameless file, in which each is a chain of
//! records that point back to the one before. So memory and descriptors do not grow with the text.

use std::io;

use crate::host::ScratchFile;

/// A record starts with the offset and the length of the one before, or zeros.
const HEADER: u64 = 16;
const PIECE: usize = 64 << 10;

#[derive(Clone, Copy, Default)]
struct Record {
    offset: u64,
    /// Without the header.
    length: u64,
}

/// Some text on disk.
#[derive(Clone, Copy, Default)]
pub struct Chain {
    /// The offset of the first record.
    first: u64,
    last: Record,
    pub length: u64,
}

#[derive(Default)]
pub struct Spill {
    file: Option<ScratchFile>,
    /// What is yet to be written at `end`.
    pending: Vec<u8>,
    end: u64,
    /// The bytes that are still to be read back.
    live: u64,
}

impl Record {
    /// How the next record points to it.
    fn pointer(self) -> [[u8; 8]; 2] {
        [self.offset, self.length].map(u64::to_ne_bytes)
    }
}

/// The records of one chain that are left, last first.
pub struct Reading {
    records: Vec<Record>,
    /// How much of the next record is done.
    done: u64,
    piece: Vec<u8>,
}

impl Spill {
    fn file(&mut self) -> io::Result<&ScratchFile> {
        let file = self.file.take().map_or_else(ScratchFile::new, Ok)?;
        Ok(self.file.insert(file))
    }

    /// Adds text to a chain. It is on disk after the next `flush`.
    pub fn extend(&mut self, chain: &mut Chain, text: &[u8]) -> io::Result<()> {
        let (offset, length) = (self.end + self.pending.len() as u64, text.len() as u64);
        if length == 0 {
            return Ok(());
        } else if chain.length > 0 && chain.last.offset + HEADER + chain.last.length == offset {
            // Nothing points to the last record yet, so it can grow.
            chain.last.length += length;
        } else {
            self.pending.extend(chain.last.pointer().as_flattened());
            chain.first = if chain.length == 0 { offset } else { chain.first };
            chain.last = Record { offset, length };
        }
        (chain.length, self.live) = (chain.length + length, self.live + length);
        if self.pending.len() + text.len() <= PIECE {
            self.pending.extend_from_slice(text);
            return Ok(());
        }
        self.flush().and_then(|()| self.write(text))
    }

    /// Adds a chain that is on disk to another.
    pub fn join(&mut self, chain: &mut Chain, more: Chain) -> io::Result<()> {
        if chain.length == 0 {
            *chain = more;
            return Ok(());
        }
        self.file()?.write_at(chain.last.pointer().as_flattened(), more.first)?;
        (chain.last, chain.length) = (more.last, chain.length + more.length);
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let mut pending = std::mem::take(&mut self.pending);
        let written = self.write(&pending);
        pending.clear();
        self.pending = pending;
        written
    }

    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        let offset = self.end;
        self.end += text.len() as u64;
        self.file()?.write_at(text, offset)
    }

    pub fn start_reading(&mut self, chain: Chain) -> io::Result<Reading> {
        let (mut records, mut record) = (Vec::new(), chain.last);
        while record.length > 0 {
            records.push(record);
            let mut header = [[0; 8]; 2];
            self.file()?.read_at(header.as_flattened_mut(), record.offset)?;
            let [offset, length] = header.map(u64::from_ne_bytes);
            record = Record { offset, length };
        }
        Ok(Reading { records, done: 0, piece: Vec::new() })
    }

    /// The next piece. What has been read is given back to the file system.
    pub fn read<'r>(&mut self, reading: &'r mut Reading) -> io::Result<Option<&'r [u8]>> {
        /// Below this size, freeing a record costs more than it is worth.
        const WORTH_FREEING: u64 = 1 << 20;
        let Some(&record) = reading.records.last() else { return Ok(None) };
        let length = (record.length - reading.done).min(PIECE as u64);
        reading.piece.resize(length as usize, 0);
        self.file()?.read_at(&mut reading.piece, record.offset + HEADER + reading.done)?;
        reading.done += length;
        self.live -= length;
        if reading.done == record.length {
            reading.records.pop();
            reading.done = 0;
            if self.live == 0 {
                self.end = 0;
                self.file()?.clear()?;
            } else if record.length >= WORTH_FREEING {
                self.file()?.release(record.offset, record.length);
            }
        }
        Ok(Some(&reading.piece))
    }
}
