//! Mends: the mechanical edits for the findings of a check.
//!
//! A mend is meant to leave the result under the running profile as it is. The right edit often depends on how the text
//! is read later, so a finding may have several mends. A report shows the likeliest, and `--fix` tries them in turn.
//!
//! Each module below imports only from those that are listed after it.

// One module for each kind of mend.
mod calls;
mod expressions;
mod parameters;
mod ranges;
mod words;

// The place of a finding, as a mend sees it.
mod site;

// How each long parameter in a file is quoted.
mod quoting;

pub use site::{Circumstances, Workshop};
use site::{Mends, Site};

use crate::analysis::findings::{Change, Edit, Finding, Rule};
use crate::analysis::place::Place;

/// A function that returns the mends for a finding, or `None` if no edit is mechanical.
type Mender = fn(&Site) -> Option<Mends>;

const MENDERS: [(&str, Mender); 9] = [
    ("bare-builtin", words::quote),
    ("bsd-builtin", words::quote),
    ("platform-macro", words::quote),
    ("translit-range", ranges::spell_out),
    ("multi-digit-parameter", parameters::reach_by_shifting),
    ("eval-equals", expressions::double_equals),
    ("eval-precedence", expressions::add_parentheses),
    ("gnu-builtin", calls::call_directly),
    ("define-over-stack", calls::pop_and_push),
];

fn mender_of(rule: &str) -> Option<Mender> {
    MENDERS.iter().find(|(name, _)| *name == rule).map(|&(_, mender)| mender)
}

pub fn has_mender(rule: &Rule) -> bool {
    mender_of(rule.name).is_some()
}

/// Gives a finding its mends, if it is in one of the user's files and the memory limit leaves room for them.
pub fn add_to(finding: &mut Finding, workshop: &Workshop, circumstances: &Circumstances) {
    let (Workshop { view, charge, .. }, site) = (workshop, Site::new(workshop, circumstances, finding.count));
    let Some(Mends { all, likeliest, do_escalate }) = site.and_then(|site| mender_of(finding.rule)?(&site))
    else {
        return;
    };
    let edit = |Change { range, replacement }: &Change| {
        let span = circumstances.written.start.source.start().after(range.start).span(range.len());
        Some(Edit { place: Place::of(view.sources, span)?, replacement: replacement.clone() })
    };
    let edits: Vec<_> = all[likeliest].iter().filter_map(edit).collect();
    let sizes = all.iter().flatten().map(|change| size_of::<Change>() + change.replacement.len() + 16);
    if charge.add(sizes.chain(edits.iter().map(|edit| edit.place.size())).sum()).is_ok() {
        (finding.edits, finding.mends, finding.do_mends_escalate) = (edits, all, do_escalate);
    }
}
