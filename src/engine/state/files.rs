//! Finding files, reading them into the input, and their end.

use std::io;

use super::Engine;
use crate::engine::base::{DebugFlags, Location, Outcome, Stop};
use crate::engine::watch::{About, Site, Subject};
use crate::host::{self, Asker, Found, OpenError, Reader};
use crate::profile::{Measure, SearchPath};
use crate::text::bytes;

impl<'a> Engine<'a> {
    /// Looks for a file that the input or the command line names. Only a refusal is reported.
    pub fn find_file(&mut self, name: &[u8], site: Site, asker: Asker) -> Outcome<io::Result<Found>> {
        let searches = self.policies().search_path == SearchPath::Yes;
        let found = self.host.find(name, searches, asker);
        let needs_search = match &found {
            Ok(found) => found.by_search,
            Err(_) => self.needs.questions && !searches && self.host.is_on_search_path(name),
        };
        if needs_search {
            self.ask::<SearchPath>(About { site, subject: Subject::Text(name), args: None })?;
        }
        match found {
            Ok(found) => {
                if found.by_search && self.debug_flags().has(DebugFlags::PATH) {
                    let message = bytes!("path search for `", name, "' found `", found.name, "'");
                    self.debug_message(site.location, &message)?;
                }
                Ok(Ok(found))
            }
            Err(OpenError::System(error)) => Ok(Err(error)),
            Err(OpenError::Outside) => Err(self.refuse_to_read(name, site)),
        }
    }

    /// The same, for a name that is opened only as it is written.
    pub fn open_file(&mut self, name: &[u8], site: Site) -> Outcome<io::Result<Found>> {
        match self.host.find(name, false, Asker::Input) {
            Ok(found) => Ok(Ok(found)),
            Err(OpenError::System(error)) => Ok(Err(error)),
            Err(OpenError::Outside) => Err(self.refuse_to_read(name, site)),
        }
    }

    fn refuse_to_read(&mut self, name: &[u8], site: Site) -> Stop {
        let reason = "', which is outside the working directory; use -I DIRECTORY to allow it";
        self.refuse(site.location, &bytes!("--sandbox forbids reading `", name, reason))
    }

    /// Makes a file the next input. `from` is the call that includes it, if there is one.
    pub fn push_file(&mut self, reader: Reader<'a>, name: &[u8], from: Location) -> Outcome {
        let limit = self.settings.include_limit;
        if self.input.files().len() > limit {
            let message =
                format!("include depth limit of {limit} exceeded, use --include-limit=N to change it");
            return Err(self.refuse(from, message.as_bytes()));
        }
        if self.debug_flags().has(DebugFlags::INPUT) {
            self.debug_message(from, &bytes!("input read from ", name))?;
        }
        let is_included = from != Location::NOWHERE;
        if is_included {
            self.measure(Measure::NestedIncludes, self.input.files().len(), Site::call(from))?;
            self.sync_at_change_of_file()?;
            self.output.lines().set_newlines(0);
        }
        let (file, open_calls) = (self.sources.number(name)?, self.open_calls());
        self.input.open_file(reader, file, self.settings.tuning.chunk, open_calls, &self.budget)?;
        self.output.forget_line();
        if is_included { Ok(()) } else { self.sync_at_change_of_file() }
    }

    /// Reads the next chunk of an open file, if none is waiting. It may wait for input.
    pub(super) fn read_ahead(&mut self, index: usize) -> Outcome {
        let file = self.input.file_mut(index);
        if file.waiting().is_some() {
            return Ok(());
        }
        if matches!(file.reader(), Reader::Stdin) {
            // Whoever types the input may be waiting for the output.
            self.output.flush()?;
        }
        let start = Location { line: file.location().line.max(1), ..file.location() };
        match file.read() {
            Ok((offset, text)) => {
                self.sources.record(start.file, offset, text);
                if offset == 0 && looks_like_utf16(text) && !self.settings.quiet {
                    let advice = "in which no macro is recognized; convert it to UTF-8";
                    self.warn(start, &bytes!("Warning: input looks like UTF-16, ", advice))?;
                }
                Ok(())
            }
            Err(error) => {
                if error.kind() == io::ErrorKind::Interrupted {
                    return self.tell_of_time(start);
                }
                // GNU m4 gives no reason, but a program that passed its own reader wants one.
                let has_reason = matches!(file.reader(), Reader::Other(_));
                let reason = if has_reason { format!(": {}", host::reason(&error)) } else { String::new() };
                self.note_incomplete();
                self.fail(Site::at(start), &bytes!("read error", reason))
            }
        }
    }

    /// Moves the next chunk of the innermost file into the buffer, and tells whether there was one.
    pub(super) fn refill(&mut self) -> Outcome<bool> {
        // The old chunk is about to be overwritten, so its lines are counted now.
        self.input.location();
        let files = self.input.files().len();
        self.read_ahead(files - 1)?;
        if self.input.files()[files - 1].waiting().is_none_or(<[u8]>::is_empty) {
            return Ok(false);
        }
        if let Some(watch) = &mut self.watch {
            watch.history.end_expansions_in(files);
        }
        self.input.load_chunk().map(|()| true)
    }

    /// Pops the innermost file, and gives where it ended if it leaves a call open or closes one.
    pub(super) fn close_file(&mut self) -> Outcome<Option<Location>> {
        let Some(file) = self.input.close_file() else { return Ok(None) };
        self.output.forget_line();
        if !self.input.is_exhausted() {
            self.sync_at_change_of_file()?;
        }
        if self.debug_flags().has(DebugFlags::INPUT) {
            let message = match self.input.location() {
                Location::NOWHERE => bytes!("input exhausted"),
                Location { file, line } => {
                    bytes!("input reverted to ", self.sources.name(file), ", line ", line.to_string())
                }
            };
            self.debug_message(file.next_location(), &message)?;
        }
        Ok((file.open_calls() != self.open_calls()).then(|| file.location()))
    }

    /// Leaves a seekable standard input at the first byte not used, for another process to read on.
    pub fn hand_back_stdin(&mut self) {
        if let (Some((height, distance)), Some(watch)) = (self.input.hand_back_stdin(), &mut self.watch) {
            watch.history.lower(height, distance);
        }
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
