//! Writes text and moves diversions, and tells the watchers that follow the output.

use crate::engine::base::Outcome;
use crate::engine::macros::Macros;
use crate::engine::reader::Reader;
use crate::engine::watch::{Watch, WatchedParts};
use crate::engine::writer::Writer;
use crate::host::Host;

/// The [`Writer`], together with the parts that sync lines and watchers need.
pub struct Output<'o, 'a> {
    /// Mutable only because the reader counts lines when it is asked for a location.
    reader: &'o mut Reader<'a>,
    macros: &'o Macros,
    writer: &'o mut Writer<'a>,
    watch: &'o mut Watch<'a>,
    host: &'o Host,
}

impl<'o, 'a> Output<'o, 'a> {
    #[inline(always)]
    pub(in crate::engine) fn new(
        reader: &'o mut Reader<'a>,
        macros: &'o Macros,
        writer: &'o mut Writer<'a>,
        watch: &'o mut Watch<'a>,
        host: &'o Host,
    ) -> Self {
        Output { reader, macros, writer, watch, host }
    }

    /// Writes a token that began on input line `line`, with any sync lines that it needs.
    #[inline(always)]
    pub(in crate::engine) fn write_token(&mut self, token: &[u8], line: u32) -> Outcome {
        self.tell_of_text(token)?;
        self.writer.write_token(token, line, self.reader)
    }

    /// Writes text to the current diversion, without sync lines.
    pub fn write(&mut self, text: &[u8]) -> Outcome {
        self.tell_of_text(text)?;
        self.writer.write(text)
    }

    /// Writes text to the output itself, whatever the current diversion is, as a shell command does.
    pub fn write_undiverted(&mut self, text: &[u8]) -> Outcome {
        self.tell_of_text_in(0, text)?;
        self.writer.write_undiverted(text)
    }

    /// Moves a diversion to the end of the current one.
    pub fn undivert(&mut self, number: i32) -> Outcome {
        if number > 0 && number != self.writer.current_diversion() {
            let parts = WatchedParts::new(self.reader, self.macros, self.writer, self.host);
            self.watch.tell(parts, |watcher, view| watcher.undiverted(view, number))?;
        }
        self.writer.undivert(number)
    }

    /// Moves all other diversions to the end of the current one, in the order of their numbers.
    pub fn undivert_all(&mut self) -> Outcome {
        self.writer.other_diversions().into_iter().try_for_each(|number| self.undivert(number))
    }

    /// Outputs all diverted text, as at the end of the input.
    pub fn write_diversions(&mut self) -> Outcome {
        self.writer.divert(0)?;
        self.undivert_all()
    }

    #[inline(always)]
    fn tell_of_text(&mut self, text: &[u8]) -> Outcome {
        if self.watch.needs().output && !self.writer.is_discarding() {
            self.tell_of_text_in(self.writer.current_diversion(), text)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn tell_of_text_in(&mut self, diversion: i32, text: &[u8]) -> Outcome {
        self.watch.end_expansions_above(self.reader.height());
        let location = self.reader.location();
        let parts = WatchedParts::new(self.reader, self.macros, self.writer, self.host);
        self.watch.tell(parts, |watcher, view| watcher.wrote(view, diversion, text, location))
    }
}
