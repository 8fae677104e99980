//! `--backtrace`: follows each warning and error with the calls that led to it. If a string or a call is
//! never closed, it also shows the likely cause.

use std::collections::VecDeque;
use std::rc::Rc;

use super::listing::Listing;
use crate::analysis::chain::{Chains, Detail};
use crate::analysis::place::{Place, Predefined};
use crate::engine::{
    Anchor, Args, Body, END_IN_CALL, END_IN_STRING, Location, Needs, Outcome, Passage, Site, SourceFile,
    Span, View, Watcher,
};
use crate::host;
use crate::text::excerpt;
use crate::written::{Delimiters, Kind, Meaning, Parser, strays};

/// The maximum number of likely causes that are shown.
const MAX_GUESSES: usize = 3;
/// How many of the latest comments are remembered.
const MAX_COMMENTS: usize = 64;

/// The watcher behind `--backtrace`.
pub struct Backtrace {
    detail: Detail,
    chains: Chains,
    /// The most recent comments that have hidden a closing parenthesis from an open call.
    comments: VecDeque<Comment>,
}

/// A comment in the arguments of a call that has more closing parentheses than opening ones.
struct Comment {
    /// The start of the comment, as printable text.
    text: String,
    /// Where the comment's opening delimiter was written.
    start: Span,
    /// The number of the open call that contained the comment.
    call: u64,
}

impl Watcher for Backtrace {
    fn needs(&self) -> Needs {
        Needs { expansions: true, origins: true, ..Needs::default() }
    }

    fn expanding(&mut self, view: &View, _: Option<&Rc<Body>>, args: &Args) -> Outcome {
        self.chains.record_arguments(view, args);
        Ok(())
    }

    fn comment_in_call(&mut self, view: &View, comment: &Passage) -> Outcome {
        let count = |byte| memchr::memchr_iter(byte, comment.text()).count();
        if count(b')') > count(b'(')
            && let Some(call) = view.history.links().iter().rfind(|link| link.is_open())
        {
            self.comments.drain(..self.comments.len().saturating_sub(MAX_COMMENTS));
            self.comments.push_back(Comment {
                text: excerpt(comment.text().trim_ascii_end()),
                start: comment.part(0..view.syntax.comments().open.len()).first_span(),
                call: call.number,
            });
        }
        Ok(())
    }

    fn explain(&mut self, view: &View, site: Site, message: &[u8]) -> String {
        let mut listing = Listing::new(view.sources);
        match (message, site.anchor) {
            (END_IN_STRING, Anchor::Text(quote)) => explain_string(view, quote, site.location, &mut listing),
            (END_IN_CALL, _) => self.explain_call(view, &mut listing),
            _ => {}
        }
        listing.add_calls(&self.chains.take_for_now(view).callers(view.sources, self.detail));
        listing.add_source_once(&Place::of_line(view.sources, site.location));
        listing.text
    }

    fn time_passed(&mut self) -> Result<(), String> {
        if host::is_interrupted() { Err("interrupted".to_owned()) } else { Ok(()) }
    }
}

impl Backtrace {
    pub fn new(detail: Detail) -> Backtrace {
        Backtrace { detail, chains: Chains::default(), comments: VecDeque::new() }
    }

    /// Explains a call that is never closed, by showing the comments that may have hidden its closing
    /// parenthesis.
    fn explain_call(&self, view: &View, listing: &mut Listing) {
        let is_open = |call| view.history.links().iter().any(|link| link.number == call && link.is_open());
        for Comment { text, start, .. } in
            self.comments.iter().filter(|comment| is_open(comment.call)).take(MAX_GUESSES)
        {
            add_span(
                view,
                &format!("the comment `{text}' took a closing parenthesis; it starts"),
                *start,
                listing,
            );
        }
    }
}

/// Explains a string that is never closed, by showing its opening `quote`, and which quotes are likely to be stray.
/// The quote was read at `location`.
fn explain_string(view: &View, quote: Span, location: Location, listing: &mut Listing) {
    add_span(view, "the string opens", quote, listing);
    let (file, offset) = (view.sources.file(quote.start.source), quote.start.offset as usize);
    // If the quote came from an expansion, the string did not run through the text that follows it in its file.
    let is_read_there =
        |file: &&SourceFile| (file.number, file.position(offset).line) == (location.file, location.line);
    let Some(file) = file.filter(is_read_there) else { return };
    let delimiters = Delimiters { quotes: view.syntax.quotes().both(), comments: [b"", b""] };
    let (text, meaning) = (file.text(), |_| Meaning::Text);
    let string = Parser::new(text, offset.min(text.len())..text.len(), delimiters, &meaning).next();
    let string = string.filter(|string| matches!(string.kind, Kind::String { is_closed: false, .. }));
    let strays = string
        .map(|string| {
            strays::unclosed_quotes(text, &string, delimiters.quotes, crate::analysis::knowledge::defines)
        })
        .unwrap_or_default();
    for (rank, &offset) in strays.iter().take(MAX_GUESSES).enumerate() {
        let words = if rank == 0 { "the quote that is most likely never closed is" } else { "or else" };
        add_span(view, words, quote.start.source.start().after(offset).span(quote.length), listing);
    }
}

/// Adds a line that ends by saying where `span` was written, and the source there.
fn add_span(view: &View, words: &str, span: Span, listing: &mut Listing) {
    if let Some(place) = Place::of(view.sources, span) {
        listing.add_line(&format!("{words} at {}", place.describe()));
        listing.add_source(&place);
    } else if let Some(predefined) = Predefined::of(view.sources, span) {
        listing.add_line(&format!("{words} in {}", predefined.describe('\'')));
    }
}
