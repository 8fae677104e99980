//! Reads a list reference. It is kept as a reference wherever scanning its text is sure to give the same
//! result, and spelled out anywhere else.

use super::Scanner;
use super::joining::joins_characters;
use crate::engine::arguments::{Embedded, ListRef};
use crate::engine::base::Outcome;
use crate::engine::stack::CallStack;
use crate::engine::syntax::Class;
use crate::profile::LineNumbers;

impl Scanner<'_, '_> {
    /// Reads a list reference that comes between two tokens.
    pub(super) fn list(&mut self, list: &ListRef, stack: &mut CallStack) -> Outcome {
        let location = self.reader.location();
        let next_class = self.reader.ready().first().map(|&byte| self.reader.syntax().class(byte));
        let ends_argument = matches!(next_class, Some(Class::Comma | Class::Close));
        // The last word of an unquoted list could go on in the text after the list.
        let may_go_on = list.is_unquoted() && !ends_argument;
        // The main loop must see the end of an argument that holds a builtin token.
        if !self.can_keep(list, stack) || may_go_on || stack.has_token_arguments() {
            self.reader.push_passage(list.spelled())
        } else if stack.can_end_argument() {
            stack.adopt_list(list, location, ends_argument)
        } else if self.is_inert(list) {
            // Inside parentheses, scanning would drop the quotes and keep the commas as text.
            stack.embed(Embedded::List(list.unquoted()?))
        } else {
            self.reader.push_passage(list.spelled())
        }
    }

    /// Whether a list can stay a reference: it is inside a call, and its text would scan as its items.
    pub(super) fn can_keep(&mut self, list: &ListRef, stack: &CallStack) -> bool {
        !stack.is_empty()
            && self.reader.syntax().keeps_lists()
            && self.reader.syntax().quotes() == list.quotes()
            && (!list.is_unquoted() || self.is_inert(list))
    }

    /// Whether the items of a list would scan as themselves even without their quotes. Scanning such items would
    /// raise no question either, since they hold no macro and no comment.
    fn is_inert(&self, list: &ListRef) -> bool {
        let policies = self.settings.policies();
        !joins_characters(policies)
            && policies.line_numbers != LineNumbers::Ahead
            && list.is_inert(self.reader.syntax(), self.macros)
    }
}
