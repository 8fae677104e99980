//! `--check`: one observed run, then a report of what it found.

use std::io::{self, IsTerminal};

use super::options::Options;
use super::{Console, TROUBLE, expand};
use crate::engine::{Observer, Stop};
use crate::host::Host;
use crate::portability::Report;
use crate::profile::Profile;

pub fn check(console: &Console, options: &Options, targets: &[Profile]) -> u8 {
    let observer = Observer::for_check(&options.settings, targets.to_vec());
    let mut run = expand::run(console, options, Host::new(), None, Some(observer));
    let engine = &mut run.expander.engine;
    let findings = engine.observer.take().map(|observer| observer.findings).unwrap_or_default();
    let report = Report::new(findings, &engine.sources, options.settings.profile, targets);
    let is_printed = console.print(report.render(options.message_format, wants_colour()).as_bytes());
    let has_ended = matches!(run.outcome, Ok(()) | Err(Stop::Exit(_)));
    if has_ended && !engine.is_incomplete && !engine.has_missed_file && is_printed && run.has_saved {
        return report.has_findings().into();
    }
    if is_printed {
        console.complain(b"the check could not finish");
    }
    TROUBLE
}

fn wants_colour() -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    io::stdout().is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}
