//! Writes text and moves diversions, and tells the watchers that follow the output.

use crate::engine::base::Outcome;
use crate::engine::macros::Macros;
use crate::engine::origins::{Origin, Passage, SourceId};
use crate::engine::reader::Reader;
use crate::engine::watch::{Watch, WatchedParts};
use crate::engine::writer::{Directive, Writer};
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
    pub(in crate::engine) fn write_token(&mut self, token: Passage, line: u32) -> Outcome {
        self.writer.write_token(token.text(), line, self.reader)?;
        if self.is_watched() { self.tell_of_token(token) } else { Ok(()) }
    }

    /// Writes text that comes from `source` to the current diversion, without sync lines.
    pub fn write(&mut self, text: &[u8], source: SourceId) -> Outcome {
        if self.is_watched() {
            self.tell_of_directives()?;
            self.tell_of_text(self.writer.current_diversion(), text, source.start())?;
        }
        self.writer.write(text)
    }

    /// Writes text that comes from `source` to the output itself, whatever the current diversion is, as a shell
    /// command does.
    pub fn write_undiverted(&mut self, text: &[u8], source: SourceId) -> Outcome {
        self.tell_of_directives()?;
        self.tell_of_text(0, text, source.start())?;
        self.writer.write_undiverted(text)
    }

    /// Moves a diversion to the end of the current one.
    pub fn undivert(&mut self, number: i32) -> Outcome {
        if self.watch.needs().output && number > 0 && number != self.writer.current_diversion() {
            self.tell_of_directives()?;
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
        self.tell_of_directives()?;
        self.writer.divert(0)?;
        self.undivert_all()
    }

    /// Whether a watcher must be told of the text that is written to the current diversion.
    #[inline(always)]
    pub(in crate::engine) fn is_watched(&self) -> bool {
        self.watch.needs().output && !self.writer.is_discarding()
    }

    /// Tells the watchers of a token that was just read and written, and of the sync lines before it or in it.
    #[inline(never)]
    pub(in crate::engine) fn tell_of_token(&mut self, token: Passage) -> Outcome {
        if !self.writer.has_untold_directives() {
            return self.tell_of_passage(token);
        }
        let mut told = 0;
        for Directive { text, diversion, offset_in_token } in self.writer.take_untold_directives() {
            self.tell_of_passage(token.part(told..offset_in_token))?;
            self.tell_of_text(diversion, &text, SourceId::SYNC_LINES.start())?;
            told = offset_in_token;
        }
        self.tell_of_passage(token.part(told..token.range.len()))
    }

    /// Tells the watchers of the sync lines that were written outside any token.
    fn tell_of_directives(&mut self) -> Outcome {
        let mut directives = self.writer.take_untold_directives().into_iter();
        directives
            .try_for_each(|line| self.tell_of_text(line.diversion, &line.text, SourceId::SYNC_LINES.start()))
    }

    #[inline(always)]
    fn tell_of_passage(&mut self, passage: Passage) -> Outcome {
        let (diversion, first) = (self.writer.current_diversion(), passage.first_span());
        // Most tokens come from one place.
        if first.length == passage.range.len() && first.length > 0 {
            return self.tell_of_text(diversion, passage.text(), first.start);
        }
        passage.stretches().try_for_each(|(text, origin)| self.tell_of_text(diversion, text, origin))
    }

    fn tell_of_text(&mut self, diversion: i32, text: &[u8], origin: Origin) -> Outcome {
        self.watch.end_expansions_above(self.reader.height());
        let location = self.reader.location();
        let parts = WatchedParts::new(self.reader, self.macros, self.writer, self.host);
        self.watch.tell(parts, |watcher, view| watcher.wrote(view, diversion, text, origin, location))
    }
}
