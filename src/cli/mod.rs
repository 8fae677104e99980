//! The `m4` command: parses the options, has the library perform the run, and prints the results.

mod compare;
mod comparison;
mod diff;
mod environment;
mod expand;
mod findings;
mod fix;
#[cfg(test)]
mod generated_docs;
mod getopt;
mod help;
mod makedep;
mod options;
mod rules;
mod summary;
mod table;
mod terminal;
mod timings;

use std::io::{self, Write};

use crate::host::{self, Asker, Host, OpenError, ReplaceError, Stream};
use crate::text::bytes;
use getopt::{Word, Words};
use options::{Exit, Mode};
use table::Key;

/// The exit status of `--check` and `--compare` when they cannot reach an answer.
const TROUBLE: u8 = 2;

/// Runs the command line, which starts with the program's name. Returns the exit status.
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
                Mode::Check(targets) if let Some(how) = options.fix => {
                    fix::fix(&console, &options, targets, how)
                }
                Mode::Expand | Mode::Check(_) => expand::expand(&console, &options, options.run()),
                Mode::Compare(profiles) => compare::compare(&console, &options, profiles),
            }
        }
        Err(Exit::Print(text)) => (!console.print(&text)).into(),
        Err(Exit::Usage(message)) => {
            console.complain(&bytes!(message, "\nTry `", program, " --help' for more information."));
            let is_check_or_compare = |word| matches!(word, Ok(Word::Option { flag, .. }) if matches!(flag.key, Key::Check | Key::Compare));
            // With these options, status 1 would mean that there are findings or differences.
            if Words::new(&words).chain(Words::new(arguments)).any(is_check_or_compare) { TROUBLE } else { 1 }
        }
    }
}

/// Writes the command's own output and error messages, as opposed to those of the input.
struct Console<'a> {
    /// The name that the program was started under, which begins each error message.
    program: &'a [u8],
}

impl Console<'_> {
    /// Writes `message` to standard error, after the program's name.
    fn complain(&self, message: &[u8]) {
        // A failure here has nowhere to be reported.
        let _ = Stream::Errors.write_all(&bytes!(self.program, ": ", message, "\n"));
    }

    /// Returns whether findings on `stream` should be coloured.
    fn has_colour(&self, stream: Stream) -> bool {
        let variable = |name| host::variable(name).unwrap_or_default();
        variable("NO_COLOR").is_empty() && variable("TERM") != b"dumb" && stream.enable_colour()
    }

    /// Writes `text` to standard output. Returns `false` on failure, which it reports unless the pipe is
    /// broken.
    fn print(&self, text: &[u8]) -> bool {
        let Err(error) = Stream::Output.write_all(text) else { return true };
        if error.kind() != io::ErrorKind::BrokenPipe {
            self.complain(&bytes!("write error: ", host::reason(&error)));
        }
        false
    }

    /// Replaces the contents of a file that an option names. Returns `false` on failure, which it reports.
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
