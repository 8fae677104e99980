//! What `regexp` and `patsubst` make of the matches of a pattern.

use super::cache::Cache;
use super::compiled::MEMORY_PER_BYTE;
use super::matcher::{Limit, Limits, Matcher};
use super::set::Multibyte;
use crate::profile::{Patterns, Policies, Policy, Replacements};
use crate::text::decimal;

/// The policies that can change a result.
pub const POLICIES: &[Policy] = &[Policy::Patterns, Policy::Replacements];

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// That of the first match, or -1.
    Position,
    /// The replacement for the first match.
    Replacement,
    /// The text with every match replaced.
    WholeText,
}

pub struct Search<'s> {
    pub wanted: Wanted,
    pub text: &'s [u8],
    pub pattern: &'s [u8],
    pub replacement: &'s [u8],
    /// Needed only if the text or the pattern is not ASCII.
    pub locale: Option<&'s dyn Multibyte>,
    pub limits: Limits,
}

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// With the C library's text.
    BadPattern(&'static str),
    Limit(Limit),
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Failure::Limit(limit)
    }
}

/// Something in a replacement that GNU m4 warns of.
#[derive(Clone, Copy)]
pub enum Doubt {
    GroupZero,
    /// With its digit.
    MissingGroup(u8),
    TrailingBackslash,
}

#[derive(Default)]
pub struct Answer {
    pub text: Vec<u8>,
    pub doubts: Vec<Doubt>,
    pub failure: Option<Failure>,
}

/// Only the text counts, or that there is none.
impl PartialEq for Answer {
    fn eq(&self, other: &Answer) -> bool {
        self.failure.is_some() == other.failure.is_some() && self.text == other.text
    }
}

impl Search<'_> {
    /// `buffer` is empty, and becomes the text of the answer.
    pub fn run(&self, cache: &mut Cache, policies: &Policies, buffer: Vec<u8>) -> Answer {
        let mut answer = Answer { text: buffer, ..Answer::default() };
        answer.failure = self.fill(cache, policies, &mut answer).err();
        answer
    }

    /// Whether all dialects are sure to give the same answer. False is always safe.
    pub fn is_agreed(&self) -> bool {
        let is_plain = |byte: &u8| byte.is_ascii() && !br"\()|{^$*+?[".contains(byte);
        !self.pattern.is_empty()
            && self.locale.is_none()
            && self.pattern.iter().all(is_plain)
            && !self.replacement.iter().any(|byte| br"\&".contains(byte))
    }

    fn fill(&self, cache: &mut Cache, policies: &Policies, answer: &mut Answer) -> Result<(), Failure> {
        let Search { text, pattern, .. } = *self;
        let locale = self.locale.filter(|_| policies.patterns == Patterns::Emacs);
        let room = self
            .limits
            .room
            .checked_sub(pattern.len().saturating_mul(MEMORY_PER_BYTE))
            .ok_or(Limit::Memory)?;
        let compiled =
            cache.get(pattern, policies.patterns, locale.is_some()).map_err(Failure::BadPattern)?;
        let is_extended = policies.patterns == Patterns::Extended;
        let names_group = compiled.groups() > 0
            && self.replacement.windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9']));
        let mut matcher = (compiled.matcher(text, locale, Limits { room, ..self.limits }))
            .with_groups(names_group)
            .afresh(is_extended && self.wanted == Wanted::WholeText);
        let replace = |matcher: &Matcher, answer: &mut Answer| {
            self.replace(matcher, compiled.groups(), policies.replacements, answer)
        };
        match self.wanted {
            Wanted::Position => {
                let mut digits = [0; 20];
                let start = decimal(matcher.position()?.map_or(-1, |start| start as i64), &mut digits);
                answer.text.extend_from_slice(&digits[start..]);
            }
            Wanted::Replacement => matcher.find(0)?.map_or(Ok(()), |_| replace(&matcher, answer))?,
            Wanted::WholeText if is_extended && pattern.is_empty() => {
                for &byte in text {
                    answer.text.extend(self.replacement.iter().chain([&byte]));
                    self.check_room(answer)?;
                }
            }
            Wanted::WholeText => {
                let (mut copied, mut from) = (0, 0);
                while let Some(found) = matcher.find(from)? {
                    answer.text.extend_from_slice(&text[copied..found.start]);
                    replace(&matcher, answer)?;
                    (copied, from) = (found.end, found.end + usize::from(found.is_empty()));
                }
                answer.text.extend_from_slice(&text[copied..]);
            }
        }
        Ok(())
    }

    /// Appends the replacement for the last match.
    #[inline(always)]
    fn replace(
        &self,
        matcher: &Matcher,
        groups: usize,
        syntax: Replacements,
        answer: &mut Answer,
    ) -> Result<(), Limit> {
        let (mut rest, is_bare) = (self.replacement, syntax == Replacements::Ampersand);
        let ampersand = if is_bare { b'&' } else { b'\\' };
        while !rest.is_empty() {
            let plain = memchr::memchr2(b'\\', ampersand, rest).unwrap_or(rest.len());
            answer.text.extend_from_slice(rest.split_off(..plain).unwrap_or_default());
            let Some(&byte) = rest.split_off_first() else { break };
            match if byte == b'&' { Some(&b'0') } else { rest.split_off_first() } {
                Some(b'0') => {
                    answer.doubts.extend((!is_bare).then_some(Doubt::GroupZero));
                    answer.text.extend_from_slice(matcher.group(0));
                }
                Some(b'&') if !is_bare => answer.text.extend_from_slice(matcher.group(0)),
                Some(&digit @ b'1'..=b'9') => match usize::from(digit - b'0') {
                    group if group <= groups => answer.text.extend_from_slice(matcher.group(group)),
                    _ => answer.doubts.push(Doubt::MissingGroup(digit)),
                },
                Some(&other) if is_bare && !b"&\\".contains(&other) => answer.text.extend([byte, other]),
                Some(&other) => answer.text.push(other),
                None if is_bare => answer.text.push(byte),
                None => answer.doubts.push(Doubt::TrailingBackslash),
            }
            self.check_room(answer)?;
        }
        self.check_room(answer)
    }

    /// The text is copied once more, into the input.
    #[inline(always)]
    fn check_room(&self, answer: &Answer) -> Result<(), Limit> {
        if answer.text.len() + answer.doubts.len() > self.limits.room / 2 {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }
}
