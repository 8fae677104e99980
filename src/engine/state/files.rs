//! Files on the input stack: opening them, reading the next chunk, and their end.

use std::io::Read;
use std::mem;

use super::input::Kind;
use super::{Charge, DebugFlags, Engine, Location, Outcome, Site};
use crate::host::{self, Asker, Found, OpenError, Reader, Stream};
use crate::profile::{Hazard, SearchPath};
use crate::text::{bytes, count_newlines, excerpt};

pub(super) struct OpenFile<'a> {
    reader: Reader<'a>,
    /// The first `waiting` bytes are read, and not yet in the input buffer.
    chunk: Vec<u8>,
    waiting: usize,
    /// How much has been read.
    offset: usize,
    ended: bool,
    /// The location of the byte before position `counted` of the input buffer.
    pub location: Location,
    pub counted: usize,
    after_newline: bool,
    /// How many calls were open when the file was.
    open_calls: usize,
    _charge: Charge,
}

impl OpenFile<'_> {
    /// The location of the byte before `position`. A newline belongs to the line that it ends.
    #[inline]
    pub fn count_lines(&mut self, buffer: &[u8], position: usize) -> Location {
        if let Some([before @ .., last]) = buffer.get(self.counted..position) {
            let lines = count_newlines(before) + usize::from(self.after_newline);
            self.location.line = self.location.line.wrapping_add(lines as u32);
            self.after_newline = *last == b'\n';
            self.counted = position;
        }
        self.location
    }
}

impl<'a> Engine<'a> {
    /// Looks for a file that the input or the command line names. Only a refusal is reported.
    pub fn find_file(&mut self, name: &[u8], site: Site, asker: Asker) -> Outcome<std::io::Result<Found>> {
        let search = self.policies.search_path == SearchPath::Yes;
        let found = self.host.find(name, search, asker);
        if self.is_observed()
            && found
                .as_ref()
                .map_or_else(|_| !search && self.host.is_on_search_path(name), |found| found.by_search)
        {
            let describe = || format!("`{}` is found only along the search path", excerpt(name));
            self.observe(Hazard::SearchPath, site, |policies| policies.search_path, describe)?;
        }
        match found {
            Ok(found) => {
                if found.by_search && self.debug_flags().has(DebugFlags::PATH) {
                    self.debug_message(
                        site.location,
                        &bytes!("path search for `", name, "' found `", found.name, "'"),
                    )?;
                }
                Ok(Ok(found))
            }
            Err(OpenError::System(error)) => Ok(Err(error)),
            Err(OpenError::Outside) => Err(self.refuse(
                site.location,
                &bytes!(
                    "--sandbox forbids reading `",
                    name,
                    "', which is outside the working directory; use -I DIRECTORY to allow it"
                ),
            )),
        }
    }

    /// Makes a file the next input. `from` is the call that includes it, if there is one.
    pub fn push_file(&mut self, reader: Reader<'a>, name: &[u8], from: Location) -> Outcome {
        let limit = self.settings.include_limit;
        if self.input.files.len() > limit {
            let message =
                format!("include depth limit of {limit} exceeded, use --include-limit=N to change it");
            return Err(self.refuse(from, message.as_bytes()));
        }
        if self.debug_flags().has(DebugFlags::INPUT) {
            self.debug_message(from, &bytes!("input read from ", name))?;
        }
        let chunk = self.settings.tuning.chunk;
        let chunk = reader.size().map_or(chunk, |size| chunk.min(size.clamp(512, 1 << 30) as usize));
        let charge = self.budget.charge(chunk + size_of::<OpenFile>())?;
        let location = Location { file: self.sources.number(name)?, line: 0 };
        self.input.pop_text_before(self.input.at + 1);
        self.input.push_layer(Kind::File)?;
        self.input.files.push(OpenFile {
            reader,
            chunk: vec![0; chunk],
            waiting: 0,
            offset: 0,
            ended: false,
            location,
            counted: self.input.at,
            after_newline: true,
            open_calls: self.open_calls(),
            _charge: charge,
        });
        self.output.forget_line();
        Ok(())
    }

    /// The first byte of an open file that is not yet in the buffer. It may wait for input.
    pub(super) fn peek_file(&mut self, index: usize) -> Outcome<Option<u8>> {
        let file = &mut self.input.files[index];
        if file.waiting == 0 && !file.ended {
            if matches!(file.reader, Reader::Stdin) {
                // Whoever types the input may be waiting for the output.
                self.output.flush()?;
            }
            let start = Location { line: file.location.line.max(1), ..file.location };
            file.waiting = match file.reader.read(&mut file.chunk) {
                Ok(length) => length,
                Err(error) => {
                    (file.ended, self.is_incomplete) = (true, true);
                    let detail = if matches!(file.reader, Reader::Other(_)) {
                        format!(": {}", host::reason(&error))
                    } else {
                        String::new()
                    };
                    return self.fail(Site::at(start), &bytes!("read error", detail)).map(|()| None);
                }
            };
            file.ended = file.waiting == 0;
            let (offset, text) = (file.offset, &file.chunk[..file.waiting]);
            file.offset += text.len();
            self.sources.record(start.file, offset, text);
            if offset == 0 && looks_like_utf16(text) && !self.settings.quiet {
                self.warn(
                    start,
                    b"Warning: input looks like UTF-16, in which no macro is recognized; convert it to UTF-8",
                )?;
            }
        }
        let file = &self.input.files[index];
        Ok(file.chunk[..file.waiting].first().copied())
    }

    /// Moves the next chunk of the file on top into the buffer, and tells whether there was one.
    pub(super) fn refill(&mut self) -> Outcome<bool> {
        self.input.find_location(self.input.at);
        let innermost = self.input.files.len() - 1;
        if self.peek_file(innermost)?.is_none() {
            return Ok(false);
        }
        if let Some(chain) = &mut self.chain {
            chain.end_expansions_in(innermost + 1);
        }
        let file = &mut self.input.files[innermost];
        let (chunk, length) = (mem::take(&mut file.chunk), mem::take(&mut file.waiting));
        self.input.push(&chunk[..length])?;
        let file = &mut self.input.files[innermost];
        (file.chunk, file.counted) = (chunk, self.input.at);
        Ok(true)
    }

    /// Pops the file on top, and gives where it ended if it leaves a call open or closes one.
    pub(super) fn close_file(&mut self) -> Outcome<Option<Location>> {
        self.input.pop_layer();
        let Some(file) = self.input.files.pop() else { return Ok(None) };
        self.output.forget_line();
        if self.debug_flags().has(DebugFlags::INPUT) {
            let end = Location {
                line: file.location.line.wrapping_add(file.after_newline.into()),
                ..file.location
            };
            let message = match self.input.find_location(self.input.at) {
                Location::NOWHERE => bytes!("input exhausted"),
                Location { file, line } => {
                    bytes!("input reverted to ", self.sources.name(file), ", line ", line.to_string())
                }
            };
            self.debug_message(end, &message)?;
        }
        Ok(Some(file.location).filter(|_| file.open_calls != self.open_calls()))
    }

    /// Leaves a seekable standard input at the first byte not used, for another process to read on.
    pub fn hand_back_stdin(&mut self) {
        let input = &mut self.input;
        let Some(number) = input.files.iter().position(|file| matches!(file.reader, Reader::Stdin)) else {
            return;
        };
        let mut file_layers =
            (0..input.layers.len()).filter(|&index| matches!(input.layers[index].kind, Kind::File));
        let Some(index) = file_layers.nth(number) else { return };
        let start = input.layers.get(index + 1).map_or(input.at, |above| above.end.max(input.at));
        let unused = start..input.layers[index].end;
        let file = &mut input.files[number];
        if !Stream::Input.unread(unused.len() + file.waiting) {
            return;
        }
        file.count_lines(&input.buffer, start);
        file.offset -= unused.len() + mem::take(&mut file.waiting);
        (file.counted, file.ended) = (unused.end, false);
        if let Some(chain) = &mut self.chain {
            chain.lower(input.buffer.len() - start, unused.len());
        }
        input.remove(index, unused);
    }
}

/// Whether every other byte is NUL, as in ASCII text saved as UTF-16.
fn looks_like_utf16(text: &[u8]) -> bool {
    let units = || text.as_chunks::<2>().0.iter().take(64);
    let is_plain = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    [0, 1].into_iter().any(|low| {
        let is_ascii = |unit: &[u8; 2]| unit[1 - low] == 0 && is_plain(unit[low]);
        let has_mark = units().next().is_some_and(|unit| (unit[low], unit[1 - low]) == (0xff, 0xfe));
        if has_mark { units().any(is_ascii) } else { units().len() >= 8 && units().all(is_ascii) }
    })
}
