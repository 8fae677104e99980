//! Spells out the ranges in the lists of `translit`.

use super::site::{Mends, Site};
use crate::analysis::findings::Change;
use crate::written::Kind;

/// Only a range within the letters of one case or within the digits is spelled out, since any other might bring in a
/// quote, a comma or the like.
pub fn spell_out(site: &Site) -> Option<Mends> {
    let mut changes = Vec::new();
    for argument in site.call_of("translit")?.arguments.iter().skip(1).take(2) {
        let is_plain =
            |kind: &Kind| matches!(kind, Kind::Text | Kind::Word | Kind::String { .. } | Kind::Parameter);
        if !argument.nodes.iter().all(|node| is_plain(&node.kind)) {
            continue;
        }
        let (list, mut offset) = (site.at(&argument.range), 0);
        while let Some(&[first, dash, last]) = list.get(offset..offset + 3) {
            let classes = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit];
            let is_range = dash == b'-' && classes.iter().any(|has| has(&first) && has(&last));
            if !is_range || list[..offset].ends_with(b"$") {
                offset += 1;
                continue;
            }
            let mut members: Vec<_> = (first.min(last)..=first.max(last)).collect();
            if first > last {
                members.reverse();
            }
            let start = argument.range.start + offset;
            changes.push(Change::new(start..start + 3, members));
            offset += 3;
        }
    }
    Mends::of([changes])
}
