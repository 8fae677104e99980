//! A plain run or a run of `--check`, followed by the reports and files that options ask for.

use super::options::{Mode, Options};
use super::{Console, TROUBLE, findings, makedep, timings};
use crate::host::{self, Stream};
use crate::processor::{End, Finished, Sinks};

/// Expands or checks the input, and returns the exit status.
pub fn expand(console: &Console, options: &Options) -> u8 {
    let mut run = options.run();
    if options.makedep.is_some() {
        run.keep_dependencies();
    }
    let (end, is_check) = match (&options.mode, options.freeze) {
        (Mode::Check(targets), _) => (End::Check(targets), true),
        (_, Some(name)) => (End::FreezeToFile(name), false),
        (_, None) => (End::Expand, false),
    };
    if options.processor.backtrace && !options.is_interactive() {
        host::catch_interrupts();
    }
    let mut finished = run.execute(Sinks::of_process(console.program, !is_check), end, None);
    host::end_if_interrupted();
    let mistakes =
        findings::render(&finished.mistakes, options.message_format, console.has_colour(Stream::Errors));
    host::write_report(&(mistakes + &finished.why));
    let has_succeeded = finished.status < if is_check { TROUBLE } else { 1 };
    let has_saved = report_timings(console, options, &finished)
        & (!has_succeeded || save_rules(console, options, &mut finished));
    if !is_check {
        return finished.status.max((!has_saved).into());
    }
    if !console.print(
        findings::render(&finished.findings, options.message_format, console.has_colour(Stream::Output))
            .as_bytes(),
    ) {
        return TROUBLE;
    }
    if has_succeeded && has_saved {
        return finished.status;
    }
    console.complain(b"the check could not finish");
    TROUBLE
}

/// Writes the report of `--timings`, if there is one. Returns `false` if its file could not be written.
fn report_timings(console: &Console, options: &Options, finished: &Finished) -> bool {
    finished
        .timings
        .as_ref()
        .is_none_or(|times| timings::report(console, &finished.host, times, options.folded_stacks))
}

/// Writes the file of `--makedep`, if there is one. Returns `false` on failure, which it reports.
fn save_rules(console: &Console, options: &Options, Finished { host, operands, .. }: &mut Finished) -> bool {
    let Some(name) = options.makedep else { return true };
    let mut files = host.take_files_read();
    files.retain(|name| host.is_dependency(name));
    let is_phony = |file: &[u8]| options.makedep_phony && !operands.iter().any(|operand| operand == file);
    let rules = makedep::rules(&options.makedep_targets, &files, is_phony);
    rules.inspect_err(|message| console.complain(message)).is_ok_and(|rules| console.save(host, name, &rules))
}
