//! Diverted text on disk. All diversions share one unnamed temporary file. Each diversion is a *chain* of
//! records in that file, and each record points back to the previous one. So a chain takes a fixed amount of
//! memory, except while it is read back, and all diversions together need one file descriptor.

use std::io;

use crate::host::ScratchFile;

/// The size of a record's header. The header holds the offset and the length of the previous record, or
/// zeros in the first record of a chain.
const HEADER_SIZE: u64 = 16;
/// The maximum number of bytes that are gathered for one write, or read back at once.
const BUFFER_SIZE: usize = 64 << 10;

#[derive(Clone, Copy, Default)]
struct Record {
    offset: u64,
    /// The length of the record's text, without the header.
    length: u64,
}

/// A text on disk, as a linked list of records.
#[derive(Clone, Copy, Default)]
pub struct Chain {
    /// The offset of the first record.
    first: u64,
    last: Record,
    pub length: u64,
}

/// The temporary file, which is created when it is first needed.
#[derive(Default)]
pub struct Spill {
    file: Option<ScratchFile>,
    /// The bytes that are waiting to be written at the offset `end`.
    pending: Vec<u8>,
    end: u64,
    /// The number of bytes of text that have not been read back yet.
    unread: u64,
}

impl Record {
    /// Returns the header with which the next record points to this record.
    fn pointer(self) -> [[u8; 8]; 2] {
        [self.offset, self.length].map(u64::to_ne_bytes)
    }
}

/// The progress of reading one chain back.
pub struct Reading {
    /// The records that are left to read, with the next record last.
    records: Vec<Record>,
    /// How many bytes of the next record have been read.
    done: u64,
    piece: Vec<u8>,
}

impl Spill {
    fn file(&mut self) -> io::Result<&ScratchFile> {
        let file = self.file.take().map_or_else(ScratchFile::new, Ok)?;
        Ok(self.file.insert(file))
    }

    /// Appends text to a chain. The text is on disk after the next `flush`.
    pub fn extend(&mut self, chain: &mut Chain, text: &[u8]) -> io::Result<()> {
        let (offset, length) = (self.end + self.pending.len() as u64, text.len() as u64);
        if length == 0 {
            return Ok(());
        } else if chain.length > 0 && chain.last.offset + HEADER_SIZE + chain.last.length == offset {
            // Nothing points to the last record yet, so it can grow.
            chain.last.length += length;
        } else {
            self.pending.extend(chain.last.pointer().as_flattened());
            chain.first = if chain.length == 0 { offset } else { chain.first };
            chain.last = Record { offset, length };
        }
        (chain.length, self.unread) = (chain.length + length, self.unread + length);
        if self.pending.len() + text.len() <= BUFFER_SIZE {
            self.pending.extend_from_slice(text);
            return Ok(());
        }
        self.flush().and_then(|()| self.write(text))
    }

    /// Appends the chain `more`, which must have been flushed, to `chain`.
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

    /// Returns the next piece of a chain's text, or `None` at its end. Disk space is freed after a large
    /// record, and when no text is left in the file.
    pub fn read<'r>(&mut self, reading: &'r mut Reading) -> io::Result<Option<&'r [u8]>> {
        /// Below this size, freeing a record costs more than it is worth.
        const MIN_LENGTH_TO_FREE: u64 = 1 << 20;
        let Some(&record) = reading.records.last() else { return Ok(None) };
        let length = (record.length - reading.done).min(BUFFER_SIZE as u64);
        reading.piece.resize(length as usize, 0);
        self.file()?.read_at(&mut reading.piece, record.offset + HEADER_SIZE + reading.done)?;
        reading.done += length;
        self.unread -= length;
        if reading.done == record.length {
            reading.records.pop();
            reading.done = 0;
            if self.unread == 0 {
                self.end = 0;
                self.file()?.clear()?;
            } else if record.length >= MIN_LENGTH_TO_FREE {
                self.file()?.release(record.offset, record.length);
            }
        }
        Ok(Some(&reading.piece))
    }
}
