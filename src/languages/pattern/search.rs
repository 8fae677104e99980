//! Turns the matches of a pattern into the result of `regexp` or `patsubst`.

use std::borrow::Cow;
use std::ops::Range;

use super::cache::Cache;
use super::compiled::MEMORY_PER_BYTE;
use super::matcher::{Limit, Limits, Matcher};
use super::set::Multibyte;
use super::syntax::{Syntax, rewrite_as_extended};
use crate::profile::{Patterns, Policies, Policy, Replacements};
use crate::text::decimal;

/// The policies that can change the result of a search.
pub const POLICIES: &[Policy] = &[Policy::Patterns, Policy::Replacements];

/// The kind of result that a search produces.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// The offset of the first match in decimal, or -1 if there is no match.
    Position,
    /// The replacement for the first match.
    Replacement,
    /// The text with every match replaced.
    WholeText,
}

/// The arguments of one call of `regexp` or `patsubst`.
pub struct Search<'s> {
    pub wanted: Wanted,
    pub text: &'s [u8],
    pub pattern: &'s [u8],
    pub replacement: &'s [u8],
    /// The UTF-8 locale, or `None` to search bytes. It may also be `None` if the text and the pattern are
    /// ASCII.
    pub locale: Option<&'s dyn Multibyte>,
    pub limits: Limits,
    /// Whether to fill in [`Answer::parts`].
    pub lists_parts: bool,
}

/// A part of the answer to a search, as a range in one of the search's arguments.
pub enum Part {
    Text(Range<usize>),
    Replacement(Range<usize>),
}

/// The reason why a search has no result.
#[derive(Debug, PartialEq)]
pub enum Failure {
    /// The pattern is malformed. The text is the C library's message.
    BadPattern(&'static str),
    Limit(Limit),
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Limit(limit)
    }
}

/// A part of a replacement that GNU m4 warns about.
#[derive(Clone, Copy)]
pub enum ReplacementWarning {
    /// The replacement has `\0`, the old spelling of `\&`.
    GroupZero,
    /// The replacement names a group that the pattern lacks. The value is the ASCII digit of that group.
    MissingGroup(u8),
    /// The replacement ends in a backslash that escapes nothing.
    TrailingBackslash,
}

/// The outcome of a search.
#[derive(Default)]
pub struct Answer {
    /// The expansion of the call. It is incomplete if the search failed.
    pub text: Vec<u8>,
    /// The parts that make up `text`, if the search lists them. A position has none.
    pub parts: Vec<Part>,
    /// The warnings to report, in order, and again for each match that was replaced.
    pub warnings: Vec<ReplacementWarning>,
    pub failure: Option<Failure>,
}

/// Two answers count as equal if they have the same text, and both succeeded or both failed.
impl PartialEq for Answer {
    fn eq(&self, other: &Answer) -> bool {
        self.failure.is_some() == other.failure.is_some() && self.text == other.text
    }
}

impl Search<'_> {
    /// Searches under `policies`. `buffer` must be empty, and its allocation is reused for the text of the
    /// answer.
    pub fn run(&self, cache: &mut Cache, policies: &Policies, buffer: Vec<u8>) -> Answer {
        let mut answer = Answer { text: buffer, ..Answer::default() };
        answer.failure = self.fill(cache, policies, &mut answer).err();
        answer
    }

    /// Returns `true` if every dialect is certain to produce the same answer, and `false` if they may differ.
    pub fn is_same_in_all_dialects(&self) -> bool {
        let is_plain = |byte: &u8| byte.is_ascii() && !br"\()|{^$*+?[".contains(byte);
        !self.pattern.is_empty()
            && self.locale.is_none()
            && self.pattern.iter().all(is_plain)
            && !(self.pattern.contains(&b'.') && self.text.contains(&b'\n'))
            && !self.replacement.iter().any(|byte| br"\&".contains(byte))
    }

    /// Returns the source and the syntax that a dialect gives to the C library.
    fn pattern_to_compile(&self, dialect: Patterns) -> (Cow<'_, [u8]>, Syntax) {
        let syntax = match dialect {
            Patterns::Emacs => Syntax::Emacs,
            Patterns::EmacsBytes => Syntax::OldEmacs,
            Patterns::Extended => Syntax::Extended,
            Patterns::Rewritten => {
                // `patsubst` divides the text into lines only for a pattern that looks anchored.
                let has_lines = self.wanted != Wanted::WholeText
                    || self.pattern.starts_with(b"^")
                    || self.pattern.ends_with(b"$");
                let syntax = if has_lines { Syntax::Extended } else { Syntax::ExtendedOneLine };
                return (rewrite_as_extended(self.pattern).into(), syntax);
            }
        };
        (self.pattern.into(), syntax)
    }

    /// Compiles the pattern, searches, and appends the result and the warnings to `answer`.
    fn fill(&self, cache: &mut Cache, policies: &Policies, answer: &mut Answer) -> Result<(), Failure> {
        let (text, (pattern, syntax)) = (self.text, self.pattern_to_compile(policies.patterns));
        let locale = self.locale.filter(|_| policies.patterns == Patterns::Emacs);
        let max_memory = self
            .limits
            .max_memory
            .checked_sub(pattern.len().saturating_mul(MEMORY_PER_BYTE))
            .ok_or(Limit::Memory)?;
        let compiled = cache.get(&pattern, syntax, locale.is_some()).map_err(Failure::BadPattern)?;
        let is_extended = syntax.is_extended();
        let names_group = compiled.groups() > 0
            && self.replacement.windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9']));
        let mut matcher = (compiled.matcher(text, locale, Limits { max_memory, ..self.limits }))
            .with_groups(names_group)
            .afresh(is_extended && self.wanted == Wanted::WholeText);
        let (groups, syntax) = (compiled.groups(), policies.replacements);
        // With `-g`, the `regexp` of BSD m4 gives no position for an empty pattern, and repeats the replacement.
        let is_empty_rewritten = pattern.is_empty() && policies.patterns == Patterns::Rewritten;
        match self.wanted {
            Wanted::Position if is_empty_rewritten => {}
            Wanted::Position => {
                let mut digits = [0; 20];
                let start = decimal(matcher.position()?.map_or(-1, |start| start as i64), &mut digits);
                answer.text.extend_from_slice(&digits[start..]);
            }
            Wanted::Replacement => {
                if matcher.find(0)?.is_some() {
                    self.replace(&matcher, groups, syntax, answer)?;
                }
                if is_empty_rewritten {
                    self.append(Part::Replacement(0..self.replacement.len()), answer);
                }
            }
            // In the extended syntax, an empty pattern matches before each byte, but not at the end.
            Wanted::WholeText if is_extended && pattern.is_empty() => {
                for offset in 0..text.len() {
                    self.append(Part::Replacement(0..self.replacement.len()), answer);
                    self.append(Part::Text(offset..offset + 1), answer);
                    self.check_memory(answer)?;
                }
            }
            Wanted::WholeText => {
                let (mut copied, mut from) = (0, 0);
                while let Some(found) = matcher.find(from)? {
                    self.append(Part::Text(copied..found.start), answer);
                    self.replace(&matcher, groups, syntax, answer)?;
                    (copied, from) = (found.end, found.end + usize::from(found.is_empty()));
                }
                self.append(Part::Text(copied..text.len()), answer);
            }
        }
        Ok(())
    }

    /// Appends the replacement for the last match to `answer`. `groups` is the number of groups in the
    /// pattern.
    #[inline(always)]
    fn replace(
        &self,
        matcher: &Matcher,
        groups: usize,
        syntax: Replacements,
        answer: &mut Answer,
    ) -> Result<(), Limit> {
        let (replacement, has_bare_ampersand) = (self.replacement, syntax == Replacements::Ampersand);
        let keeps_backslashes = syntax != Replacements::Escaped;
        let ampersand = if has_bare_ampersand { b'&' } else { b'\\' };
        let mut offset = 0;
        while offset < replacement.len() {
            let found = memchr::memchr2(b'\\', ampersand, &replacement[offset..]);
            let special = found.map_or(replacement.len(), |distance| offset + distance);
            self.append(Part::Replacement(offset..special), answer);
            // A bare `&` means the same as `\0`.
            let escaped;
            (escaped, offset) = match replacement[special..] {
                [] => break,
                [b'&', ..] => (Some(b'0'), special + 1),
                [_, escaped, ..] => (Some(escaped), special + 2),
                [_] => (None, special + 1),
            };
            let whole_escape = Part::Replacement(special..offset);
            match escaped {
                Some(b'0') => {
                    answer.warnings.extend((!keeps_backslashes).then_some(ReplacementWarning::GroupZero));
                    self.append(Part::Text(matcher.group(0)), answer);
                }
                Some(b'&') if !has_bare_ampersand => self.append(Part::Text(matcher.group(0)), answer),
                Some(digit @ b'1'..=b'9') => match usize::from(digit - b'0') {
                    group if group <= groups => self.append(Part::Text(matcher.group(group)), answer),
                    _ => answer.warnings.push(ReplacementWarning::MissingGroup(digit)),
                },
                Some(other) if keeps_backslashes && !b"&\\".contains(&other) => {
                    self.append(whole_escape, answer)
                }
                Some(_) => self.append(Part::Replacement(offset - 1..offset), answer),
                None if keeps_backslashes => self.append(whole_escape, answer),
                None => answer.warnings.push(ReplacementWarning::TrailingBackslash),
            }
            self.check_memory(answer)?;
        }
        self.check_memory(answer)
    }

    #[inline(always)]
    fn append(&self, part: Part, answer: &mut Answer) {
        let text = match &part {
            Part::Text(range) => &self.text[range.clone()],
            Part::Replacement(range) => &self.replacement[range.clone()],
        };
        answer.text.extend_from_slice(text);
        if self.lists_parts && !text.is_empty() {
            answer.parts.push(part);
        }
    }

    /// Fails if the answer takes more than half the memory limit, since its text is copied again into the
    /// input.
    #[inline(always)]
    fn check_memory(&self, answer: &Answer) -> Result<(), Limit> {
        if answer.text.len() + answer.warnings.len() + size_of_val(&answer.parts[..])
            > self.limits.max_memory / 2
        {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }
}
