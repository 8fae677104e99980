//! Makes definitions: those of text, and those that a run starts with.

use std::rc::Rc;

use super::Engine;
use crate::engine::base::{Location, Outcome};
use crate::engine::macros::{Body, Definition, Mark, Name, Native, SymbolId, Tiny};
use crate::profile::{DefnBuiltins, PlatformMacro, PlatformMacros};
use crate::text::bytes;

/// A body that is kept for sharing counts against the memory limit, so none is kept near that.
const ROOM_TO_SHARE: usize = 2 << 20;

impl Engine<'_> {
    /// A definition of `text`, with `marks` at offsets in it, written at `location`.
    #[inline]
    pub fn text_definition(
        &mut self,
        text: &[u8],
        marks: &[(usize, Mark)],
        location: Location,
    ) -> Outcome<Definition> {
        // A tiny one has no room for the origin that watchers want.
        if let Some(tiny) = Tiny::new(text).filter(|_| marks.is_empty() && !self.is_watched()) {
            return Ok(Definition::Tiny(tiny));
        }
        let origin = self.origin(text, location);
        let may_share = marks.is_empty() && !self.is_watched() && self.settings.tuning.fast_paths;
        let kept =
            if may_share && self.budget.room() > ROOM_TO_SHARE { self.repeats.place_of(text) } else { None };
        if let Some(Some(body)) = kept {
            return Ok(Definition::Text(Rc::clone(body)));
        }
        let body = Rc::new(Body::new(text, origin, &self.budget)?);
        if let Some(kept) = kept {
            *kept = Some(Rc::clone(&body));
        } else if !marks.is_empty() {
            body.split(self.policies().parameters, marks)?;
        }
        Ok(Definition::Text(body))
    }

    /// Replaces the top definition of a symbol with text, in the old one's memory if that suits.
    #[inline]
    pub fn redefine(&mut self, symbol: SymbolId, text: &[u8], location: Location) -> Outcome {
        let origin = self.origin(text, location);
        if let Definition::Text(body) = &mut self.symbols[symbol].definition
            && Rc::get_mut(body).is_some_and(|body| body.reuse(text, origin))
        {
            return Ok(());
        }
        self.symbols[symbol].definition = self.text_definition(text, &[], location)?;
        Ok(())
    }

    /// Defines a macro that some dialect starts with, if this one does.
    pub fn predefine(&mut self, name: &str, native: Native) -> Outcome {
        let (definition, prefix) = match native {
            Native::Builtin(id) => (Definition::Builtin { id, native: true }, self.prefix()),
            Native::Platform(platform) if self.spells_unix(platform) => {
                (Definition::Platform(platform), self.prefix())
            }
            Native::Platform(platform) => (Definition::Platform(platform), &b""[..]),
        };
        let is_present = self.builtins.is_present(native, self.policies());
        let is_elsewhere = !matches!(native, Native::Platform(name) if !name.is_in_some_profile());
        if is_present || self.needs.questions && is_elsewhere {
            let symbol = self.symbols.intern(Name::new(&bytes!(prefix, name)))?;
            self.symbols.push(symbol, if is_present { definition } else { Definition::Absent(native) })?;
        }
        Ok(())
    }

    /// What the names of builtins start with.
    pub fn prefix(&self) -> &'static [u8] {
        if self.settings.prefix_builtins { b"m4_" } else { b"" }
    }

    /// Whether a platform macro expands to its own name, and not to nothing.
    pub(in crate::engine) fn spells_unix(&self, platform: PlatformMacro) -> bool {
        platform == PlatformMacro::Unix && self.policies().platform_macros == PlatformMacros::UnixWord
    }

    /// Whether a builtin token counts as part of the text around it. Watchers hear of each token
    /// where it is used, so this needs no question.
    pub fn keeps_tokens(&self) -> bool {
        self.policies().defn_builtins == DefnBuiltins::Keep
    }

    /// The same for whether `defn` gives text in place of a token.
    pub fn spells_tokens(&self) -> bool {
        self.policies().defn_builtins == DefnBuiltins::Spell
    }
}
