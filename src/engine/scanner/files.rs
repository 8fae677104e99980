//! Finds files and reads them into the input, with the messages and sync lines that go with that.

use std::io;

use super::Scanner;
use crate::engine::base::{DebugFlags, Location, Outcome};
use crate::engine::messages::{Fatal, Severity};
use crate::engine::watch::{About, Site, Subject};
use crate::host::{self, Asker, Found, InputStream, OpenError};
use crate::profile::{Measure, SearchPath};
use crate::text::bytes;

impl<'a> Scanner<'_, 'a> {
    /// Opens a file that the input or the command line names, searching the path if the dialect has one.
    /// The inner error, for a file that cannot be opened, is the caller's to report.
    pub fn find_file(&mut self, name: &[u8], site: Site, asker: Asker) -> Outcome<io::Result<Found>> {
        let has_search_path = self.settings.policies().search_path == SearchPath::Yes;
        let found = self.host.find(name, has_search_path, asker);
        let needs_search = match &found {
            Ok(found) => found.by_search,
            Err(_) => self.watch.needs().questions && !has_search_path && self.host.is_on_search_path(name),
        };
        if needs_search {
            self.reporter().ask::<SearchPath>(About { site, subject: Subject::Text(name), args: None })?;
        }
        if let Ok(Found { by_search: true, name: found_name, .. }) = &found
            && self.tracer().flags().has(DebugFlags::PATH)
        {
            let message = bytes!("path search for `", name, "' found `", found_name, "'");
            self.tracer().debug_message(site.location, &message)?;
        }
        self.abort_if_outside_sandbox(found, name, site)
    }

    /// Like [`Self::find_file`], but never searches the path.
    pub fn open_file(&mut self, name: &[u8], site: Site) -> Outcome<io::Result<Found>> {
        let found = self.host.find(name, false, Asker::Input);
        self.abort_if_outside_sandbox(found, name, site)
    }

    fn abort_if_outside_sandbox(
        &mut self,
        found: Result<Found, OpenError>,
        name: &[u8],
        site: Site,
    ) -> Outcome<io::Result<Found>> {
        match found {
            Ok(found) => Ok(Ok(found)),
            Err(OpenError::System(error)) => Ok(Err(error)),
            Err(OpenError::Outside) => {
                let reason = "', which is outside the working directory; use -I DIRECTORY to allow it";
                let message = bytes!("--sandbox forbids reading `", name, reason);
                Err(self.reporter().abort(Fatal::Refusal, site.location, &message))
            }
        }
    }

    /// Makes a file the next input. `included_at` is the location of the `include`, or nowhere for an operand.
    pub fn push_file(&mut self, stream: InputStream<'a>, name: &[u8], included_at: Location) -> Outcome {
        let (depth, limit) = (self.reader.files().len(), self.settings.include_limit);
        if depth > limit {
            let message =
                format!("include depth limit of {limit} exceeded, use --include-limit=N to change it");
            return Err(self.reporter().abort(Fatal::Refusal, included_at, message.as_bytes()));
        }
        if self.tracer().flags().has(DebugFlags::INPUT) {
            self.tracer().debug_message(included_at, &bytes!("input read from ", name))?;
        }
        let is_included = included_at != Location::NOWHERE;
        if is_included {
            self.reporter().tell_of_amount(Measure::NestedIncludes, depth, Site::call(included_at))?;
            self.writer.sync_before_include(self.reader)?;
        }
        self.reader.push_file(stream, name, self.watch.open_calls())?;
        self.writer.forget_sync_position();
        if is_included { Ok(()) } else { self.writer.sync_at_change_of_file(self.reader) }
    }

    /// Writes the sync line and the debug message that are due after a file has ended at `end`.
    pub(super) fn after_closing_file(&mut self, end: Location) -> Outcome {
        self.writer.forget_sync_position();
        if !self.reader.is_exhausted() {
            self.writer.sync_at_change_of_file(self.reader)?;
        }
        if !self.tracer().flags().has(DebugFlags::INPUT) {
            return Ok(());
        }
        let message = match self.reader.location() {
            Location::NOWHERE => bytes!("input exhausted"),
            Location { file, line } => {
                bytes!("input reverted to ", self.reader.sources().name(file), ", line ", line.to_string())
            }
        };
        self.tracer().debug_message(end, &message)
    }

    /// Makes the next chunk of the innermost file ready. Returns false if the file has ended.
    pub(super) fn load_next_chunk(&mut self) -> Outcome<bool> {
        // The old chunk is about to be overwritten, so its lines are counted now.
        self.reader.location();
        let files = self.reader.files().len();
        self.read_next_chunk(files - 1)?;
        if self.reader.files()[files - 1].waiting().is_none_or(<[u8]>::is_empty) {
            return Ok(false);
        }
        self.watch.end_expansions_in_file(files);
        self.reader.load_chunk()?;
        Ok(true)
    }

    /// Reads the next chunk of the open file with this index, unless one is waiting. This may wait for input.
    pub(super) fn read_next_chunk(&mut self, index: usize) -> Outcome {
        let file = &self.reader.files()[index];
        if file.waiting().is_some() {
            return Ok(());
        }
        if matches!(file.stream(), InputStream::Stdin) {
            // Whoever types the input may be waiting for the output.
            self.writer.flush()?;
        }
        let location = Location { line: file.location().line.max(1), ..file.location() };
        // GNU m4 gives no reason for a read error, but a program that passed its own reader needs one.
        let shows_reason = matches!(file.stream(), InputStream::Other(_));
        match self.reader.read_chunk(index) {
            Ok((0, text)) if looks_like_utf16(text) && !self.settings.quiet => {
                let message =
                    "Warning: input looks like UTF-16, in which no macro is recognized; convert it to UTF-8";
                self.reporter().report(Severity::Warning, Site::at(location), message.as_bytes())
            }
            Ok(_) => Ok(()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                self.reporter().check_for_interruption(location)
            }
            Err(error) => {
                let reason = if shows_reason { format!(": {}", host::reason(&error)) } else { String::new() };
                self.messages.mark_incomplete();
                self.reporter().report(Severity::Failure, Site::at(location), &bytes!("read error", reason))
            }
        }
    }

    /// Seeks the standard input back to the first byte that was not used, so that another process can read
    /// on from there.
    pub fn hand_back_stdin(&mut self) {
        if let Some((height, length)) = self.reader.hand_back_stdin() {
            self.watch.remove_input(height, length);
        }
    }
}

/// Whether the start of a file is ASCII text saved as UTF-16, in which every other byte is NUL.
fn looks_like_utf16(text: &[u8]) -> bool {
    let units = || text.as_chunks::<2>().0.iter().take(64);
    let is_plain = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    // `low` is the index of the low byte in each unit, so this tries both byte orders.
    [0, 1].into_iter().any(|low| {
        let is_ascii = |unit: &[u8; 2]| unit[1 - low] == 0 && is_plain(unit[low]);
        let has_byte_order_mark =
            units().next().is_some_and(|unit| (unit[low], unit[1 - low]) == (0xff, 0xfe));
        if has_byte_order_mark { units().any(is_ascii) } else { units().len() >= 8 && units().all(is_ascii) }
    })
}
