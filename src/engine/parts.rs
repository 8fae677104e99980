//! The [`Engine`], which holds the parts of a run and lends them out.

use std::io::{self, Write};

use crate::engine::base::{Budget, Location, Outcome, Settings, Stop};
use crate::engine::macros::{BuiltinTable, Macros};
use crate::engine::messages::{DebugStream, DiagnosticSink, Fatal, Messages, Reporter, Tracer};
use crate::engine::output::Output;
use crate::engine::reader::Reader;
use crate::engine::scanner::Scanner;
use crate::engine::watch::{Watch, Watcher};
use crate::engine::writer::Writer;
use crate::host::{self, Host, OpenError};
use crate::profile::{NestingLimit, SMALL_NESTING_LIMIT};

/// The state of a run, except for the open calls.
pub struct Engine<'a> {
    pub reader: Reader<'a>,
    pub macros: Macros,
    pub writer: Writer<'a>,
    pub messages: Messages<'a>,
    pub watch: Watch<'a>,
    pub host: Host,
    pub budget: Budget,
    pub settings: Settings,
}

impl<'a> Engine<'a> {
    pub fn new(
        mut settings: Settings,
        builtins: BuiltinTable,
        host: Host,
        output_sink: Box<dyn Write + 'a>,
        diagnostic_sink: DiagnosticSink<'a>,
        watchers: Vec<&'a mut dyn Watcher>,
    ) -> Self {
        let budget = Budget::new(settings.memory_limit);
        let watch = Watch::new(watchers, &settings, &budget);
        if watch.needs().pauses {
            // A watcher that looks at the state before each token must see all of it as plain text.
            settings.tuning.fast_paths = false;
            settings.tuning.shortest_list = usize::MAX;
        }
        if settings.policies().nesting_limit == NestingLimit::Small && settings.has_default_nesting_limit {
            settings.nesting_limit = SMALL_NESTING_LIMIT;
        }
        Engine {
            reader: Reader::new(&settings, watch.needs().origins, &budget),
            macros: Macros::new(builtins, &settings, watch.is_active(), &budget),
            writer: Writer::new(output_sink, &settings, watch.needs().sync_lines, &budget),
            messages: Messages::new(diagnostic_sink, settings.debug, &budget),
            watch,
            host,
            budget,
            settings,
        }
    }

    #[inline(always)]
    pub fn scanner(&mut self) -> Scanner<'_, 'a> {
        let Engine { reader, macros, writer, messages, watch, host, settings, .. } = self;
        Scanner::new(reader, macros, writer, messages, watch, host, settings)
    }

    #[inline(always)]
    pub fn output(&mut self) -> Output<'_, 'a> {
        let Engine { reader, macros, writer, watch, host, .. } = self;
        Output::new(reader, macros, writer, watch, host)
    }

    #[inline(always)]
    pub fn reporter(&mut self) -> Reporter<'_, 'a> {
        let Engine { reader, macros, writer, messages, watch, host, settings, .. } = self;
        Reporter::new(reader, macros, writer, messages, watch, host, settings)
    }

    #[inline(always)]
    pub fn tracer(&mut self) -> Tracer<'_, 'a> {
        let Engine { reader, macros, writer, messages, settings, .. } = self;
        Tracer::new(reader, macros, writer, messages, settings)
    }

    /// Sends debugging output to the named file, to nowhere if the name is empty, or to standard error if
    /// there is no name. The inner error, for a file that cannot be opened, is the caller's to report.
    pub fn set_debug_file(&mut self, name: Option<&[u8]>) -> Outcome<io::Result<()>> {
        let stream = match name {
            None => DebugStream::StandardError,
            Some([]) => DebugStream::Nowhere,
            Some(name) => match self.host.open_log(name) {
                Ok(file) if self.settings.writes_stdout && file.is_standard_output() => DebugStream::Output,
                Ok(file) => DebugStream::File { file, buffer: Vec::new() },
                Err(OpenError::System(error)) => return Ok(Err(error)),
                Err(OpenError::Outside) => {
                    let message = host::refusal_to_write(name);
                    return Err(self.reporter().abort(Fatal::Refusal, Location::NOWHERE, &message));
                }
            },
        };
        self.messages.set_debug_stream(stream, &mut self.writer).map(Ok)
    }

    /// Ends a run that came to this `outcome`: reports what is left to report, and writes everything
    /// that is buffered. Returns the exit status.
    pub fn close(&mut self, outcome: Outcome) -> u8 {
        if outcome == Err(Stop::Memory) {
            let location = self.reader.location();
            self.reporter().report_memory_limit(location);
        }
        self.scanner().hand_back_stdin();
        let flushed = self.messages.flush(&mut self.writer);
        self.reporter().report_write_failure();
        self.reporter().tell_of_end();
        match outcome.and(flushed) {
            Ok(()) | Err(Stop::Exit(0)) => (self.messages.has_failed() || flushed.is_err()).into(),
            Err(Stop::Exit(status)) if flushed.is_ok() => status,
            Err(_) => 1,
        }
    }
}
