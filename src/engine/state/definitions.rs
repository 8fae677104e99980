//! Makes definitions: those of text, and those that a run starts with.

use std::rc::Rc;

use super::Engine;
use crate::engine::base::{Location, Outcome};
use crate::engine::macros::{Body, Definition, Mark, Name, Native, SymbolId, Tiny};
use crate::text::bytes;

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
        let body = Body::new(text, self.origin(text, location), &self.budget)?;
        if !marks.is_empty() {
            body.split(self.policies().parameters, marks)?;
        }
        Ok(Definition::Text(Rc::new(body)))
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
        let (definition, has_prefix) = match native {
            Native::Builtin(id) => (Definition::Builtin { id, native: true }, self.settings.prefix_builtins),
            Native::Platform(platform) => (Definition::Platform(platform), false),
        };
        let is_present = self.builtins.is_present(native, self.policies());
        if is_present || self.is_inspected {
            let symbol =
                self.symbols.intern(Name::new(&bytes!(if has_prefix { "m4_" } else { "" }, name)))?;
            self.symbols.push(symbol, if is_present { definition } else { Definition::Absent(native) })?;
        }
        Ok(())
    }
}
