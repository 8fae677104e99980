//! How a rule of the lint finds the source of a call, and reports a mistake.

use crate::analysis::findings::{At, Collector, Description, Rule};
use crate::analysis::place::Owner;
use crate::engine::{Link, Origin, Outcome, Site, Span, View};

/// Returns the source that follows the name of the call `link`. Returns `None` unless the name is written in a
/// file, and in one piece.
#[inline]
pub fn source_after_name<'v>(view: &View<'v, '_>, link: &Link) -> Option<&'v [u8]> {
    view.sources
        .text_from(link.name.start)
        .strip_prefix(view.macros[link.symbol].name())
        .filter(|_| link.name.length == view.macros[link.symbol].name().len())
}

/// Whether the user can be expected to edit the text at `origin`.
pub fn is_editable(view: &View, origin: Origin) -> bool {
    Owner::of(view.sources, origin) == Owner::UserFile
}

/// Reports a mistake at `span`, in the call `link`, unless the user cannot edit that text. The mistake is about the
/// macro `name`. `describe` is called only the first time.
pub fn report(
    collector: &mut Collector,
    view: &View,
    rule: &'static Rule,
    (link, span): (&Link, Span),
    name: &[u8],
    describe: impl FnOnce() -> Description,
) -> Outcome {
    let at = At::Now(Site::argument(link.location, span));
    if is_editable(view, span.start)
        && let Some(entry) = collector.entry(view, (rule, at), &|| vec![name.to_vec()], describe)?
    {
        collector.count(entry, 1);
    }
    Ok(())
}
