//! Reads a list by reference, without spelling it out wherever the result is sure to be the same.

use super::Scanner;
use crate::engine::arguments::{Embedded, ListRef};
use crate::engine::base::Outcome;
use crate::engine::macros::Name;
use crate::engine::state::Engine;
use crate::engine::syntax::Class;
use crate::profile::LineNumbers;
use crate::text::continues_word;

impl Scanner<'_, '_> {
    /// Reads a list that comes between tokens.
    pub(super) fn list(&mut self, list: &ListRef) -> Outcome {
        let location = self.engine.input.location();
        let next = self.engine.input.ready().first().map(|&byte| self.engine.syntax.class(byte));
        let ends_argument = matches!(next, Some(Class::Comma | Class::Close));
        // The last word of a bare list could go on after it.
        if !self.can_keep(list) || list.is_bare() && !ends_argument {
            self.engine.input.push(list.spelled())
        } else if self.stack.is_outside_parentheses() {
            self.stack.argument().location = location;
            self.stack.adopt(list, ends_argument)
        } else if self.engine.is_inert(list) {
            self.stack.embed(Embedded::List(list.bare()?))
        } else {
            self.engine.input.push(list.spelled())
        }
    }

    /// Whether a list can stay a reference: it is in a call, and would read back as it was written.
    pub(super) fn can_keep(&mut self, list: &ListRef) -> bool {
        !self.stack.is_empty()
            && self.engine.syntax.keeps_lists()
            && self.engine.syntax.quotes() == list.quotes()
            && (!list.is_bare() || self.engine.is_inert(list))
    }
}

impl Engine<'_> {
    /// Whether the items of a list would read back as they are even without their quotes: they hold no
    /// macro, delimiter, parenthesis or comma, and start with no space.
    fn is_inert(&mut self, list: &ListRef) -> bool {
        if self.minds_joints() || self.may_matter::<LineNumbers>() {
            return false;
        }
        let Engine { syntax, symbols, .. } = self;
        let is_plain = |&byte: &u8| {
            matches!(syntax.class(byte), Class::Other | Class::Space | Class::Word)
                && byte != syntax.first_quotes().close
        };
        list.passes([syntax.id(), symbols.surprises()], |item| {
            let mut words = item.split(|&byte| !continues_word(byte)).map(|run| {
                let digits = run.iter().take_while(|byte| byte.is_ascii_digit()).count();
                &run[digits..]
            });
            item.iter().all(is_plain)
                && item.first().is_none_or(|&first| syntax.class(first) != Class::Space)
                && words.all(|word| word.is_empty() || symbols.expect_absent(Name::new(word)))
        })
    }
}
