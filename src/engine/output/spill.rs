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

/// The part of one diversion that is on disk.
#[derive(Clone, Copy, Default)]
pub struct Spilled {
    last: Record,
    pub length: u64,
}

#[derive(Default)]
pub struct Spill {
    file: Option<ScratchFile>,
    end: u64,
    /// The bytes that are still to be read back.
    live: u64,
}

/// The records of one diversion that are left, last first.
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

    /// Moves each text to the end of its chain.
    pub fn append<'a>(
        &mut self,
        texts: impl Iterator<Item = (&'a mut Vec<u8>, &'a mut Spilled)>,
    ) -> io::Result<()> {
        let mut batch = Vec::new();
        for (text, spilled) in texts {
            let length = text.len() as u64;
            if length > 0 {
                let last = Record { offset: self.end + batch.len() as u64, length };
                batch.extend([spilled.last.offset, spilled.last.length].map(u64::to_ne_bytes).as_flattened());
                *spilled = Spilled { last, length: spilled.length + length };
                self.live += length;
            }
            if batch.len() + text.len() > PIECE {
                self.write(&batch)?;
                self.write(text)?;
                batch.clear();
            } else {
                batch.extend_from_slice(text);
            }
            // A buffer that was well used is likely to be so again.
            if text.capacity() > 3 * text.len() {
                *text = Vec::new();
            }
            text.clear();
        }
        self.write(&batch)
    }

    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        let offset = self.end;
        self.end += text.len() as u64;
        self.file()?.write_at(text, offset)
    }

    pub fn start_reading(&mut self, spilled: Spilled) -> io::Result<Reading> {
        let (mut records, mut record) = (Vec::new(), spilled.last);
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
