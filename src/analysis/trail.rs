//! Follows text that was read back to the place in a file where it was written.
//!
//! How much of an expansion was unread, with the lengths of the arguments, gives the offset in the
//! body. Text that came through an argument or a builtin is looked for in the definitions along the
//! history, and then in the file, by what followed it. A place is given only if it is certain.

use std::cmp::Reverse;
use std::rc::Rc;

use super::position::{Finder, Position};
use crate::engine::{Args, BLOCK, Body, Link, Location, Parameter, Span, View};
use crate::text::excerpt;

/// How many arguments of a call are kept.
const ARGUMENTS: usize = 9;
/// How many calls are kept from the outermost on, and how many from the innermost.
const KEPT: [usize; 2] = [64, 512];

/// How many bytes must agree before text that a frozen macro has handled counts as the user's.
const EVIDENCE: usize = 12;

#[derive(Default)]
pub struct Trail {
    /// By depth, and beyond the outermost in a ring.
    calls: Vec<Call>,
    finder: Finder,
}

#[derive(Clone, Default)]
struct Call {
    depth: u64,
    body: Option<Rc<Body>>,
    count: usize,
    /// Of all arguments together, if they were plain text.
    total: Option<usize>,
    /// The length and the start of the name, and of each argument.
    arguments: [(u32, [u8; BLOCK]); 1 + ARGUMENTS],
}

/// Text that was read.
#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub text: &'t [u8],
    /// Some of what followed it.
    pub after: &'t [u8],
    /// That of the input, just before it.
    pub height: usize,
    pub location: Location,
    /// How many files were open.
    pub files: usize,
}

impl<'t> Token<'t> {
    /// The text that was read last.
    pub fn just_read(view: &View<'t, '_>, text: &'t [u8], location: Location) -> Self {
        let after = view.input.ready();
        let (height, files) = (view.input.height() + text.len(), view.input.files().len());
        Token { text, after: &after[..after.len().min(BLOCK)], height, location, files }
    }

    fn name_of(view: &View<'t, '_>, link: &'t Link) -> Self {
        let text = view.symbols[link.symbol].name();
        let after = &link.after[..link.height.saturating_sub(BLOCK).min(BLOCK)];
        Token {
            text,
            after,
            height: link.height + text.len(),
            location: link.location,
            files: link.files as usize,
        }
    }
}

/// What narrows a search.
#[derive(Default)]
struct Hint<'h> {
    /// The call whose arguments stand for any parameters in the source.
    link: Option<&'h Link>,
    /// Of equally good places, the first from this offset on wins.
    from: usize,
    /// How many bytes must agree.
    least: usize,
}

/// Where something was written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Spot {
    pub file: u32,
    pub offset: usize,
}

impl Spot {
    pub fn position(self, view: &View, length: usize) -> Position {
        let (location, column) = view.sources.locate(self.file, self.offset);
        Position { location, column, length }
    }

    /// The source from here on.
    pub fn text<'v>(self, view: &View<'v, '_>) -> &'v [u8] {
        &view.sources.text(self.file)[self.offset..]
    }
}

fn slot(depth: u64) -> usize {
    let [outermost, ring] = KEPT.map(|count| count as u64);
    (if depth < outermost { depth } else { outermost + depth % ring }) as usize
}

impl Trail {
    /// Keeps what is needed of the innermost call, which is about to be expanded.
    #[inline]
    pub fn note(&mut self, view: &View, body: Option<&Rc<Body>>, args: &Args) {
        let Some(&Link { depth, .. }) = view.history.links().last() else { return };
        if self.calls.len() <= slot(depth) {
            self.calls.resize(slot(depth) + 1, Call::default());
        }
        let call = &mut self.calls[slot(depth)];
        (call.depth, call.body, call.count) = (depth, body.cloned(), args.count);
        let bounds = args.bounds();
        call.total = args.is_all_text().then(|| bounds[bounds.len() - 1] - bounds[1]);
        if args.is_all_text() {
            for (kept, slot) in call.arguments.iter_mut().zip(bounds.windows(2)) {
                kept.0 = (slot[1] - slot[0]) as u32;
                kept.1.copy_from_slice(&args.source()[slot[0]..slot[0] + BLOCK]);
            }
        } else {
            call.note_items(args);
        }
    }

    fn call(&self, link: &Link) -> Option<&Call> {
        self.calls.get(slot(link.depth)).filter(|call| call.depth == link.depth && !link.is_open())
    }

    /// The arguments of a call in the history, in parentheses and fit to print.
    pub fn arguments(&self, link: &Link) -> Option<String> {
        let call = self.call(link).filter(|call| call.count > 0)?;
        let show = |(start, is_whole)| excerpt(start) + if is_whole { "" } else { "..." };
        let mut shown: Vec<_> =
            (1..=call.count.min(ARGUMENTS)).map(|index| show(call.argument(index))).collect();
        shown.extend((call.count > ARGUMENTS).then(|| "...".to_owned()));
        Some(format!("({})", shown.join(", ")))
    }

    /// Where the name of the call at `index` in the history was written.
    pub fn spot_of_call(&mut self, view: &View, index: usize) -> Option<Spot> {
        let links = view.history.links();
        self.spot(view, &links[..index], Token::name_of(view, &links[index]))
    }

    /// Where a token was written, which was read while `links` were the history.
    pub fn spot(&mut self, view: &View, links: &[Link], token: Token) -> Option<Spot> {
        const NEAREST: usize = 100;
        let in_file = links.iter().rev().take(NEAREST).take_while(|link| link.files as usize >= token.files);
        let mut holders = in_file.filter_map(|link| Some((link, link.unread_at(token.height)?))).peekable();
        let Some(&(_, unread)) = holders.peek() else {
            let Location { file, line } = token.location;
            return self.search(view, Span { file, first: line, last: line }, token, Hint::default());
        };
        // Beyond its expansion, a token is followed by other text than where it was written.
        let after = &token.after[..token.after.len().min(unread.saturating_sub(token.text.len()))];
        let (token, mut inner, mut least) = (Token { after, ..token }, None, 0);
        for (link, unread) in holders {
            let from = match inner.replace(link) {
                None if let Some(offset) = self.offset_in_body(view, link, unread, token.text) => {
                    return self.in_body(view, link, offset, token.text);
                }
                None => None,
                // It came through the arguments of that call, which follow its name.
                Some(inner) => self.spot_in_body(view, link, Token::name_of(view, inner)),
            };
            let hint = Hint { link: Some(link), from: from.map_or(0, |from| from.offset), least };
            if link.origin == Span::NOWHERE {
                // It may well be from this macro, which has no source to look in.
                least = if link.is_text { EVIDENCE } else { least };
            } else if let Some(spot) = self.search(view, link.origin, token, hint) {
                return Some(spot);
            }
        }
        self.search(view, view.input.span_from(token.location), token, Hint { least, ..Hint::default() })
    }

    fn spot_in_body(&mut self, view: &View, link: &Link, token: Token) -> Option<Spot> {
        let offset = self.offset_in_body(view, link, link.unread_at(token.height)?, token.text)?;
        self.in_body(view, link, offset, token.text)
    }

    /// The offset in the body of a macro at which `text` stands, `unread` bytes before the end of an expansion.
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

    /// The body may have been put together from pieces, so the place with the most of it around wins.
    fn in_body(&mut self, view: &View, link: &Link, offset: usize, text: &[u8]) -> Option<Spot> {
        let body = Rc::clone(self.call(link)?.body.as_ref()?);
        let (source, (before, after)) = (view.sources.text(link.origin.file), body.text().split_at(offset));
        let likeness = |&&at: &&u32| {
            let (written_before, written_after) = source.split_at(at as usize);
            common(written_before.iter().rev(), before.iter().rev())
                + common(written_after.iter(), after.iter())
        };
        let best = self.finder.offsets(view.sources, link.origin, text).iter().rev().max_by_key(likeness)?;
        Some(Spot { file: link.origin.file, offset: *best as usize })
    }

    /// The occurrence in `span` that is followed by the most of what followed the token.
    fn search(
        &mut self,
        view: &View,
        span: Span,
        token: Token,
        Hint { link, from, least }: Hint,
    ) -> Option<Spot> {
        let (source, close) = (view.sources.text(span.file), &view.syntax.quotes().close);
        let call =
            link.and_then(|link| self.calls.get(slot(link.depth)).filter(|call| call.depth == link.depth));
        let score = |&at: &u32| {
            let (length, rest) = matching(&source[at as usize + token.text.len()..], token.after, call);
            let count = |byte| token.after[..length].iter().filter(|&&it| it == byte).count();
            let is_enough = length >= BLOCK / 2 || count(b'(') <= count(b')');
            let is_cut = rest.starts_with(b"$")
                || is_enough && (rest.is_empty() || rest.starts_with(close) || rest.starts_with(b")"));
            // Where what followed ends early, so does the string that it was written in.
            let ends_alike = token.after.len() < BLOCK && rest.starts_with(close);
            ((length == token.after.len() || is_cut) && token.text.len() + length >= least).then_some((
                length,
                ends_alike,
                at as usize >= from,
                Reverse(at),
            ))
        };
        let (.., best) =
            self.finder.offsets(view.sources, span, token.text).iter().filter_map(score).max()?;
        Some(Spot { file: span.file, offset: best.0 as usize })
    }
}

/// How much of `read` the source agrees with, and the rest of that. Parameters stand for the arguments of `call`.
fn matching<'w>(mut written: &'w [u8], read: &[u8], call: Option<&Call>) -> (usize, &'w [u8]) {
    let mut length = 0;
    loop {
        let same = common(written.iter(), read[length..].iter());
        (length, written) = (length + same, &written[same..]);
        let (&[b'$', digit @ b'0'..=b'9', ref rest @ ..], Some(call), true) =
            (written, call, length < read.len())
        else {
            return (length, written);
        };
        let (argument, is_whole) = call.argument((digit - b'0').into());
        let same = common(argument.iter(), read[length..].iter());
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
    #[cold]
    fn note_items(&mut self, args: &Args) {
        for (index, (length, start)) in self.arguments.iter_mut().enumerate().take(1 + args.count) {
            let item = args.item(index);
            *length = item.range.len() as u32;
            start.copy_from_slice(&item.source[item.range.start..item.range.start + BLOCK]);
        }
    }

    /// The start of an argument, and whether that is all of it.
    fn argument(&self, index: usize) -> (&[u8], bool) {
        let (length, start) = &self.arguments[index];
        let length = if index > self.count { 0 } else { *length as usize };
        (&start[..length.min(BLOCK)], length <= BLOCK)
    }

    /// The bytes that a parameter was replaced with, given those of a pair of quotes.
    fn length_of(&self, parameter: Parameter, quotes: usize) -> Option<usize> {
        match parameter {
            Parameter::None => Some(0),
            Parameter::Number(index) if index as usize > self.count => Some(0),
            Parameter::Number(index) => self.arguments.get(index as usize).map(|kept| kept.0 as usize),
            Parameter::Count => Some(self.count.to_string().len()),
            Parameter::Joined => Some(self.total? + self.count.saturating_sub(1)),
            Parameter::Quoted => Some(self.total? + self.count.saturating_sub(1) + self.count * quotes),
            Parameter::Mark(_) => None,
        }
    }
}

fn common<'t>(one: impl Iterator<Item = &'t u8>, other: impl Iterator<Item = &'t u8>) -> usize {
    one.zip(other).take(400).take_while(|(one, other)| one == other).count()
}
