//! Replaces a call of one builtin by a call that every dialect treats alike.

use super::site::{Mends, Site};
use crate::analysis::findings::Change;
use crate::text::{bytes, contains, continues_word, is_word};
use crate::written::{Argument, Kind};

/// Turns `indir` of a name that is written out into a call of that name.
pub fn call_directly(site: &Site) -> Option<Mends> {
    let call = site.call_of("indir")?;
    let name = site.at(&call.arguments.first()?.literal(site.text)?);
    if !is_word(name) {
        return None;
    }
    let change = match call.arguments.get(1) {
        Some(second) => Change::new(call.name.start..second.range.start, bytes!(name, "(")),
        None => {
            let end = call.arguments[0].range.end + b")".len();
            // At the end of a string, any text may come next.
            let would_join = site.text[end..].starts_with(site.delimiters.quotes[1])
                || site.text.get(end).is_some_and(|&next| continues_word(next) || b"($".contains(&next));
            Change::new(call.name.start..end, bytes!(name, site.quoted(b"", would_join.into())?))
        }
    };
    Mends::of([vec![change]])
}

/// Turns `define` into `popdef` and `pushdef`. If the new text may depend on the old one, `popdef` goes at the end of
/// the second argument, where it runs after that text has been made.
pub fn pop_and_push(site: &Site) -> Option<Mends> {
    let call = site.call_of("define")?;
    let (name, text) = (call.arguments.first()?, call.arguments.get(1));
    // The name is written twice, so it must be one argument, and must have no effect.
    let has_call =
        name.nodes.iter().any(|node| matches!(&node.kind, Kind::Call(call) if !call.arguments.is_empty()));
    if has_call || [b"$@", b"$*"].iter().any(|list| contains(site.at(&name.range), *list)) {
        return None;
    }
    let (pop, push) =
        (bytes!(site.name_of("popdef")?, "(", site.at(&name.range), ")"), site.name_of("pushdef")?);
    let is_constant = |text: &&Argument| {
        text.nodes.iter().all(|node| matches!(node.kind, Kind::Text | Kind::String { .. }))
    };
    Mends::of([match text.filter(|text| !is_constant(text)) {
        None => vec![Change::new(call.name, bytes!(pop, push))],
        Some(text) => {
            let end = text.range.end;
            vec![Change::new(call.name, push), Change::new(end..end, bytes!(site.quoted(b"", 1)?, pop))]
        }
    }])
}
