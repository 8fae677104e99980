//! The report of `--timings`, and its folded stacks.

use std::cmp::Reverse;
use std::time::Duration;

use super::Console;
use crate::analysis::explain::timings::{LineTime, MacroTime, Timings};
use crate::host::{self, Host};
use crate::text::printable;

/// The maximum number of rows in each table, unless all are shown.
const MAX_ROWS: usize = 10;

/// Prints the tables of times on standard error, and writes the folded stacks if `folded_stacks` names a
/// file. Returns `false` if that file could not be written.
pub fn report(
    console: &Console,
    host: &Host,
    timings: &Timings,
    shows_all: bool,
    folded_stacks: Option<&[u8]>,
) -> bool {
    let max_rows = if shows_all { usize::MAX } else { MAX_ROWS };
    let (mut users, mut others): (Vec<_>, Vec<_>) = timings.macros.iter().partition(|time| time.is_users);
    // What the user can change is how often a macro is called, and what it calls. In a library, the own time shows
    // where the work is done.
    users.sort_by_key(|time| Reverse(time.total));
    others.sort_by_key(|time| Reverse(time.own));
    let mut lines: Vec<_> = timings.lines.iter().collect();
    lines.sort_by_key(|line| Reverse(line.time));
    let header = |title| format!("{:>10} {:>12} {:>12}  {title}", "calls", "own ms", "total ms");
    let tables = [
        table(header("your macro"), users.into_iter().map(macro_row), max_rows),
        table(format!("{:>36}  your line", "total ms"), lines.into_iter().map(line_row), max_rows),
        table(header("builtin or library macro"), others.into_iter().map(macro_row), max_rows),
    ];
    host::write_report(&tables.into_iter().flatten().collect::<Vec<_>>().join("\n"));
    folded_stacks.is_none_or(|name| console.save(host, name, fold(timings).as_bytes()))
}

/// Returns a table of up to `max_rows` rows, or `None` if there are no rows.
fn table(header: String, rows: impl ExactSizeIterator<Item = String>, max_rows: usize) -> Option<String> {
    let (is_empty, omitted) = (rows.len() == 0, rows.len().saturating_sub(max_rows));
    let footer = (omitted > 0).then(|| format!("{:36}  ... and {omitted} more; --show-all lists them", ""));
    (!is_empty).then(|| {
        [header].into_iter().chain(rows.take(max_rows)).chain(footer).map(|row| row + "\n").collect()
    })
}

fn macro_row(time: &MacroTime) -> String {
    let [own, total] = [time.own, time.total].map(milliseconds);
    format!("{:>10} {own:>12.3} {total:>12.3}  {}", time.calls, printable(&time.name))
}

fn line_row(LineTime { description, time }: &LineTime) -> String {
    format!("{:>36.3}  {}", milliseconds(*time), description.trim_end())
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

/// Returns the folded stacks. Each line has one chain of calls: the names joined by `;`, then microseconds.
fn fold(timings: &Timings) -> String {
    let line = |(chain, time): &(Vec<usize>, Duration)| {
        let names: String =
            chain.iter().map(|&index| format!(";{}", printable(&timings.macros[index].name))).collect();
        format!("m4{names} {}\n", time.as_nanos().div_ceil(1000))
    };
    timings.stacks.iter().map(line).collect()
}
