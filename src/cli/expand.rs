//! One run over the operands, which every mode is made of.

use std::io::Write;
use std::mem::ManuallyDrop;

use super::options::{Options, Step};
use super::{Console, makedep, timings};
use crate::engine::{Buffering, Engine, Expander, Location, Name, Observer, Outcome, Settings, Site};
use crate::host::{self, Asker, Host, Reader, ShellOutput, Stream};
use crate::text::bytes;
use crate::{builtins, frozen};

pub fn expand(console: &Console, options: &Options) -> u8 {
    run(console, options, Host::new(), Some(Stream::Output), None).status
}

/// A run that has ended. Nothing in it is freed, as the process is about to end too.
pub struct Run<'a> {
    pub expander: ManuallyDrop<Expander<'a>>,
    pub outcome: Outcome,
    pub status: u8,
    /// Whether the files that options ask for were written.
    pub has_saved: bool,
}

/// Expands to `output`, or to nowhere.
pub fn run<'a>(
    console: &Console<'a>,
    options: &Options,
    host: Host,
    output: Option<Stream>,
    observer: Option<Box<Observer<'a>>>,
) -> Run<'a> {
    if options.settings.buffering == Buffering::None {
        host::ignore_interrupts();
    }
    let host = Host {
        search_path: options.search_path(),
        shell_output: if output.is_some() { ShellOutput::Shared } else { ShellOutput::Copied },
        files_read: options.makedep.map(|_| Default::default()),
        creations: options.makedep.map(|_| Default::default()),
        ..host
    };
    let mut settings = Settings { writes_stdout: output.is_some(), ..options.settings.clone() };
    if settings.buffering == Buffering::Full && output.is_some_and(Stream::is_terminal) {
        settings.buffering = Buffering::Lines;
    }
    let sink = output.map_or_else(|| Box::new(std::io::sink()) as Box<dyn Write>, |stream| Box::new(stream));
    let program = console.program;
    let mut engine = Engine::new(
        settings,
        host,
        sink,
        Box::new(move |message| Stream::Errors.write_all(&message.render(program))),
    );
    engine.observer = observer;
    let mut expander = ManuallyDrop::new(Expander::new(engine));
    let mut operands = Vec::new();
    let outcome = prepare(&mut expander.engine, options)
        .and_then(|()| take_steps(&mut expander, options, &mut operands));
    let status = expander.close(outcome);
    let times = expander.engine.take_timings();
    let host = &mut expander.engine.host;
    let mut has_saved =
        times.is_none_or(|times| timings::report(console, host, &times, options.folded_stacks));
    if let Some(name) = options.makedep.filter(|_| status == 0) {
        let mut files = host.take_files_read();
        files.retain(|name| host.is_dependency(name));
        let is_operand = |file: &[u8]| operands.iter().any(|operand| operand == file);
        let is_phony = |file: &[u8]| options.makedep_phony && !is_operand(file);
        has_saved &= match makedep::rules(&options.makedep_targets, &files, is_phony) {
            Ok(rules) => console.save(host, name, &rules),
            Err(message) => {
                console.complain(&message);
                false
            }
        };
    }
    Run { expander, outcome, status: if has_saved { status } else { status.max(1) }, has_saved }
}

fn prepare(engine: &mut Engine, options: &Options) -> Outcome {
    if options.sandbox {
        engine.enter_sandbox(&options.include_directories)?;
    }
    if options.first_debug_file.is_some() {
        set_debug_file(engine, options.first_debug_file, options)?;
    }
    if let Some(source) = options.macro_sequence.filter(|source| !source.is_empty()) {
        if let Err(reason) = builtins::compile(engine, source, b"")? {
            let message = bytes!("--warn-macro-sequence: bad regular expression `", source, "': ", reason);
            return Err(engine.fatal(Location::NOWHERE, &message));
        }
        engine.macro_sequence = Some(source.into());
    }
    builtins::register(engine);
    let Some(name) = options.reload else { return builtins::predefine(engine) };
    match engine.find_file(name, Site::at(Location::NOWHERE), Asker::CommandLine)? {
        Ok(found) => frozen::reload(engine, found.reader, name),
        Err(error) => {
            engine.is_incomplete = true;
            Err(engine.fatal(Location::NOWHERE, &bytes!("cannot open ", name, ": ", host::reason(&error))))
        }
    }
}

/// `operands` gets the name under which each was found.
fn take_steps(expander: &mut Expander, options: &Options, operands: &mut Vec<Vec<u8>>) -> Outcome {
    for &step in &options.steps {
        let engine = &mut expander.engine;
        match step {
            Step::Define(name, text) => builtins::define_text(engine, name, text)?,
            Step::Undefine(name) => builtins::undefine_name(engine, name)?,
            Step::Trace(name) => {
                let symbol = engine.symbols.intern(Name::new(name))?;
                engine.symbols[symbol].traced = true;
            }
            Step::SyncLines => engine.output.start_sync_lines(),
            Step::DebugFile(name) => set_debug_file(engine, name, options)?,
            Step::File(b"-") => expander.expand(Reader::Stdin, b"stdin")?,
            Step::File(name) => {
                match engine.find_file(name, Site::at(Location::NOWHERE), Asker::CommandLine)? {
                    Ok(found) => {
                        operands.push(found.name.clone());
                        expander.expand(found.reader, &found.name)?;
                    }
                    Err(error) => {
                        engine.fail_operand(&bytes!("cannot open `", name, "': ", host::reason(&error)))?
                    }
                }
            }
        }
    }
    expander.expand_wrapped()?;
    let engine = &mut expander.engine;
    engine.flush()?;
    match options.freeze {
        Some(name) => frozen::freeze(engine, name),
        None => engine.output.write_diversions(),
    }
}

fn set_debug_file(engine: &mut Engine, name: Option<&[u8]>, options: &Options) -> Outcome {
    let Err(error) = engine.set_debug_file(name)? else { return Ok(()) };
    // GNU m4 names the file of `-o` here, whichever option failed.
    let shown = options.first_debug_file.unwrap_or(b"stderr");
    engine.warn(Location::NOWHERE, &bytes!("cannot set debug file `", shown, "': ", host::reason(&error)))
}
