//! `--compare`. Each run happens in a child process, so that it can be stopped whatever it is doing.

use std::io::{self, Write};

use super::findings::MessageFormat;
use super::options::Options;
use super::{Console, TROUBLE, comparison, terminal};
use crate::analysis::comparison::{Attempt, Comparer, Ending, MAX_OUTPUT, Notes, Side};
use crate::host::{self, Bounds, SavedInput, Stream};
use crate::processor::{Sinks, Step, TIME_LIMIT, copy_within_limit};
use crate::profile::Profile;
use crate::text::bytes;

/// Compares each of `profiles` with the first, prints the report, and returns the exit status.
pub fn compare(console: &Console, options: &Options, profiles: &[Profile]) -> u8 {
    run_all(console, options, profiles[0], &profiles[1..]).unwrap_or_else(|error| {
        console.complain(&bytes!("cannot compare: ", host::reason(&error)));
        TROUBLE
    })
}

fn run_all(console: &Console, options: &Options, first: Profile, others: &[Profile]) -> io::Result<u8> {
    // Every run must read the same standard input.
    let input = if options.steps.iter().any(|step| matches!(step, Step::Stdin)) {
        SavedInput::new(|file| {
            copy_within_limit(&mut Stream::Input, file, options.processor.settings.memory_limit)
        })?
    } else {
        SavedInput::empty()?
    };
    let run = options.run().into_repeatable()?;
    let in_child = |attempt: Attempt| {
        let bounds = Bounds { time: attempt.time_limit, max_bytes: MAX_OUTPUT, expected: attempt.expected };
        let child = host::run_child(&input, bounds, |notes| {
            let sinks = Sinks::of_process(true, |diagnostic| diagnostic.render(console.program));
            run.attempt(attempt, sinks, host::CHILD_MUST_KEEP_TIME, notes)
        })?;
        let notes = Notes::parse(&child.notes.read(0..child.notes.length())?);
        let ending = match child.ending {
            _ if notes.is_out_of_time => Ending::OutOfTime(attempt.time_limit),
            host::Ending::Status(status) => Ending::Status(status),
            #[cfg(unix)]
            host::Ending::Signal(signal) => Ending::Signal(signal),
            host::Ending::OutOfTime => Ending::OutOfTime(attempt.time_limit),
            host::Ending::TooMuchOutput => Ending::TooMuchOutput,
            host::Ending::Departed => Ending::Departed,
        };
        Ok(Side { profile: attempt.profile, output: child.output, errors: child.errors, ending, notes })
    };
    let mut comparer = Comparer::new(first, others, options.compare_timeout.unwrap_or(TIME_LIMIT), in_child)?;
    comparer.is_diff = others.len() == 1 && options.message_format != MessageFormat::Json;
    let mut report = comparison::Report::new(options.message_format, others.len() > 1);
    let (mut has_any_finished, mut are_errors_alike) = (comparer.first().is_complete(), true);
    for (index, &other) in others.iter().enumerate() {
        let (comparison, side) = comparer.compare(index, other)?;
        has_any_finished |= side.is_complete();
        are_errors_alike =
            are_errors_alike && !has_any_finished && side.errors.is_same_as(&comparer.first().errors)?;
        report.add(&comparison, [comparer.first(), &side])?;
    }
    let is_printed = console.print(&terminal::for_stream(Stream::Output, report.text()));
    if has_any_finished {
        return Ok(if is_printed { (!report.are_all_same()).into() } else { TROUBLE });
    }
    // If every run failed with the same messages, those messages explain the failure.
    if are_errors_alike {
        let errors = &comparer.first().errors;
        let write =
            |_, piece: &[u8]| Stream::Errors.write_all(&terminal::for_stream(Stream::Errors, piece.to_vec()));
        let _ = errors.each_piece(0..errors.length(), write);
    }
    console.complain(if others.len() > 1 { b"no run could finish" } else { b"neither run could finish" });
    Ok(TROUBLE)
}
