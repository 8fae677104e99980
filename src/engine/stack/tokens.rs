//! Finds out, while an argument is being read, whether a builtin token in it is joined with something else.

use super::CallStack;
use crate::engine::arguments::{Embed, Embedded};
use crate::engine::base::Outcome;

/// An open argument that holds a builtin token.
pub(super) struct TokenArgument {
    slot: usize,
    /// Whether the argument had text before its last token.
    has_text: bool,
    /// Whether the last token was not yet joined with anything when it was read.
    is_token_alone: bool,
}

impl CallStack {
    /// Whether an argument is open at whose end [`Self::end_token_argument`] must be called.
    #[inline(always)]
    pub fn has_token_arguments(&self) -> bool {
        !self.token_arguments.is_empty()
    }

    /// Records the builtin token that was just read. Returns whether the token follows text, or a token that was
    /// alone.
    pub fn note_builtin_token(&mut self) -> Outcome<bool> {
        let (slot, earlier) = (self.bounds.len() - 1, self.take_token_argument());
        let has_text = self.has_new_text() || earlier.as_ref().is_some_and(|earlier| earlier.has_text);
        let is_joined = has_text || earlier.is_some_and(|earlier| earlier.is_token_alone);
        self.charge
            .push(&mut self.token_arguments, TokenArgument { slot, has_text, is_token_alone: !is_joined })?;
        Ok(is_joined)
    }

    /// Returns whether text follows a builtin token that was alone, in the argument that ends here.
    pub fn end_token_argument(&mut self) -> bool {
        self.take_token_argument().is_some_and(|argument| argument.is_token_alone) && self.has_new_text()
    }

    fn take_token_argument(&mut self) -> Option<TokenArgument> {
        let slot = self.bounds.len() - 1;
        self.token_arguments.pop_if(|argument| argument.slot == slot)
    }

    /// Whether the argument has text in the arena, or a list reference beside its last token.
    fn has_new_text(&self) -> bool {
        let slot = self.bounds.len() - 1;
        let is_list = |embed: &Embed| embed.slot == slot && matches!(embed.what, Embedded::List(_));
        self.top > self.bounds[slot] || self.embeds.iter().rev().take(2).any(is_list)
    }
}
