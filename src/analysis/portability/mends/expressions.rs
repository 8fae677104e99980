//! Mends the expression of `eval` where it is written.

use super::site::{Mends, Site};
use crate::analysis::findings::Change;
use crate::analysis::portability::expression::Expression;
use crate::languages::eval;

fn expression_at(site: &Site) -> Option<Expression> {
    Expression::of(site.text, site.call_of("eval")?.arguments.first()?, &|range| site.parse(range))
}

/// Returns the mend that inserts each byte at its offset in the expression.
fn inserting(expression: &Expression, insertions: impl IntoIterator<Item = (usize, u8)>) -> Option<Mends> {
    let mut changes: Vec<Change> = Vec::new();
    for (offset, byte) in insertions.into_iter().map(|(offset, byte)| (expression.start + offset, byte)) {
        match changes.last_mut() {
            Some(last) if last.range.start == offset => last.replacement.push(byte),
            _ => changes.push(Change::new(offset..offset, vec![byte])),
        }
    }
    Mends::of([changes])
}

pub fn double_equals(site: &Site) -> Option<Mends> {
    let expression = expression_at(site)?;
    inserting(
        &expression,
        eval::single_equals(&expression.in_place()).into_iter().map(|offset| (offset, b'=')),
    )
}

pub fn add_parentheses(site: &Site) -> Option<Mends> {
    let expression = expression_at(site)?;
    let groups = eval::disputed_groups(&expression.in_place(), site.own)?;
    let mut insertions: Vec<_> =
        groups.into_iter().flat_map(|group| [(group.start, b'('), (group.end, b')')]).collect();
    insertions.sort_unstable();
    inserting(&expression, insertions)
}
