//! Bytes that some dialects join with the text after them, so that it starts no token of its own.

use super::Scanner;
use crate::engine::base::Outcome;
use crate::engine::macros::{Definition, Name};
use crate::engine::state::Within;
use crate::engine::watch::{About, Site, Subject};
use crate::profile::{DollarHash, WordStart};
use crate::text::{continues_word, first_char};

impl Scanner<'_, '_> {
    /// Reads the `#` of `$#` too, if the dialect does not let it start a comment.
    #[cold]
    pub(super) fn after_dollar(&mut self) -> Outcome {
        let is_comment = self.engine.input.is_in_file() && *self.engine.syntax.comments().open == *b"#";
        if !(is_comment && self.take_up("`$#`", |byte| byte == b'#')?) {
            return Ok(());
        }
        let ready = self.engine.input.ready();
        let line = ready[..memchr::memchr(b'\n', ready).map_or(ready.len(), |end| end + 1)].to_vec();
        let site = Site::text(self.engine.input.location(), &line, 1);
        match self.engine.ask(About { site, subject: Subject::Text(&line), args: None })? {
            DollarHash::Comment => Ok(()),
            DollarHash::Text => self.copy(1),
        }
    }

    /// Reads the rest of the letter at `start` in the arena, with the name of a macro after it, if the dialect takes the two for one word.
    #[cold]
    pub(super) fn after_lead_byte(&mut self, start: usize) -> Outcome {
        while self.stack.top() - start < 4
            && first_char(self.stack.text_from(start)).is_none()
            && self.take_up("character", |byte| (0x80..0xc0).contains(&byte))?
        {
            self.copy(1)?;
        }
        let (letter, locale) = (first_char(self.stack.text_from(start)), self.engine.host.utf8());
        if !(letter.zip(locale).is_some_and(|(letter, locale)| locale.is_alphanumeric(letter))
            && self.take_up("word", continues_word)?)
        {
            return Ok(());
        }
        let ready = self.engine.input.ready();
        let word = &ready[..ready.iter().take_while(|&&byte| continues_word(byte)).count()];
        let name = word[word.iter().take_while(|byte| byte.is_ascii_digit()).count()..].to_vec();
        if word.len() < ready.len()
            && matches!(self.engine.symbols.definition(Name::new(&name)), Definition::Undefined)
        {
            return Ok(());
        }
        let site = Site::at(self.engine.input.location());
        match self.engine.ask(About { site, subject: Subject::Text(&name), args: None })? {
            WordStart::Ascii => Ok(()),
            WordStart::Locale => self.word(),
        }
    }

    /// Makes the next byte ready, if it `is_wanted` to go on with the `what` before it.
    fn take_up(&mut self, what: &'static str, is_wanted: fn(u8) -> bool) -> Outcome<bool> {
        Ok(self.engine.goes_on(what, is_wanted)? && self.engine.fill(Within::Nothing)?)
    }
}
