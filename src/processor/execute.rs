//! Executes a run: puts the engine, the builtins and the watchers together, and carries out the steps.

use std::io::{self, Read, Write};
use std::mem;

use super::{Processor, Run, Start, Step};
use crate::analysis::chain::Detail;
use crate::analysis::explain::backtrace::Backtrace;
use crate::analysis::explain::timings::{Clock, Timings};
use crate::analysis::explain::why::Why;
use crate::analysis::findings::Finding;
use crate::analysis::findings::rule_of;
use crate::analysis::lint::Lint;
use crate::analysis::portability::{Check, CheckResults, Warnings};
use crate::analysis::{catalogue, findings};
use crate::builtins::{self, State};
use crate::engine::{
    About, Buffering, DebugFlags, Diagnostic, DiagnosticSink, Engine, Expander, Fatal, FatalWarnings,
    Location, Name, Outcome, Settings, Severity, Site, Stop, Subject, Topic, Watcher,
};
use crate::frozen;
use crate::host::{self, Asker, Found, Host, InputStream, Sandbox, Stream};
use crate::profile::{Directories, Errors, OptionOrder, Profile, StdinTwice, SyncLines};
use crate::text::bytes;

/// The destinations of a run's output and diagnostics.
pub(crate) struct Sinks<'s> {
    output: Box<dyn Write + 's>,
    diagnostics: DiagnosticSink<'s>,
    /// Whether the output is the standard output of the process.
    is_standard: bool,
    /// Whether the process exits after the run, so that the run need not free its memory.
    is_last: bool,
}

impl<'s> Sinks<'s> {
    pub fn new(output: impl Write + 's, report: impl FnMut(Diagnostic) -> io::Result<()> + 's) -> Self {
        Sinks { output: Box::new(output), diagnostics: Box::new(report), is_standard: false, is_last: false }
    }

    pub fn discarding() -> Self {
        Sinks::new(io::sink(), |_| Ok(()))
    }

    /// Returns these sinks with `wrap` put around the output, and with each diagnostic shown to `observe` first.
    pub(super) fn through<'t>(
        self,
        wrap: impl FnOnce(Box<dyn Write + 't>) -> Box<dyn Write + 't>,
        mut observe: impl FnMut(&Diagnostic) + 't,
    ) -> Sinks<'t>
    where
        's: 't,
    {
        let Sinks { output, mut diagnostics, is_standard, is_last } = self;
        let diagnostics = Box::new(move |diagnostic| {
            observe(&diagnostic);
            diagnostics(diagnostic)
        });
        Sinks { output: wrap(output), diagnostics, is_standard, is_last }
    }

    /// Returns the standard streams as sinks, for a process that exits after the run. Unless `has_output`
    /// is set, the output is discarded and only diagnostics are written. `render` makes the text of each.
    #[cfg(feature = "cli")]
    pub fn of_process(has_output: bool, render: impl Fn(Diagnostic) -> Vec<u8> + 's) -> Self {
        let report = move |diagnostic| Stream::Errors.write_all(&render(diagnostic));
        let sinks = match has_output {
            true if Stream::Output.is_file() => Sinks::new(host::WriteBehind::new(Stream::Output), report),
            true => Sinks::new(Stream::Output, report),
            false => Sinks::new(io::sink(), report),
        };
        Sinks { is_standard: has_output, is_last: true, ..sinks }
    }
}

/// The purpose of a run, which determines what happens after the last input.
pub(crate) enum End<'e> {
    Expand,
    /// Like `Expand`, for a run that is compared with another. It makes no report of `--lint` or `--why`.
    Repeat,
    Freeze(&'e mut dyn Write),
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "the library freezes to a writer"))]
    FreezeToFile(&'e [u8]),
    Check(&'e [Profile]),
}

/// The results of a run.
pub(crate) struct Finished {
    /// The command's exit status.
    pub status: u8,
    /// Whether the run read all its input and every file that it included, or was ended by `m4exit`.
    pub has_seen_all: bool,
    /// Whether an operand was missing, or the run ended in a refusal.
    pub is_incomplete: bool,
    pub host: Host,
    /// The name under which each operand was found.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only --makedep reads it"))]
    pub operands: Vec<Vec<u8>>,
    /// The results of the portability check, which are empty in any other run.
    pub check: CheckResults,
    /// The findings of the lint.
    pub mistakes: Vec<Finding>,
    /// The report of `--why`.
    pub why: String,
    pub timings: Option<Timings>,
}

impl Run<'_> {
    /// Makes the host record the files that the run reads and creates, for `--makedep`.
    #[cfg(feature = "cli")]
    pub(crate) fn keep_dependencies(&mut self) {
        self.host.record_files(true);
    }

    /// Executes the run, and returns its results. `watcher` is an extra watcher, such as that of a
    /// comparison.
    pub(crate) fn execute(self, sinks: Sinks, end: End, watcher: Option<&mut dyn Watcher>) -> Finished {
        let streams = self.stream_names();
        let Run { processor, profile, host, steps, readers } = self;
        let mut settings =
            Settings { profile, writes_stdout: sinks.is_standard, ..processor.settings.clone() };
        if settings.buffering == Buffering::Full && sinks.is_standard && Stream::Output.is_terminal() {
            settings.buffering = Buffering::Lines;
        }

        let (allowed, warnings_matter) = (&processor.allowed, settings.fatal_warnings != FatalWarnings::No);
        let detail = if processor.shows_all { Detail::All } else { Detail::UserCalls };
        let lists_ends = processor.lists_library_calls && !processor.shows_all;
        let for_findings =
            findings::Settings { allowed, detail: if lists_ends { Detail::Ends } else { detail } };
        let mut check = match end {
            End::Check(targets) => Some(Check::new(
                (profile, targets),
                for_findings,
                warnings_matter,
                streams,
                processor.allowed_commands.clone(),
            )),
            _ => None,
        };
        let mut warnings = Warnings::new(profile, allowed).filter(|_| check.is_none() && !settings.quiet);
        let mut backtrace = processor.backtrace.then(|| Backtrace::new(detail));
        let makes_reports = !matches!(end, End::Repeat);
        let mut lint = (processor.lint && makes_reports)
            .then(|| Lint::new(for_findings, matches!(end, End::Freeze(_) | End::FreezeToFile(_))));
        let mut why = Why::new(&processor.why, processor.why_line, detail).filter(|_| makes_reports);
        let shares_output = sinks.is_standard && why.is_none();
        let mut clock = processor.timings.then(Clock::new);
        let watchers = [
            as_watcher(&mut check),
            as_watcher(&mut warnings),
            as_watcher(&mut backtrace),
            as_watcher(&mut clock),
            as_watcher(&mut lint),
            as_watcher(&mut why),
            watcher.map(|watcher| watcher as _),
        ];

        let builtins = State::new(processor.custom.clone(), shares_output);
        let watchers = watchers.into_iter().flatten().collect();
        let engine = Engine::new(
            settings,
            builtins::describe(&processor.custom),
            host,
            sinks.output,
            sinks.diagnostics,
            watchers,
        );
        let mut job = Job {
            processor,
            expander: Expander::new(engine, builtins),
            operands: Vec::new(),
            has_read_stdin: false,
        };
        let outcome = job.run(steps, readers, end);

        let (engine, operands) = (&mut job.expander.engine, mem::take(&mut job.operands));
        let (mut status, is_incomplete) = (engine.close(outcome), engine.messages.is_incomplete());
        let has_seen_all = matches!(outcome, Ok(()) | Err(Stop::Exit(_)))
            && !is_incomplete
            && !engine.messages.has_missed_file();
        let host = mem::take(&mut engine.host);
        if sinks.is_last {
            mem::forget(job)
        } else {
            drop(job)
        }

        let mistakes = lint.map(Lint::into_findings).unwrap_or_default();
        let why = why.map(Why::into_report).unwrap_or_default();
        if status == 0 && check.is_none() && processor.fails_on(&mistakes) {
            status = 1;
        }
        let (check, timings) =
            (check.map(Check::into_results).unwrap_or_default(), clock.map(Clock::into_timings));
        Finished { status, has_seen_all, is_incomplete, host, operands, check, mistakes, why, timings }
    }
}

impl Processor {
    /// Returns whether these findings of the lint make the run fail.
    pub(super) fn fails_on(&self, mistakes: &[Finding]) -> bool {
        let warnings_fail = self.settings.fatal_warnings != FatalWarnings::No && !self.spares_lint;
        mistakes.iter().any(|mistake| self.is_strict || warnings_fail && !mistake.is_note())
    }
}

fn as_watcher(watcher: &mut Option<impl Watcher>) -> Option<&mut dyn Watcher> {
    watcher.as_mut().map(|watcher| watcher as _)
}

/// A run in progress.
struct Job<'a> {
    processor: &'a Processor,
    expander: Expander<'a, State>,
    operands: Vec<Vec<u8>>,
    has_read_stdin: bool,
}

impl<'a> Job<'a> {
    fn run<'r: 'a>(&mut self, steps: Vec<Step>, readers: Vec<Box<dyn Read + 'r>>, end: End) -> Outcome {
        self.apply_options()?;
        self.start()?;
        let mut readers = readers.into_iter().map(|reader| InputStream::Other(reader as _));
        self.arrange(steps)?.iter().try_for_each(|step| self.take(step, &mut readers))?;
        self.expander.expand_wrapped()?;
        let engine = &mut self.expander.engine;
        engine.messages.flush(&mut engine.writer)?;
        match end {
            End::Expand | End::Repeat | End::Check(_) => engine.output().write_diversions(),
            End::Freeze(state) => frozen::freeze(engine, state),
            End::FreezeToFile(name) => frozen::freeze_to_file(engine, name),
        }
    }

    fn apply_options(&mut self) -> Outcome {
        let (processor, engine) = (self.processor, &mut self.expander.engine);
        if let Some(name) = processor.allowed.iter().find(|name| !catalogue::is_rule(rule_of(name))) {
            return Err(engine.reporter().abort(
                Fatal::Refusal,
                Location::NOWHERE,
                &bytes!("unknown rule `", name, "'"),
            ));
        }
        if let Some(letters) = &processor.debug_flags {
            let flags = DebugFlags::parse(letters.as_bytes()).ok_or_else(|| {
                engine.reporter().abort(
                    Fatal::Refusal,
                    Location::NOWHERE,
                    &bytes!("bad debug flags: `", letters, "'"),
                )
            })?;
            engine.tracer().set_flags(flags);
        }
        for &option in &processor.spellings {
            engine.reporter().tell(Topic::Option, About::at(Location::NOWHERE, Subject::Option(option)))?;
        }
        if processor.sandbox {
            let sandbox = Sandbox::new(&processor.include_directories).map_err(|error| {
                engine.reporter().abort(Fatal::Refusal, Location::NOWHERE, error.to_string().as_bytes())
            })?;
            engine.host.confine(sandbox);
        }
        if let Some(name) = &processor.debug_file {
            self.set_debug_file(Some(name))?;
        }
        match processor.macro_sequence.as_deref() {
            None | Some([]) => Ok(()),
            Some(source) => {
                builtins::set_macro_sequence(&mut self.expander.engine, &mut self.expander.builtins, source)
            }
        }
    }

    /// Makes the definitions that the run starts from: the builtins, or the contents of a frozen file.
    fn start(&mut self) -> Outcome {
        let Expander { engine, builtins, .. } = &mut self.expander;
        match &self.processor.start {
            Start::Builtins => builtins::predefine(engine),
            Start::Frozen(state) => frozen::reload(engine, builtins, &state[..], b"frozen state"),
            #[cfg(feature = "cli")]
            Start::FrozenFile(name) => match find_operand(engine, name)? {
                Ok(found) => frozen::reload(engine, builtins, found.stream, name),
                Err(error) => Err(engine.reporter().abort(
                    Fatal::Refusal,
                    Location::NOWHERE,
                    &bytes!("cannot open ", name, ": ", host::reason(&error)),
                )),
            },
        }
    }

    /// Returns the steps as the dialect orders and understands them. Dialects differ only if an option
    /// comes after a file.
    fn arrange(&mut self, mut steps: Vec<Step>) -> Outcome<Vec<Step>> {
        let Some(first) = steps.iter().position(Step::is_input) else { return Ok(steps) };
        let Some(option) = steps[first..].iter().find_map(Step::as_option) else { return Ok(steps) };
        match self.expander.engine.reporter().ask(About::at(Location::NOWHERE, Subject::Text(&option)))? {
            OptionOrder::InOrder => {}
            OptionOrder::First => steps.sort_by_key(Step::is_input),
            OptionOrder::Files => {
                for step in &mut steps[first..] {
                    *step = step.as_option().map_or_else(|| step.clone(), Step::File);
                }
            }
        }
        Ok(steps)
    }

    /// Carries out one step. `readers` has the streams of the remaining [`Step::Input`] steps.
    fn take(&mut self, step: &Step, readers: &mut impl Iterator<Item = InputStream<'a>>) -> Outcome {
        let Expander { engine, builtins, .. } = &mut self.expander;
        match step {
            Step::Define(name, text) => builtins::define_text(engine, builtins, name, text),
            Step::DefineLiteral(name, text) => builtins::define_literal(engine, builtins, name, text),
            Step::Custom(index) => builtins::define_custom(engine, builtins, *index),
            Step::Undefine(name) => builtins::undefine_name(engine, builtins, name),
            Step::Trace(name) => engine.macros.trace(Name::new(name)),
            Step::SyncLines => {
                // The writer follows this policy from here on, without asking it again.
                engine.reporter().ask::<SyncLines>(About::at(Location::NOWHERE, Subject::Call))?;
                engine.writer.start_sync_lines();
                Ok(())
            }
            #[cfg(feature = "cli")]
            Step::DebugFile(name) => self.set_debug_file(name.as_deref()),
            Step::Input(name) => {
                readers.next().map_or(Ok(()), |reader| self.expander.expand_file(reader, name))
            }
            Step::Stdin => {
                let about = About::at(Location::NOWHERE, Subject::Call);
                if mem::replace(&mut self.has_read_stdin, true)
                    && engine.reporter().ask::<StdinTwice>(about)? == StdinTwice::Fail
                {
                    return engine.reporter().report(
                        Severity::DialectErrorWith(Errors::Fail),
                        about.site,
                        b"standard input is closed",
                    );
                }
                self.expander.expand_file(InputStream::Stdin, b"stdin")
            }
            Step::File(name) => match find_operand(engine, name)? {
                Ok(found) => {
                    self.operands.push(found.name.clone());
                    self.expander.expand_file(found.stream, &found.name)
                }
                Err(error)
                    if error.kind() == io::ErrorKind::IsADirectory
                        && reads_directory_as_empty(engine, name)? =>
                {
                    Ok(())
                }
                Err(error) => engine.reporter().report_missing_operand(&bytes!(
                    "cannot open `",
                    name,
                    "': ",
                    host::reason(&error)
                )),
            },
        }
    }

    fn set_debug_file(&mut self, name: Option<&[u8]>) -> Outcome {
        let engine = &mut self.expander.engine;
        let Err(error) = engine.set_debug_file(name)? else { return Ok(()) };
        // GNU m4 names the file of `-o` here, whichever option failed.
        let shown = self.processor.debug_file.as_deref().unwrap_or(b"stderr");
        engine.reporter().report(
            Severity::Warning,
            Site::at(Location::NOWHERE),
            &bytes!("cannot set debug file `", shown, "': ", host::reason(&error)),
        )
    }
}

fn find_operand(engine: &mut Engine, name: &[u8]) -> Outcome<io::Result<Found>> {
    engine.scanner().find_file(name, Site::at(Location::NOWHERE), Asker::CommandLine)
}

/// Returns whether the dialect reads a directory that is given as an operand as an empty file.
fn reads_directory_as_empty(engine: &mut Engine, name: &[u8]) -> Outcome<bool> {
    engine
        .reporter()
        .ask_outcome(About::at(Location::NOWHERE, Subject::Text(name)), |policy| Directories::Empty == policy)
}
