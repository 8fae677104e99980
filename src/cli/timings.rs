//! The report of `--timings`, and its folded stacks.

use std::cmp::Reverse;
use std::fmt::Write;

use super::Console;
use crate::analysis::timings::Timings;
use crate::host::{self, Host};
use crate::text::printable;

/// Prints the table of times on standard error, and writes the folded stacks if `folded_stacks` names a
/// file. Returns `false` if that file could not be written.
pub fn report(console: &Console, host: &Host, timings: &Timings, folded_stacks: Option<&[u8]>) -> bool {
    let mut macros: Vec<_> = timings.macros.iter().collect();
    macros.sort_by_key(|time| Reverse(time.own));
    let mut table = format!("{:>10} {:>12} {:>12}  macro\n", "calls", "own ms", "total ms");
    for time in macros {
        let [own, total] = [time.own, time.total].map(|time| time.as_secs_f64() * 1e3);
        let _ = writeln!(table, "{:>10} {own:>12.3} {total:>12.3}  {}", time.calls, printable(&time.name));
    }
    host::write_report(&table);
    folded_stacks.is_none_or(|name| console.save(host, name, fold(timings).as_bytes()))
}

/// Returns the folded stacks. Each line has one chain of calls: the names joined by `;`, then microseconds.
fn fold(timings: &Timings) -> String {
    let line = |(chain, time): &(Vec<usize>, std::time::Duration)| {
        let names: String =
            chain.iter().map(|&index| format!(";{}", printable(&timings.macros[index].name))).collect();
        format!("m4{names} {}\n", time.as_nanos().div_ceil(1000))
    };
    timings.stacks.iter().map(line).collect()
}
