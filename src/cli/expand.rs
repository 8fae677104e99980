//! A plain run or a run of `--check`, followed by the reports and files that options ask for.

use super::findings::{self, MessageFormat, Style};
use super::options::{Mode, Options};
use super::{Console, TROUBLE, makedep, summary, terminal, timings};
use crate::analysis::portability::CheckResults;
use crate::engine::{Diagnostic, DiagnosticKind};
use crate::host::{self, Stream};
use crate::processor::{End, Finished, Run, Sinks};
use crate::profile::Profile;

/// Expands or checks the input of `run`, and returns the exit status.
pub fn expand(console: &Console, options: &Options, run: Run) -> u8 {
    execute(console, options, run, |results, targets| print_check(console, options, results, targets))
}

/// Like [`expand`], but a check prints nothing on standard output.
pub fn without_findings(console: &Console, options: &Options, run: Run) -> u8 {
    execute(console, options, run, |_, _| true)
}

/// `print_check` prints the results of a check, and returns `false` on failure.
fn execute(
    console: &Console,
    options: &Options,
    mut run: Run,
    print_check: impl FnOnce(&CheckResults, &[Profile]) -> bool,
) -> u8 {
    if options.makedep.is_some() {
        run.keep_dependencies();
    }
    if options.processor.backtrace && !options.is_interactive() {
        host::catch_interrupts();
    }
    let targets = if let Mode::Check(targets) = &options.mode { Some(targets) } else { None };
    let sinks =
        Sinks::of_process(targets.is_none(), |diagnostic| render_diagnostic(console, options, diagnostic));
    let mut finished = match targets {
        Some(targets) => run.execute_check(sinks, targets),
        None => run.execute(sinks, options.freeze.map_or(End::Expand, End::FreezeToFile), None),
    };
    host::end_if_interrupted();
    let mistakes = findings::of_lint(&finished.mistakes, style(console, options, Stream::Errors));
    host::write_report(&(mistakes + &finished.why));
    let has_succeeded = finished.status < if targets.is_some() { TROUBLE } else { 1 };
    let has_saved = report_timings(console, options, &finished)
        & (!has_succeeded || save_rules(console, options, &mut finished));
    let Some(targets) = targets else { return finished.status.max((!has_saved).into()) };
    // A check that could not finish has no verdict on any dialect.
    if !print_check(&finished.check, if finished.has_seen_all { targets } else { &[] }) {
        return TROUBLE;
    }
    if has_succeeded && has_saved {
        return finished.status;
    }
    console.complain(b"the check could not finish");
    TROUBLE
}

fn style(console: &Console, options: &Options, stream: Stream) -> Style {
    let (shows_all, is_strict) = (options.processor.shows_all, options.processor.is_strict);
    Style { format: options.message_format, shows_all, is_strict, has_colour: console.has_colour(stream) }
}

/// Prints the report of a check. Returns `false` on failure, which it reports.
fn print_check(console: &Console, options: &Options, results: &CheckResults, targets: &[Profile]) -> bool {
    // A clean check prints nothing on standard output, and yet must not seem to vouch for code that it never saw run.
    if results.findings.is_empty()
        && options.message_format == MessageFormat::Human
        && !results.coverage.is_whole()
    {
        host::write_report(
            &(summary::idle_macros(&results.coverage) + &summary::coverage(&results.coverage)),
        );
    }
    console.print(findings::of_check(results, targets, style(console, options, Stream::Output)).as_bytes())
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
