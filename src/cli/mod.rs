//! The `m4` command. It parses options into a description of a run, has the library make it, and prints.

mod compare;
mod comparison;
mod diff;
mod environment;
mod expand;
mod findings;
#[cfg(test)]
mod generated_docs;
mod getopt;
mod help;
mod makedep;
mod options;
mod rules;
mod table;
mod timings;

use std::io::{self, Write};

use crate::host::{self, Asker, Host, OpenError, ReplaceError, Stream};
use crate::text::bytes;
use getopt::{Word, Words};
use options::{Exit, Mode};
use table::Key;

/// The status of `--check` and `--compare` when they cannot give an answer.
const TROUBLE: u8 = 2;

/// Runs the command line, and gives the exit status.
pub fn main(arguments: &[&[u8]]) -> u8 {
    let (program, arguments) =
        arguments.split_first().map_or((&b"m4"[..], &[][..]), |(program, rest)| (program, rest));
    let console = Console { program };
    host::prepare_process();
    let inherited = environment::words();
    let words: Vec<_> = inherited.iter().flatten().map(Vec::as_slice).collect();
    let parsed = match &inherited {
        Ok(_) => options::parse(&console, &words, arguments),
        Err(fault) => Err(Exit::Usage(bytes!(environment::VARIABLE, ": ", fault))),
    };
    match parsed {
        Ok(options) => {
            if options.is_interactive() {
                host::ignore_interrupts();
            }
            match &options.mode {
                Mode::Expand | Mode::Check(_) => expand::expand(&console, &options),
                Mode::Compare(profiles) => compare::compare(&console, &options, profiles),
            }
        }
        Err(Exit::Print(text)) => (!console.print(&text)).into(),
        Err(Exit::Usage(message)) => {
            console.complain(&bytes!(message, "\nTry `", program, " --help' for more information."));
            let judges = |word| matches!(word, Ok(Word::Option { flag, .. }) if matches!(flag.key, Key::Check | Key::Compare));
            if Words::new(&words).chain(Words::new(arguments)).any(judges) { TROUBLE } else { 1 }
        }
    }
}

/// The standard streams, for what the command itself has to say.
struct Console<'a> {
    program: &'a [u8],
}

impl Console<'_> {
    fn complain(&self, message: &[u8]) {
        // A failure here has nowhere to be reported.
        let _ = Stream::Errors.write_all(&bytes!(self.program, ": ", message, "\n"));
    }

    fn has_colour(&self, stream: Stream) -> bool {
        let variable = |name| host::variable(name).unwrap_or_default();
        variable("NO_COLOR").is_empty() && variable("TERM") != b"dumb" && stream.enable_colour()
    }

    /// Writes to standard output, and tells whether that worked.
    fn print(&self, text: &[u8]) -> bool {
        let Err(error) = Stream::Output.write_all(text) else { return true };
        if error.kind() != io::ErrorKind::BrokenPipe {
            self.complain(&bytes!("write error: ", host::reason(&error)));
        }
        false
    }

    /// Replaces a file that an option names, and tells whether that worked.
    fn save(&self, host: &Host, name: &[u8], text: &[u8]) -> bool {
        let saved = host.target(name, Asker::CommandLine).and_then(|target| {
            let written = target.replace(|file| file.write_all(text));
            written.map_err(|(ReplaceError::Open(error) | ReplaceError::Write(error))| error.into())
        });
        self.complain(&match saved {
            Ok(()) => return true,
            Err(OpenError::Outside) => host::refusal_to_write(name),
            Err(OpenError::System(error)) => bytes!("cannot write `", name, "': ", host::reason(&error)),
        });
        false
    }
}
