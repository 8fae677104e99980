//! A plain run or a run of `--check`, followed by the reports and files that options ask for.

use super::options::{Mode, Options};
use super::{Console, TROUBLE, findings, makedep, terminal, timings};
use crate::engine::{Diagnostic, DiagnosticKind};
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
    let render = |diagnostic| render_diagnostic(console, options, diagnostic);
    let mut finished = run.execute(Sinks::of_process(!is_check, render), end, None);
    host::end_if_interrupted();
    let render = |findings, stream| {
        findings::render(
            findings,
            options.message_format,
            options.processor.shows_all,
            console.has_colour(stream),
        )
    };
    let (mistakes, findings) =
        (render(&finished.mistakes, Stream::Errors), render(&finished.findings, Stream::Output));
    host::write_report(&(mistakes + &finished.why));
    let has_succeeded = finished.status < if is_check { TROUBLE } else { 1 };
    let has_saved = report_timings(console, options, &finished)
        & (!has_succeeded || save_rules(console, options, &mut finished));
    if !is_check {
        return finished.status.max((!has_saved).into());
    }
    if !console.print(findings.as_bytes()) {
        return TROUBLE;
    }
    if has_succeeded && has_saved {
        return finished.status;
    }
    console.complain(b"the check could not finish");
    TROUBLE
}

/// Returns the text of a diagnostic. A warning or an error may quote the input, so among our own reports it is made
/// safe for a terminal. In a plain run it has the bytes that GNU m4 writes.
fn render_diagnostic(console: &Console, options: &Options, diagnostic: Diagnostic) -> Vec<u8> {
    let is_fault = matches!(diagnostic.kind(), DiagnosticKind::Warning | DiagnosticKind::Error);
    let text = diagnostic.render(console.program);
    if is_fault && options.asks_for_report() { terminal::for_stream(Stream::Errors, text) } else { text }
}

/// Writes the report of `--timings`, if there is one. Returns `false` if its file could not be written.
fn report_timings(console: &Console, options: &Options, finished: &Finished) -> bool {
    let Some(times) = &finished.timings else { return true };
    timings::report(console, &finished.host, times, options.processor.shows_all, options.folded_stacks)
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
