//! Traces text that the run has read back to the place in a file where it was written.
//!
//! For text from a macro's body, the offset in the body follows from how much of the expansion was still
//! unread, and from the lengths of the arguments. Text that came through an argument or a builtin is
//! searched for in the definitions of the macros in the call history, and then in the file. The text that
//! followed it shows which occurrence was read. A place is returned only if it is certain.

use std::cmp::Reverse;
use std::rc::Rc;

use super::position::{Finder, Position};
use crate::engine::{Args, BLOCK, Body, Link, Location, Parameter, Span, View};
use crate::text::excerpt;

/// The maximum number of arguments that are recorded for a call.
const MAX_ARGUMENTS: usize = 9;
/// How many of the outermost calls are recorded, and how many of the innermost.
const KEPT_CALLS: [usize; 2] = [64, 512];

/// Text in the expansion of a frozen macro may come from that macro, whose source cannot be searched. This
/// many bytes must match before such text is attributed to the user's file.
const MIN_MATCH_IN_FROZEN: usize = 12;

/// Records the calls in the call history, to find where text in their expansions was written.
#[derive(Default)]
pub struct Trail {
    /// The recorded calls. See [`index_for_depth`].
    calls: Vec<Call>,
    finder: Finder,
}

/// The record of one call, which is made when the call is expanded.
#[derive(Clone, Default)]
struct Call {
    /// The depth of the call in the call history.
    depth: u64,
    /// The body of the macro, or `None` for a builtin.
    body: Option<Rc<Body>>,
    /// The number of arguments.
    count: usize,
    /// The total length of the arguments, or `None` if they were not all plain text.
    total_length: Option<usize>,
    /// The length and the first bytes of the macro's name, and then of each argument.
    arguments: [(u32, [u8; BLOCK]); 1 + MAX_ARGUMENTS],
}

/// A piece of text that the run has read, with the context that is needed to find where it was written.
#[derive(Clone, Copy)]
pub struct ReadText<'t> {
    pub text: &'t [u8],
    /// The first bytes of the input that followed the text.
    pub after: &'t [u8],
    /// The input height just before the text was read: how many bytes were unread.
    pub height: usize,
    pub location: Location,
    /// How many files were open when the text was read.
    pub files: usize,
}

impl<'t> ReadText<'t> {
    /// Describes `text`, which must be the last thing that the run has read.
    pub fn just_read(view: &View<'t, '_>, text: &'t [u8], location: Location) -> Self {
        let after = view.reader.ready();
        let (height, files) = (view.reader.height() + text.len(), view.reader.files().len());
        ReadText { text, after: &after[..after.len().min(BLOCK)], height, location, files }
    }

    /// Describes the macro name with which a call in the call history began.
    fn name_of(view: &View<'t, '_>, link: &'t Link) -> Self {
        let text = view.macros[link.symbol].name();
        let after = &link.after[..link.height.saturating_sub(BLOCK).min(BLOCK)];
        ReadText {
            text,
            after,
            height: link.height + text.len(),
            location: link.location,
            files: link.files as usize,
        }
    }
}

/// Extra knowledge that narrows a search of the source.
#[derive(Default)]
struct Hint<'h> {
    /// The call whose arguments replace any parameters in the source that is searched.
    link: Option<&'h Link>,
    /// Among equally good matches, the first one at or after this offset is preferred.
    from: usize,
    /// The minimum number of bytes that must match.
    min_match: usize,
}

/// The place where something was written: a file, and a byte offset in it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Spot {
    pub file: u32,
    pub offset: usize,
}

impl Spot {
    /// Returns the line and the column of the spot, as a range of `length` bytes.
    pub fn position(self, view: &View, length: usize) -> Position {
        let (location, column) = view.sources.locate(self.file, self.offset);
        Position { location, column, length }
    }

    /// Returns the source from the spot to the end of what has been read of its file.
    pub fn text<'v>(self, view: &View<'v, '_>) -> &'v [u8] {
        &view.sources.text(self.file)[self.offset..]
    }
}

/// Returns the index in `Trail::calls` for a call at `depth`. Each of the outermost calls has an index of
/// its own. Deeper calls share a ring buffer.
fn index_for_depth(depth: u64) -> usize {
    let [outermost, ring] = KEPT_CALLS.map(|count| count as u64);
    (if depth < outermost { depth } else { outermost + depth % ring }) as usize
}

impl Trail {
    /// Records the body and the arguments of the innermost call, which is about to be expanded.
    #[inline]
    pub fn record_call(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) {
        let Some(&Link { depth, .. }) = view.history.links().last() else { return };
        if self.calls.len() <= index_for_depth(depth) {
            self.calls.resize(index_for_depth(depth) + 1, Call::default());
        }
        let call = &mut self.calls[index_for_depth(depth)];
        (call.depth, call.body, call.count) = (depth, body.cloned(), args.count);
        let bounds = args.bounds();
        call.total_length = args.is_all_text().then(|| bounds[bounds.len() - 1] - bounds[1]);
        if args.is_all_text() {
            for (kept, slot) in call.arguments.iter_mut().zip(bounds.windows(2)) {
                kept.0 = (slot[1] - slot[0]) as u32;
                kept.1.copy_from_slice(&args.source()[slot[0]..slot[0] + BLOCK]);
            }
        } else {
            call.record_items(args);
        }
    }

    /// Returns the record of a call in the call history, or `None` if the call is still open or its record
    /// has been overwritten.
    fn call(&self, link: &Link) -> Option<&Call> {
        self.calls.get(index_for_depth(link.depth)).filter(|call| call.depth == link.depth && !link.is_open())
    }

    /// Returns the arguments of a call in the call history, as printable text in parentheses. Returns
    /// `None` if the call has no arguments or no record.
    pub fn arguments(&self, link: &Link) -> Option<String> {
        let call = self.call(link).filter(|call| call.count > 0)?;
        let show = |(start, is_whole)| excerpt(start) + if is_whole { "" } else { "..." };
        let mut shown: Vec<_> =
            (1..=call.count.min(MAX_ARGUMENTS)).map(|index| show(call.argument(index))).collect();
        shown.extend((call.count > MAX_ARGUMENTS).then(|| "...".to_owned()));
        Some(format!("({})", shown.join(", ")))
    }

    /// Returns where the name of the call at `index` in the call history was written, or `None` if that is
    /// not certain.
    pub fn spot_of_call(&mut self, view: &View, index: usize) -> Option<Spot> {
        let links = view.history.links();
        self.spot(view, &links[..index], ReadText::name_of(view, &links[index]))
    }

    /// Returns where `token` was written, or `None` if that is not certain. `links` is the call history at
    /// the time when the token was read.
    pub fn spot(&mut self, view: &View, links: &[Link], token: ReadText) -> Option<Spot> {
        const MAX_CALLS_SEARCHED: usize = 100;
        let in_file =
            links.iter().rev().take(MAX_CALLS_SEARCHED).take_while(|link| link.files as usize >= token.files);
        let mut enclosing = in_file.filter_map(|link| Some((link, link.unread_at(token.height)?))).peekable();
        let Some(&(_, unread)) = enclosing.peek() else {
            let Location { file, line } = token.location;
            return self.search(view, Span { file, first: line, last: line }, token, Hint::default());
        };
        // Input beyond the end of the expansion does not follow the token in the source, so it is not
        // compared.
        let after = &token.after[..token.after.len().min(unread.saturating_sub(token.text.len()))];
        let (token, mut inner, mut min_match) = (ReadText { after, ..token }, None, 0);
        for (link, unread) in enclosing {
            let from = match inner.replace(link) {
                None if let Some(offset) = self.offset_in_body(view, link, unread, token.text) => {
                    return self.locate_in_source(view, link, offset, token.text);
                }
                None => None,
                // The token came through the arguments of the inner call, so it is written after that
                // call's name.
                Some(inner) => self.spot_in_body(view, link, ReadText::name_of(view, inner)),
            };
            let hint = Hint { link: Some(link), from: from.map_or(0, |from| from.offset), min_match };
            if link.origin == Span::NOWHERE {
                // The token may come from this macro itself, which has no source to search.
                min_match = if link.is_text { MIN_MATCH_IN_FROZEN } else { min_match };
            } else if let Some(spot) = self.search(view, link.origin, token, hint) {
                return Some(spot);
            }
        }
        self.search(view, view.reader.span_from(token.location), token, Hint { min_match, ..Hint::default() })
    }

    /// Returns where `token` was written, or `None` if it did not come straight from the body of the call
    /// `link`.
    fn spot_in_body(&mut self, view: &View, link: &Link, token: ReadText) -> Option<Spot> {
        let offset = self.offset_in_body(view, link, link.unread_at(token.height)?, token.text)?;
        self.locate_in_source(view, link, offset, token.text)
    }

    /// Returns the offset in a macro's body of `text`, which began `unread` bytes before the end of the
    /// expansion. Returns `None` if the text came from an argument, or if the offset cannot be computed.
    fn offset_in_body(&self, view: &View, link: &Link, mut unread: usize, text: &[u8]) -> Option<usize> {
        let call = self.call(link)?;
        let body = call.body.as_ref()?;
        let quotes = view.syntax.quotes().both().map(<[u8]>::len).iter().sum();
        let mut offset =
            body.parts().next().is_none().then(|| body.text().len().checked_sub(unread)).flatten();
        for (range, parameter) in body.parts().rev() {
            unread = unread.checked_sub(call.length_of(parameter, quotes)?).filter(|&unread| unread > 0)?;
            if unread <= range.len() {
                offset = Some(range.end - unread);
                break;
            }
            unread -= range.len();
        }
        offset.filter(|&offset| body.text()[offset..].starts_with(text))
    }

    /// Returns where `text`, which is at `offset` in a macro's body, was written in the macro's definition.
    /// The body may have been assembled from pieces, so this picks the occurrence whose surroundings best
    /// match the body.
    fn locate_in_source(&mut self, view: &View, link: &Link, offset: usize, text: &[u8]) -> Option<Spot> {
        let body = Rc::clone(self.call(link)?.body.as_ref()?);
        let (source, (before, after)) = (view.sources.text(link.origin.file), body.text().split_at(offset));
        let similarity = |&&at: &&u32| {
            let (written_before, written_after) = source.split_at(at as usize);
            common_length(written_before.iter().rev(), before.iter().rev())
                + common_length(written_after.iter(), after.iter())
        };
        let best =
            self.finder.offsets(view.sources, link.origin, text).iter().rev().max_by_key(similarity)?;
        Some(Spot { file: link.origin.file, offset: *best as usize })
    }

    /// Returns the occurrence of `token` in `span` that is followed by the longest part of what followed
    /// the token in the input. Returns `None` if no occurrence matches well enough.
    fn search(
        &mut self,
        view: &View,
        span: Span,
        token: ReadText,
        Hint { link, from, min_match }: Hint,
    ) -> Option<Spot> {
        let (source, close) = (view.sources.text(span.file), &view.syntax.quotes().close);
        let call = link.and_then(|link| {
            self.calls.get(index_for_depth(link.depth)).filter(|call| call.depth == link.depth)
        });
        let score = |&at: &u32| {
            let written_after = &source[at as usize + token.text.len()..];
            let (length, rest) = match_source(written_after, token.after, call);
            let count = |byte| token.after[..length].iter().filter(|&&other| other == byte).count();
            let is_enough = length >= BLOCK / 2 || count(b'(') <= count(b')');
            // A partial match counts if the source reaches a parameter, or the end of its string or
            // call.
            let is_cut = rest.starts_with(b"$")
                || is_enough && (rest.is_empty() || rest.starts_with(close) || rest.starts_with(b")"));
            // If little text followed the token, its expansion ended there. So prefer an occurrence
            // whose string ends there too.
            let ends_alike = token.after.len() < BLOCK && rest.starts_with(close);
            let is_match = (length == token.after.len() || is_cut) && token.text.len() + length >= min_match;
            is_match.then_some((length, ends_alike, at as usize >= from, Reverse(at)))
        };
        let (.., best) =
            self.finder.offsets(view.sources, span, token.text).iter().filter_map(score).max()?;
        Some(Spot { file: span.file, offset: best.0 as usize })
    }
}

/// Compares the source text `written` with the input `read`, with each parameter in the source replaced by
/// the argument of `call`. Returns how many bytes of `read` match, and the source that remains after the
/// match.
fn match_source<'w>(mut written: &'w [u8], read: &[u8], call: Option<&Call>) -> (usize, &'w [u8]) {
    let mut length = 0;
    loop {
        let same = common_length(written.iter(), read[length..].iter());
        (length, written) = (length + same, &written[same..]);
        let (&[b'$', digit @ b'0'..=b'9', ref rest @ ..], Some(call), true) =
            (written, call, length < read.len())
        else {
            return (length, written);
        };
        let (argument, is_whole) = call.argument((digit - b'0').into());
        let same = common_length(argument.iter(), read[length..].iter());
        if same < argument.len().min(read.len() - length) {
            return (length, &written[1..]);
        }
        if !is_whole {
            return (length + same, written);
        }
        (length, written) = (length + same, rest);
    }
}

impl Call {
    /// Records the arguments of a call in which they are not all plain text.
    #[cold]
    fn record_items(&mut self, args: &Args) {
        for (index, (length, start)) in self.arguments.iter_mut().enumerate().take(1 + args.count) {
            let item = args.argument(index);
            *length = item.range.len() as u32;
            start.copy_from_slice(&item.source[item.range.start..item.range.start + BLOCK]);
        }
    }

    /// Returns the first bytes of an argument, and whether they are the whole argument.
    fn argument(&self, index: usize) -> (&[u8], bool) {
        let (length, start) = &self.arguments[index];
        let length = if index > self.count { 0 } else { *length as usize };
        (&start[..length.min(BLOCK)], length <= BLOCK)
    }

    /// Returns the length of the text that replaced `parameter`, or `None` if that is not known.
    /// `quotes_length` is the combined length of the opening and the closing quote.
    fn length_of(&self, parameter: Parameter, quotes_length: usize) -> Option<usize> {
        match parameter {
            Parameter::None => Some(0),
            Parameter::Number(index) if index as usize > self.count => Some(0),
            Parameter::Number(index) => self.arguments.get(index as usize).map(|kept| kept.0 as usize),
            Parameter::Count => Some(self.count.to_string().len()),
            Parameter::Joined => Some(self.total_length? + self.count.saturating_sub(1)),
            Parameter::Quoted => {
                Some(self.total_length? + self.count.saturating_sub(1) + self.count * quotes_length)
            }
            Parameter::Mark(_) => None,
        }
    }
}

/// Returns the length of the common prefix of two sequences of bytes, up to a maximum of 400.
fn common_length<'t>(one: impl Iterator<Item = &'t u8>, other: impl Iterator<Item = &'t u8>) -> usize {
    one.zip(other).take(400).take_while(|(one, other)| one == other).count()
}
