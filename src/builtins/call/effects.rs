//! The parts of the run that a builtin may look at or change, beside its own expansion.

use std::io;

use super::Call;
use crate::engine::{
    Budget, Definition, Fatal, FatalWarnings, Location, Macros, Mark, Outcome, Output, Passage, Runs,
    Severity, Site, Stop, SymbolId, Syntax, Tracer, Writer,
};
use crate::host::{Asker, Found, Host};

/// Macros.
impl Call<'_, '_> {
    #[inline(always)]
    pub fn macros(&self) -> &Macros {
        &self.engine.macros
    }

    #[inline(always)]
    pub fn macros_mut(&mut self) -> &mut Macros {
        &mut self.engine.macros
    }

    /// Makes a definition of the second argument, which has `marks` at offsets in it.
    #[inline(always)]
    pub fn text_definition(&mut self, marks: &[(usize, Mark)]) -> Outcome<Definition> {
        let origins = self.origins_of_definition()?;
        self.engine.macros.text_definition(self.args.get(2), marks, origins)
    }

    /// Replaces the top definition of a symbol with the second argument, which is plain text.
    #[inline(always)]
    pub fn replace_with_text(&mut self, symbol: SymbolId) -> Outcome {
        let origins = self.origins_of_definition()?;
        self.engine.macros.replace_with_text(symbol, self.args.get(2), origins)
    }

    /// Whether an open call uses the top definition of a macro, or with `includes_shadowed` any of its
    /// definitions. This is known only in a watched run.
    pub fn is_being_called(&self, symbol: SymbolId, includes_shadowed: bool) -> bool {
        self.engine.watch.is_being_called(&self.engine.macros, symbol, includes_shadowed)
    }
}

/// Input.
impl Call<'_, '_> {
    pub fn syntax_mut(&mut self) -> &mut Syntax {
        self.engine.reader.syntax_mut()
    }

    /// Discards the input up to and including the next newline. Returns false if there is none.
    #[inline]
    pub fn skip_line(&mut self) -> Outcome<bool> {
        self.engine.scanner().skip_line()
    }

    /// Opens a file, searching the path if the dialect has one. The inner error is the builtin's to report.
    pub fn find_file(&mut self, name: &[u8]) -> Outcome<io::Result<Found>> {
        let site = self.site();
        self.engine.scanner().find_file(name, site, Asker::Input)
    }

    /// Like [`Self::find_file`], but never searches the path.
    pub fn open_file(&mut self, name: &[u8]) -> Outcome<io::Result<Found>> {
        let site = self.site();
        self.engine.scanner().open_file(name, site)
    }

    /// Makes a file the next input.
    pub fn include(&mut self, file: Found) -> Outcome {
        self.engine.scanner().push_file(file.stream, &file.name, self.args.location)
    }

    /// Records that a file to include was missing, so that a check knows that it has not seen all the input.
    pub fn mark_missed_file(&mut self) {
        self.engine.messages.mark_missed_file();
    }

    /// Returns the name of the file of a location.
    pub fn file_name(&self, file: u32) -> &[u8] {
        self.engine.reader.sources().name(file)
    }

    /// Returns the location of the byte that was last read from the current file, and the line after the last
    /// newline that was looked at there.
    pub fn locations_in_file(&mut self) -> (Location, Location) {
        (self.engine.reader.location_reached(), self.engine.reader.furthest_location_ahead())
    }
}

/// Output.
impl<'a> Call<'_, 'a> {
    #[inline(always)]
    pub fn writer(&self) -> &Writer<'a> {
        &self.engine.writer
    }

    /// Saves the first `count` arguments, with spaces between them, to be read at the end of the input.
    pub fn wrap_arguments(&mut self, count: usize) -> Outcome {
        let (mut runs, charge) = (Runs::default(), self.budget().account());
        if self.records_origins() {
            runs.set_from(0, self.computed_source(&[])?.start(), &charge)?;
        }
        let space = Passage { buffer: b" ", range: 0..1, runs: &runs };
        let arguments = (1..=self.args.count.min(count)).map(|index| self.args.passage(index));
        let parts: Vec<_> = arguments.flat_map(|argument| [space.clone(), argument]).skip(1).collect();
        self.engine.writer.wrap(&parts, self.args.location)
    }

    /// Lends the writer, to switch diversions. Text is written through [`Self::output`].
    #[inline(always)]
    pub fn writer_mut(&mut self) -> &mut Writer<'a> {
        &mut self.engine.writer
    }

    pub fn output(&mut self) -> Output<'_, 'a> {
        self.engine.output()
    }

    pub fn tracer(&mut self) -> Tracer<'_, 'a> {
        self.engine.tracer()
    }

    /// Sends debugging output to the named file, to nowhere if the name is empty, or to standard error if there
    /// is no name. The inner error is the builtin's to report.
    pub fn set_debug_file(&mut self, name: Option<&[u8]>) -> Outcome<io::Result<()>> {
        self.engine.set_debug_file(name)
    }
}

/// The system and the settings.
impl Call<'_, '_> {
    pub fn host(&self) -> &Host {
        &self.engine.host
    }

    pub fn host_mut(&mut self) -> &mut Host {
        &mut self.engine.host
    }

    /// Writes all buffered output, and gives back the unused standard input, before a command shares them.
    pub fn prepare_for_command(&mut self) -> Outcome {
        self.engine.messages.flush(&mut self.engine.writer)?;
        self.engine.scanner().hand_back_stdin();
        Ok(())
    }

    /// Prints a notice that names no place in the input, as GNU m4 does about a subprocess.
    pub fn report_without_location(&mut self, message: &[u8]) -> Outcome {
        self.engine.reporter().report(Severity::Notice, Site::at(Location::NOWHERE), message)
    }

    /// Ends the run with an error that names no place in the input.
    pub fn abort_without_location(&mut self, message: &[u8]) -> Stop {
        self.engine.reporter().abort(Fatal::Error, Location::NOWHERE, message)
    }

    #[inline(always)]
    pub fn budget(&self) -> &Budget {
        &self.engine.budget
    }

    /// Returns the name that m4 was run by.
    pub fn program_name(&self) -> &[u8] {
        &self.engine.settings.program
    }

    /// Returns how many steps a pattern may take to search one text.
    pub fn search_limit(&self) -> u64 {
        self.engine.settings.search_limit
    }

    /// Whether an earlier fault has made the exit status 1.
    pub fn has_failed(&self) -> bool {
        self.engine.messages.has_failed()
    }

    /// Lets the run succeed in spite of the faults so far.
    pub fn forget_failure(&mut self) {
        self.engine.messages.forget_failure();
    }

    /// Whether `-E` was given.
    pub fn are_warnings_fatal(&self) -> bool {
        self.engine.settings.fatal_warnings != FatalWarnings::No
    }
}
