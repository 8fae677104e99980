//! Quotes a word that some dialect takes for a macro.

use super::site::{Mends, Site};
use crate::analysis::findings::Change;
use crate::engine::Name;

const MAX_LEVELS: usize = 6;

/// Each time that the word is read, one level of quotes goes. So the mends have ever more levels, and the first that
/// ends the finding has just enough.
pub fn quote(site: &Site) -> Option<Mends> {
    let word = site.at(&site.range);
    // A word that was joined from several texts has only its first part here, which is no predefined name.
    let is_whole = site.view.macros.definition(Name::new(word)).native().is_some();
    // In another call, a parameter after the word may give it arguments.
    if !is_whole || site.text.get(site.range.end) == Some(&b'$') {
        return None;
    }
    let mend = |levels| Some(vec![Change::new(site.range.clone(), site.quoted(word, levels)?)]);
    // A call that takes the word as an argument usually has it read once more.
    let likely_levels = (site.open_calls + 1).min(site.count.clamp(1, MAX_LEVELS as u64) as usize);
    Some(Mends {
        all: (1..=MAX_LEVELS).map(mend).collect::<Option<_>>()?,
        likeliest: likely_levels - 1,
        do_escalate: true,
    })
}
