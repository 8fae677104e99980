//! `--compare`: the same input under two profiles, one after the other, each in a child process so
//! that it can be cut short whatever it is doing.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::time::Duration;

use super::options::{Options, Step};
use super::{Console, TROUBLE, expand};
use crate::engine::{Finding, Observer, Verdict};
use crate::host::{self, Ending, Host, Sandbox, Stream};
use crate::portability::{Cause, Side, render_comparison};
use crate::profile::Profile;
use crate::text::bytes;

const TIME_LIMIT: Duration = Duration::from_secs(10);
const OUTPUT_LIMIT: u64 = 256 << 20;
/// What a child writes among its causes if it could not read all its input, or was refused.
const INCOMPLETE: &str = "incomplete";

pub fn compare(console: &Console, options: &Options, profiles: [Profile; 2]) -> u8 {
    run_both(console, options, profiles).and_then(|sides| report(console, &sides)).unwrap_or_else(|error| {
        console.complain(&bytes!("cannot compare: ", host::reason(&error)));
        TROUBLE
    })
}

fn report(console: &Console, sides: &[Side; 2]) -> io::Result<u8> {
    let is_same = sides[0].is_same_as(&sides[1])?;
    let is_printed = console.print(&render_comparison(sides, is_same)?);
    if sides.iter().all(|side| side.is_incomplete) {
        let errors = &sides[0].errors;
        if errors.is_same_as(&sides[1].errors)? {
            let _ = errors.each_piece(0..errors.length(), |_, piece| Stream::Errors.write_all(piece));
        }
        console.complain(b"neither run could finish");
        return Ok(TROUBLE);
    }
    Ok(if is_printed { (!is_same).into() } else { TROUBLE })
}

fn run_both(console: &Console, options: &Options, [left, right]: [Profile; 2]) -> io::Result<[Side; 2]> {
    // What can be read only once is read here, for both.
    let mut host = Host::new();
    if options.sandbox {
        host.sandbox = Some(Sandbox::new(&options.include_directories)?);
    }
    let mut input = File::open("/dev/null")?;
    let limit = options.settings.memory_limit as u64;
    let copy = |from: &mut dyn Read, to: &mut dyn Write| match io::copy(&mut from.take(limit), to)? {
        length if length == limit => Err(io::Error::other("the input is larger than --memory-limit")),
        _ => Ok(()),
    };
    if options.steps.iter().any(|step| matches!(step, Step::File(b"-"))) {
        input = host::anonymous_file()?;
        copy(&mut Stream::Input, &mut input)?;
    }
    for step in &options.steps {
        if let Step::File(name) = *step
            && let Some(mut pipe) = host.open_pipe(name)
        {
            let mut text = Vec::new();
            copy(&mut pipe, &mut text)?;
            host.memory_files.entry(name.to_vec()).or_insert(text.into());
        }
    }
    let mut run = |own, other| {
        input.rewind()?;
        let host = Host { memory_files: host.memory_files.clone(), ..Host::new() };
        run_side(console, options, host, &input, [own, other])
    };
    Ok([run(left, right)?, run(right, left)?])
}

fn run_side(
    console: &Console,
    options: &Options,
    host: Host,
    input: &File,
    [own, other]: [Profile; 2],
) -> io::Result<Side> {
    let time_limit = options.compare_timeout.unwrap_or(TIME_LIMIT);
    let child = host::run_child(input, time_limit, OUTPUT_LIMIT, |mut notes| {
        let mut options = options.clone();
        options.settings.profile = own;
        let listener = move |finding: &Finding, file: &[u8]| {
            let cause = Cause::new(finding, file, finding.verdicts[0] == Verdict::Differs);
            let _ = notes.write_all(cause.to_line().as_bytes());
        };
        let observer = Observer::for_comparison(&options.settings, other, Box::new(listener));
        let run = expand::run(console, &options, host, Some(Stream::Output), Some(observer));
        if run.expander.engine.is_incomplete {
            let _ = writeln!(notes, "{INCOMPLETE}");
        }
        run.status
    })?;
    let notes = child.notes.read(0..child.notes.length())?;
    let notes = String::from_utf8_lossy(&notes);
    let status = match child.ending {
        Ending::Status(status) => Ok(status),
        Ending::Signal(signal) => Err(format!("was killed by signal {signal}")),
        Ending::OutOfTime => Err(format!(
            "did not end within {time_limit:?}, and was cut short; --compare-timeout gives it longer"
        )),
        Ending::TooMuchOutput => {
            Err(format!("did not end within {} MiB of output, and was cut short", OUTPUT_LIMIT >> 20))
        }
    };
    Ok(Side {
        profile: own,
        output: child.output,
        errors: child.errors,
        is_incomplete: status.is_err() || notes.lines().any(|line| line == INCOMPLETE),
        status,
        causes: notes.lines().filter_map(Cause::from_line).collect(),
    })
}
