//! Makes definitions, and puts them on and takes them off a symbol's stack.

use std::rc::Rc;

use super::Macros;
use super::body::{Body, Mark};
use super::body_origins::BodyOrigins;
use super::builtin::Native;
use super::definition::{Definition, Tiny};
use super::name::Name;
use super::symbol::SymbolId;
use crate::engine::base::Outcome;
use crate::profile::{BareBuiltins, DefnBuiltins, PlatformMacro, PlatformMacros};
use crate::text::bytes;

impl Macros {
    /// Makes a definition of `text`, which has `marks` at offsets in it.
    #[inline]
    pub fn text_definition(
        &mut self,
        text: &[u8],
        marks: &[(usize, Mark)],
        origins: Option<Box<BodyOrigins>>,
    ) -> Outcome<Definition> {
        let budget = self.charge.budget();
        if marks.is_empty() && !self.has_separate_bodies {
            return match Tiny::new(text) {
                Some(tiny) => Ok(Definition::Tiny(tiny)),
                None => self.shared_bodies.body_of(text, budget).map(Definition::Text),
            };
        }
        let body = Body::new(text, origins, budget)?;
        if !marks.is_empty() {
            body.split(self.policies.parameters, marks)?;
        }
        Ok(Definition::Text(Rc::new(body)))
    }

    /// Replaces the top definition of a symbol.
    #[inline]
    pub fn replace(&mut self, id: SymbolId, definition: Definition) {
        self.symbols[id.index()].definition = definition;
    }

    /// Replaces the top definition of a symbol with plain text, reusing the memory of the old body if it can.
    #[inline]
    pub fn replace_with_text(
        &mut self,
        id: SymbolId,
        text: &[u8],
        origins: Option<Box<BodyOrigins>>,
    ) -> Outcome {
        if let Definition::Text(body) = &mut self.symbols[id.index()].definition
            && let Some(body) = Rc::get_mut(body).filter(|body| body.can_hold(text))
        {
            body.reuse(text, origins);
            return Ok(());
        }
        let definition = self.text_definition(text, &[], origins)?;
        self.replace(id, definition);
        Ok(())
    }

    /// Puts a definition on top of those that the symbol has, as `pushdef` does.
    #[inline]
    pub fn push(&mut self, id: SymbolId, definition: Definition) -> Outcome {
        self.symbols[id.index()].push(definition, &self.charge)
    }

    /// Drops the top definition of a symbol, as `popdef` does.
    #[inline]
    pub fn pop(&mut self, id: SymbolId) {
        self.symbols[id.index()].pop();
    }

    /// Drops every definition of a symbol, as `undefine` does.
    #[inline]
    pub fn pop_all(&mut self, id: SymbolId) {
        self.symbols[id.index()].pop_all();
    }

    /// Defines a macro that some dialect starts with, if this dialect does. If it does not and
    /// `marks_absence` is set, the name gets [`Definition::Absent`], so that watchers learn of its uses.
    pub fn predefine(&mut self, name: &str, native: Native, marks_absence: bool) -> Outcome {
        let (definition, prefix) = match native {
            Native::Builtin(id) => (Definition::Builtin { id, native: true }, self.prefix),
            // Such a macro is a builtin in the real programs, so `-P` renames it.
            Native::Platform(platform) if self.expands_to_own_name(platform) => {
                (Definition::Platform(platform), self.prefix)
            }
            Native::Platform(platform) => (Definition::Platform(platform), &b""[..]),
        };
        let is_present = self.builtins.is_present(native, &self.policies);
        let is_in_some_profile =
            !matches!(native, Native::Platform(platform) if !platform.is_in_some_profile());
        if is_present || marks_absence && is_in_some_profile {
            let id = self.intern(Name::new(&bytes!(prefix, name)))?;
            self.push(id, if is_present { definition } else { Definition::Absent(native) })?;
        }
        Ok(())
    }

    /// Whether a platform macro expands to its own name, as `unix` does in BSD m4, and not to nothing.
    pub(in crate::engine) fn expands_to_own_name(&self, platform: PlatformMacro) -> bool {
        platform == PlatformMacro::Unix && self.policies.platform_macros == PlatformMacros::UnixWord
    }

    /// Whether every builtin is called even without arguments. The policy is not asked here, since watchers
    /// are told of each such name when it is read.
    pub fn calls_every_bare_name(&self) -> bool {
        self.policies.bare_builtins == BareBuiltins::Call
    }

    /// Whether a builtin token counts as part of the text around it. The policy is not asked here, since
    /// watchers are told of each token where it is used.
    pub fn keeps_builtin_tokens(&self) -> bool {
        self.policies.defn_builtins == DefnBuiltins::Keep
    }

    /// Whether `defn` of a builtin expands to text instead of a builtin token. The policy is not asked here
    /// either.
    pub fn spells_builtin_tokens(&self) -> bool {
        self.policies.defn_builtins == DefnBuiltins::Spell
    }
}
