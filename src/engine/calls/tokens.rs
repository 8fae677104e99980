//! The warning for a builtin token that is joined with something else, in a dialect that has this warning.
//!
//! The warning is due while the arguments are read: at a token that follows text or another token, and at the end of
//! an argument in which text follows a token. `CallStack::flatten` works out later what the argument becomes.

use super::Expander;
use crate::engine::base::Outcome;
use crate::engine::macros::{BuiltinId, Definition};
use crate::engine::messages::Severity;
use crate::engine::stack::Callee;
use crate::engine::watch::{About, Site, Subject};
use crate::profile::DefnBuiltins;

impl<B> Expander<'_, B> {
    /// Warns if the builtin token that was just read follows text or another token in its argument.
    #[inline(never)]
    pub(in crate::engine) fn check_builtin_token(&mut self) -> Outcome {
        let matters = self.engine.reporter().must_ask::<DefnBuiltins>() && self.takes_builtin_tokens();
        if matters && self.stack.note_builtin_token()? { self.warn_of_joined_token() } else { Ok(()) }
    }

    /// Warns if text follows a builtin token in the argument that ends here.
    #[inline(always)]
    pub(in crate::engine) fn check_end_of_argument(&mut self) -> Outcome {
        let is_joined = self.stack.has_token_arguments() && self.stack.end_token_argument();
        if is_joined { self.warn_of_joined_token() } else { Ok(()) }
    }

    /// Whether the innermost call is of a builtin that does not simply drop builtin tokens.
    fn takes_builtin_tokens(&self) -> bool {
        let id = match self.stack.innermost().callee {
            Callee::Builtin(id) => BuiltinId(id as u32),
            Callee::Special if let Definition::Builtin { id, .. } = self.special_call().definition => id,
            _ => return false,
        };
        self.engine.macros.builtins()[id].takes.builtin_tokens()
    }

    #[cold]
    fn warn_of_joined_token(&mut self) -> Outcome {
        let site = Site::text(self.engine.reader.location(), self.stack.name_of_innermost().first_span());
        let about = About { site, subject: Subject::Warning(""), args: None };
        let mut reporter = self.engine.reporter();
        if reporter.ask_outcome(about, |policy| DefnBuiltins::KeepText == policy)? {
            reporter.report(Severity::Warning, site, b"Warning: cannot concatenate builtin tokens")?;
        }
        Ok(())
    }
}
