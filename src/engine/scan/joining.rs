//! Bytes that some dialects join with the text after them, so that it starts no token of its own.

use super::Scanner;
use crate::engine::base::Outcome;
use crate::engine::macros::{Definition, Name};
use crate::engine::watch::{About, Site, Subject};
use crate::profile::{DollarHash, WordStart};
use crate::text::{bytes, continues_word, first_char};

impl Scanner<'_, '_> {
    /// Reads the `#` of `$#` too, if the dialect does not let it start a comment.
    #[cold]
    pub(super) fn after_dollar(&mut self) -> Outcome {
        let (is_in_file, engine) = (self.engine.input.is_in_file(), &*self.engine);
        let ready = engine.input.ready();
        if !is_in_file || !ready.starts_with(b"#") || *engine.syntax.comments().open != *b"#" {
            return Ok(());
        }
        let line = ready[..memchr::memchr(b'\n', ready).map_or(ready.len(), |end| end + 1)].to_vec();
        let site = Site::text(self.engine.input.location(), &line, 1);
        match self.engine.ask(About { site, subject: Subject::Text(&line), args: None })? {
            DollarHash::Comment => Ok(()),
            DollarHash::Text => self.copy(1),
        }
    }

    /// Reads the rest of a letter with the name of a macro after it, if the dialect takes the two for one word.
    #[cold]
    pub(super) fn after_lead_byte(&mut self, lead: u8) -> Outcome {
        let (engine, ready) = (&*self.engine, self.engine.input.ready());
        let letter = first_char(&bytes!([lead], ready[..ready.len().min(3)]));
        let Some(letter) =
            letter.filter(|&it| engine.host.utf8().is_some_and(|locale| locale.is_alphanumeric(it)))
        else {
            return Ok(());
        };
        let after = &ready[letter.len_utf8() - 1..];
        let word = &after[..after.iter().take_while(|&&byte| continues_word(byte)).count()];
        let name = word[word.iter().take_while(|byte| byte.is_ascii_digit()).count()..].to_vec();
        if matches!(engine.symbols.definition(Name::new(&name)), Definition::Undefined) {
            return Ok(());
        }
        let (length, site) = (letter.len_utf8() - 1 + word.len(), Site::at(self.engine.input.location()));
        match self.engine.ask(About { site, subject: Subject::Text(&name), args: None })? {
            WordStart::Ascii => Ok(()),
            WordStart::Locale => self.copy(length),
        }
    }
}
