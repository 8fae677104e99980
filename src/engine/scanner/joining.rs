//! Characters that some dialects join with the text after them, so that this text starts no token of its
//! own. In System V m4, the `#` of `$#` starts no comment, and a non-ASCII letter is part of a word.

use super::Scanner;
use super::barriers::Within;
use crate::engine::base::Outcome;
use crate::engine::macros::{Definition, Name};
use crate::engine::stack::CallStack;
use crate::engine::watch::{About, Needs, Site, Subject};
use crate::profile::{DollarHash, Policies, WordStart};
use crate::text::{continues_word, first_char, is_continuation_byte, without_leading_digits};

/// Whether the scanner itself has to read the text around each word, so that no shortcut may copy that text
/// unseen. That is so if the dialect joins characters, or if a watcher wants to be told of such places.
pub fn must_see_word_boundaries(policies: &Policies, needs: Needs) -> bool {
    needs.questions || needs.words || joins_characters(policies)
}

pub(super) fn joins_characters(policies: &Policies) -> bool {
    policies.dollar_hash != DollarHash::Comment || policies.word_start != WordStart::Ascii
}

impl Scanner<'_, '_> {
    /// After a `$`, reads the `#` of `$#` too, if the dialect does not let it start a comment.
    #[cold]
    pub(super) fn join_hash_to_dollar(&mut self, stack: &mut CallStack) -> Outcome {
        let would_start_comment = self.reader.is_in_file() && *self.reader.syntax().comments().open == *b"#";
        if !(would_start_comment && self.make_continuation_ready("`$#`", |byte| byte == b'#')?) {
            return Ok(());
        }
        let ready = self.reader.ready();
        let line = ready[..memchr::memchr(b'\n', ready).map_or(ready.len(), |end| end + 1)].to_vec();
        let dollar = stack.passage_from(stack.top() - 1).first_span().start;
        let site = Site::text(self.reader.location(), dollar.span(b"$#".len()));
        match self.reporter().ask(About { site, subject: Subject::Text(&line), args: None })? {
            DollarHash::Comment => Ok(()),
            DollarHash::Text => self.copy(1, stack),
        }
    }

    /// Reads the rest of the UTF-8 character whose first byte is at `start` in the arena. If that is a letter
    /// and the name of a macro follows, reads the name too where the dialect takes the two for one word.
    #[cold]
    pub(super) fn join_word_to_letter(&mut self, start: usize, stack: &mut CallStack) -> Outcome {
        while stack.top() - start < 4
            && first_char(stack.text_from(start)).is_none()
            && self.make_continuation_ready("character", is_continuation_byte)?
        {
            self.copy(1, stack)?;
        }
        let (character, locale) = (first_char(stack.text_from(start)), self.host.utf8());
        let is_letter =
            character.zip(locale).is_some_and(|(character, locale)| locale.is_alphanumeric(character));
        if !(is_letter && self.make_continuation_ready("word", continues_word)?) {
            return Ok(());
        }
        let ready = self.reader.ready();
        let word = &ready[..ready.iter().take_while(|&&byte| continues_word(byte)).count()];
        let name = without_leading_digits(word).to_vec();
        let is_whole_word = word.len() < ready.len();
        if is_whole_word && matches!(self.macros.definition(Name::new(&name)), Definition::Undefined) {
            return Ok(());
        }
        let site = Site::text(self.reader.location(), stack.passage_from(start).first_span());
        match self.reporter().ask(About { site, subject: Subject::Text(&name), args: None })? {
            WordStart::Ascii => Ok(()),
            WordStart::Locale => self.word(stack),
        }
    }

    /// Makes the next byte ready and returns true, if it `is_wanted` and may go on with the `what` before it.
    fn make_continuation_ready(&mut self, what: &'static str, is_wanted: fn(u8) -> bool) -> Outcome<bool> {
        Ok(self.is_continued(what, is_wanted)? && self.make_text_ready(Within::Nothing)?)
    }
}
